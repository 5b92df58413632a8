using MLNet.NesterovTrainers.Featurizing;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Tests.Pairs;

/// <summary>Seeded random tables whose log-odds are known, and the search on them.</summary>
internal static class Draw
{
    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static bool Label(this Random random, double logOdds) => random.NextDouble() < 1 / (1 + Math.Exp(-logOdds));

    /// <summary>Standard normal columns, of which any two have the given correlation.</summary>
    public static Dataset Normals(
        int seed, int rows, int columns, Func<float[], double> logOdds, double correlation = 0)
    {
        var random = new Random(seed);
        (bool, float[]) Row()
        {
            double shared = Math.Sqrt(correlation) * random.Normal();
            float[] x =
                [.. new float[columns].Select(_ => (float)(shared + (Math.Sqrt(1 - correlation) * random.Normal())))];
            return (random.Label(logOdds(x)), x);
        }

        return Dataset.Dense([.. Enumerable.Range(0, rows).Select(_ => Row())]);
    }

    /// <summary>The log-odds of an exclusive or of the first two columns' signs.</summary>
    public static double Crossed(float[] x) => x[0] * x[1] > 0 ? 2 : -2;

    public static IEstimator<ITransformer> Featurizer(FeaturizeTableOptions? options = null, params string[] inputs) =>
        new MLContext(1).Transforms.FeaturizeTable(
            "Features", options ?? new() { MaximumNumberOfPairs = 50 }, inputs.Length > 0 ? inputs : ["Features"]);

    public static IReadOnlyList<Term> Terms(
        IDataView view, FeaturizeTableOptions? options = null, params string[] inputs) =>
        ((TableTransformer)Featurizer(options, inputs).Fit(view)).Terms;

    /// <summary>The terms that only a search gives.</summary>
    public static Term[] Found(IDataView view, FeaturizeTableOptions? options = null, params string[] inputs) =>
        [.. Terms(view, options, inputs).Where(term => term is PairTerm or ValueTerm or CalendarTerm)];

    /// <summary>The names of a term's inputs, in ordinal order.</summary>
    public static string InputsOf(Term term) =>
        string.Join(" ", term.Factors.Select(factor => factor.Input.Name).Order(StringComparer.Ordinal));

    public static IDataView View<T>(IEnumerable<T> rows)
        where T : class => new MLContext(1).Data.LoadFromEnumerable(rows.ToArray());

    public static double Auc(ITransformer model, IDataView test) =>
        new MLContext(1).BinaryClassification.EvaluateNonCalibrated(model.Transform(test)).AreaUnderRocCurve;
}
