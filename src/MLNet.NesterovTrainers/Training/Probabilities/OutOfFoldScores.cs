using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// For some rows of a multiclass fit, each class's score by a model that has not seen the row.
/// All folds write into one table.
/// </summary>
internal sealed class OutOfFoldScores
{
    // The table has about this many scores at most. Past that, a random share of the rows serves.
    private const double MostScores = 1 << 24;

    private readonly float[] _scores;

    /// <param name="objectives">The objectives of the classes.</param>
    /// <param name="models">The final model of each class.</param>
    /// <param name="recipe">Chooses the columns of each fold.</param>
    /// <param name="context">The fit.</param>
    public OutOfFoldScores(ClassObjectives objectives, ClassModel[] models, Recipe recipe, FitContext context)
    {
        Classes = objectives.Positives;
        Observations = CountObservations(objectives, context);
        int[] rows = context.Folds.Count < 2 ? [] : ChooseRows(objectives, context.Folds.Groups);
        Labels = Array.ConvertAll(rows, row => Array.BinarySearch(Classes, objectives.ClassOf[row]));
        Weights = Array.ConvertAll(rows, row => (double)objectives.Whole.Rows.Examples[row].SignedWeight);
        double weightPerObservation = Weights.Sum() / (Observations.Sum() * rows.Length / objectives.ClassOf.Length);
        Kernels.VectorKernels.Scale(1 / weightPerObservation, Weights);

        // A class keeps its mean score in a fold that has all of its rows.
        _scores = new float[checked(rows.Length * Classes.Length)];
        for (int cell = 0; cell < _scores.Length; cell++)
        {
            _scores[cell] = (float)models[Classes[cell % Classes.Length]].Scale.Mean;
        }

        if (rows.Length > 0)
        {
            Fill(objectives, models, rows, recipe, context);
        }
    }

    /// <summary>The classes that have rows. The other members go by the places in this list.</summary>
    public int[] Classes { get; }

    public double[] Observations { get; }

    public int Count => Labels.Length;

    public int[] Labels { get; }

    /// <summary>The rows' example and class weights, in observations.</summary>
    public double[] Weights { get; }

    public ReadOnlySpan<float> ScoresOf(int row) => _scores.AsSpan(row * Classes.Length, Classes.Length);

    /// <summary>
    /// A class that is left out of the table counts as one observation, so it keeps the common slope.
    /// </summary>
    private static double[] CountObservations(ClassObjectives objectives, FitContext context)
    {
        HashSet<int> known = [.. objectives.ClassOf.Where((_, row) => context.Folds.Groups.IsClassKnownWithout(row))];
        double[] observations = context.Data.Patterns.Observations;
        return Array.ConvertAll(objectives.Positives, label => known.Contains(label) ? observations[label] : 1);
    }

    /// <summary>A class that is all in one group is left out: no model without that group knows the class.</summary>
    private static int[] ChooseRows(ClassObjectives objectives, RowGroups groups)
    {
        double share = MostScores / objectives.Positives.Length / objectives.ClassOf.Length;
        bool IsSampled(int row) => SplitMix.Mix((ulong)groups.GroupOf[row] + 1) <= share * ulong.MaxValue;

        return [.. Enumerable.Range(0, objectives.ClassOf.Length).Where(groups.IsClassKnownWithout).Where(IsSampled)];
    }

    private void Fill(ClassObjectives objectives, ClassModel[] models, int[] rows, Recipe recipe, FitContext context)
    {
        int[] placeOf = new int[objectives.ClassOf.Length];
        Array.Fill(placeOf, -1);
        for (int place = 0; place < rows.Length; place++)
        {
            placeOf[rows[place]] = place;
        }

        var fits = new FoldFits(objectives, recipe, context);
        fits.Run(positive => [models[positive].Strengths], (job, _, solution) =>
        {
            double[] scores = ScoreScale.StandardScores(job, context.Folds, solution);
            ScoreScale scale = models[job.Positive].Scale;
            int column = Array.BinarySearch(Classes, job.Positive);
            for (int i = 0; i < scores.Length; i++)
            {
                int place = placeOf[job.HeldOutRows[i]];
                if (place >= 0)
                {
                    double score = Math.Clamp(scale.At(scores[i]), -PlattScaling.SurestScore, PlattScaling.SurestScore);
                    _scores[(place * Classes.Length) + column] = (float)score;
                }
            }
        });
    }
}
