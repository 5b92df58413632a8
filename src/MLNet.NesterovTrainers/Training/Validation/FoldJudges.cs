using MLNet.NesterovTrainers.Data;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Grades the models of a search by their scores of held-out rows. Thread-safe.</summary>
internal interface IFoldJudge
{
    /// <summary>Takes in one model's scores of a job's held-out rows.</summary>
    void Add(FoldJob job, int strength, double[] scores);

    /// <summary>The grade of each fold at each strength. Higher is better.</summary>
    double[][] Grades();
}

/// <summary>For two classes: the mean of accuracy and AUC. Accuracy alone cannot tell a good model from a constant one where one class is rare.</summary>
internal sealed class RankingJudge(ClassObjectives objectives, Folds folds, int strengths) : IFoldJudge
{
    // Scores that span less than this are in an order that is of no use, and that the tolerance does not fix.
    private const double LeastSpan = 0.1;

    private readonly double[][] _grades = [.. Enumerable.Range(0, folds.Count).Select(_ => new double[strengths])];

    public void Add(FoldJob job, int strength, double[] scores)
    {
        var scored = HeldOutScores.Of(scores, job.HeldOut);
        double ranking = scores.Max() - scores.Min() < LeastSpan ? 0.5 : scored.AreaUnderCurve();
        _grades[job.Fold][strength] = (scored.Accuracy(objectives.Whole.Rows.ShareOf(1)) + ranking) / 2;
    }

    public double[][] Grades() => _grades;
}

/// <summary>For many classes: the weighted accuracy of predicting the class with the highest score.</summary>
internal sealed class VotingJudge(ClassObjectives objectives, Folds folds, int strengths) : IFoldJudge
{
    // For each strength and row, the leading class so far.
    private readonly Vote[][] _leaders = [.. Enumerable.Range(0, strengths).Select(_ => Array.ConvertAll(objectives.ClassOf, _ => new Vote(float.NegativeInfinity, -1)))];

    public void Add(FoldJob job, int strength, double[] scores)
    {
        Vote[] leaders = _leaders[strength];
        lock (leaders)
        {
            for (int i = 0; i < scores.Length; i++)
            {
                var vote = new Vote((float)scores[i], job.Positive);
                if (vote.Beats(leaders[job.HeldOutRows[i]]))
                {
                    leaders[job.HeldOutRows[i]] = vote;
                }
            }
        }
    }

    public double[][] Grades() => [.. Enumerable.Range(0, folds.Count).Select(folds.RowsOf).Select(rows => Array.ConvertAll(_leaders, leaders => Accuracy(leaders, rows)))];

    private double Accuracy(Vote[] leaders, int[] rows)
    {
        RowSet all = objectives.Whole.Rows;
        double WeightOf(int row) => all.Examples[row].SignedWeight;

        return rows.Where(row => leaders[row].Class == objectives.ClassOf[row]).Sum(WeightOf) / rows.Sum(WeightOf);
    }

    private readonly record struct Vote(float Score, int Class)
    {
        // A tie goes to the first class, as in ML.NET, whichever thread comes first.
        public bool Beats(Vote other) => Score > other.Score || (Score == other.Score && Class < other.Class);
    }
}
