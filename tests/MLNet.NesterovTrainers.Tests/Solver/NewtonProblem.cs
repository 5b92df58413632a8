using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers.Tests.Solver;

/// <summary>Small weighted rows, with all that a Newton round needs around it, and plain loops that judge it.</summary>
internal sealed class NewtonProblem : IDisposable
{
    public const int Width = 12;

    private readonly RowStore _store = new(new MemoryBudget(long.MaxValue), ".");

    /// <param name="density">The share of non-zeros. Above a half, the solver centres the columns.</param>
    /// <param name="hasBias">Whether there is a free bias.</param>
    /// <param name="strengths">λ₁ and λ₂.</param>
    public NewtonProblem(double density, bool hasBias, Penalty strengths)
    {
        var random = new Random(1);
        Data = new Dataset(Enumerable.Range(0, 400).Select(_ => DrawRow(random, density)));
        IDataView view = Data.View();
        var options = new PsgOptions { ExampleWeightColumnName = "Weight" };
        var columns = TrainingColumns.Find(view.Schema, options, keyLabel: false);
        Rows = new TrainingData(view, columns, _store, Workers).Rows;
        BiasPenalty bias = hasBias ? BiasPenalty.Free : BiasPenalty.Absent;
        Penalty = new Regularizer(strengths, PenaltyShape.Uniform(Width, ColumnShape.Plain), bias);
        Statistics = new ColumnStatistics(Rows, hasBias, skipsOutliers: true, Arena, Workers);
        Evaluation = new GapEvaluation(Rows, hasBias, Arena, Workers);
        Set = new WorkingSet(Rows, Statistics, Evaluation, Arena, Workers);
    }

    public static int[] AllColumns => [.. Enumerable.Range(0, Width)];

    public Arena Arena => _store.Arena;

    public Workers Workers { get; } = new(1, default);

    public Dataset Data { get; }

    public RowSet Rows { get; }

    public Regularizer Penalty { get; }

    public ColumnStatistics Statistics { get; }

    public GapEvaluation Evaluation { get; }

    public WorkingSet Set { get; }

    /// <summary>Takes all rows, and some columns.</summary>
    public void Choose(int[] columns)
    {
        Set.Columns.Choose(Array.ConvertAll(AllColumns, j => columns.Contains(j) ? 1f : 0), least: 1);
        Set.Rows.Choose([], 0);
    }

    public PassCounter Passes(int most) => new(Rows.Count, Rows.ValuesPerRow, most, onPass: null);

    /// <summary>Minus the gradient of the mean squared hinge: for each column, and then for the bias.</summary>
    public double[] Correlations(Iterate model)
    {
        double total = Data.Rows.Sum(row => (double)row.Weight);
        double[] sums = new double[Width + 1];
        foreach (LabelledRow row in Data.Rows)
        {
            float[] x = [.. row.Features.DenseValues(), 1];
            int sign = row.Label ? 1 : -1;
            double slack = 1 - (sign * (model.Bias + AllColumns.Sum(j => x[j] * model.Weights[j])));
            for (int j = 0; j <= Width; j++)
            {
                sums[j] += row.Weight / total * 2 * Math.Max(0, slack) * sign * x[j];
            }
        }

        return sums;
    }

    public void Dispose() => _store.Dispose();

    /// <summary>
    /// The columns differ in size and share a part, so that a wrong Hessian is far from the right one.
    /// </summary>
    private static LabelledRow DrawRow(Random random, double density)
    {
        float shared = random.NextSingle();
        float[] x = Array.ConvertAll(
            AllColumns, j => random.NextDouble() < density ? (1 + j) * (shared + random.NextSingle()) : 0);
        double score = AllColumns.Sum(j => (j % 2 == 0 ? 1.0 : -1.0) * x[j] / (1 + j));
        return new LabelledRow(score + random.NextDouble() > 0.4, Dataset.Sparse(x), 1 + random.Next(3));
    }
}
