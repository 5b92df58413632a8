using System.IO.Compression;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using MLNet.NesterovTrainers.Benchmarks.Comparison;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks;

/// <summary>A data set with one penalty. The rows of the set used last stay in memory.</summary>
internal sealed record BenchmarkProblem(string Set, float L1, NesterovLoss Loss = NesterovLoss.Hinge)
{
    /// <summary>Generated rows that are tall, sparse and nearly separable, with one positive in fifty.</summary>
    public const string RarePositives = "rare positives";

    private const string FashionFolder = "/usr/share/datasets/fashion-mnist";

    private static (string Set, Dataset Data, IDataView View)? _loaded;
    private readonly Dictionary<bool, double> _optima = [];
    private LibSvmCopy? _copy;

    public static string[] Texts { get; } = ["movie_polarity", "fine_foods"];

    /// <summary>The suite's binary sets of over 5,000 rows.</summary>
    public static string[] Tables { get; } =
    [
        "bank_marketing", "caravan", "credit_default_taiwan", "defects_jm1", "grants", "household_income",
        "lending_club", "musk2", "online_shoppers", "pulsar_htru2", "shuttle", "stackoverflow_remote",
    ];

    /// <summary>An L1 of zero stands for λ₂ = 1/n.</summary>
    public static IReadOnlyList<BenchmarkProblem> All { get; } =
    [
        new("a9a", 0.001f), new("a9a", 0), new("reuters", 0.0001f), new("reuters", 0),
        new("covtype", 0.01f), new("covtype", 0),
        new("Fashion-MNIST", 0.001f), new("Fashion-MNIST", 0), new("generated", 1e-5f), new("generated", 0),
        .. Texts.Concat(Tables).Select(set => new BenchmarkProblem(set, 0)),
    ];

    public string Name => $"{Set} {(L1 > 0 ? $"L1 {L1:0.#####}" : "L2 1/n")}";

    /// <summary>The kind of data. Speed differs so much between the kinds that their means are given apart.</summary>
    public string Group => Set switch
    {
        "generated" or RarePositives => "generated",
        "Fashion-MNIST" => "images",
        _ when Set is "reuters" or "rcv1.sample" || Texts.Contains(Set) => "texts",
        _ => "tables",
    };

    public bool IsAvailable => Set switch
    {
        "generated" or RarePositives => true,
        "Fashion-MNIST" => Directory.Exists(FashionFolder),
        _ => SharedData.IsPresent,
    };

    public Dataset Data => Load().Data;

    public IDataView View => Load().View;

    public LibSvmCopy Copy => _copy ??= new LibSvmCopy(Data);

    public float L2 => L1 > 0 ? 0 : 1f / Data.Rows.Count;

    private string File => Set == "covtype" ? "covtype.scale.gz" : $"{Set}.gz";

    public static IEnumerable<BenchmarkProblem> Of(params string[] sets) =>
        All.Where(problem => sets.Contains(problem.Set) && problem.IsAvailable);

    public LinearBinaryModelParameters Fit(Action<NesterovTrainerOptions>? configure = null) =>
        Trainers.Fit(View, L1, L2, new Action<NesterovTrainerOptions>(options => options.Loss = Loss) + configure);

    /// <summary>The relative distance of a model from the optimum with or without a bias.</summary>
    public double Excess(float[] weights, float bias, bool withBias) =>
        (Data.Objective(weights, bias, L1, L2, Loss) / Optimum(withBias)) - 1;

    public void DeleteCopy()
    {
        _copy?.Dispose();
        _copy = null;
    }

    /// <summary>A lower bound on the optimum of a fit, certified to 2e-5.</summary>
    public static double CertifiedBound(Func<Action<NesterovTrainerOptions>, LinearBinaryModelParameters> fit)
    {
        TrainingReport report = fit(options =>
            (options.ConvergenceTolerance, options.MaximumNumberOfIterations) = (2e-5, 50_000)).Report();
        return report.StopReason == StopReason.Converged
            ? report.LowerBound
            : throw new InvalidOperationException($"No tight bound: {report}");
    }

    /// <summary>A text set through FeaturizeText, without a cache.</summary>
    public static IDataView Featurised(string set)
    {
        var ml = new MLContext(1);
        IDataView texts = ClassData.BinaryTexts(ml, set);
        return ml.Transforms.Text.FeaturizeText("Features", "Text").Fit(texts).Transform(texts);
    }

    private static Dataset ReadFashion()
    {
        const int Pixels = 784;
        static byte[] Unzip(string name)
        {
            using var gzip = new GZipStream(
                System.IO.File.OpenRead(Path.Combine(FashionFolder, name)), CompressionMode.Decompress);
            using var bytes = new MemoryStream();
            gzip.CopyTo(bytes);
            return bytes.ToArray();
        }

        // The first five classes against the last five.
        byte[] images = Unzip("train-images-idx3-ubyte.gz");
        return new Dataset(Unzip("train-labels-idx1-ubyte.gz").Skip(8).Select((label, i) =>
        {
            byte[] image = images[(16 + (i * Pixels))..(16 + ((i + 1) * Pixels))];
            float[] values = Array.ConvertAll(image, pixel => pixel / 255f);
            return new LabelledRow(label < 5, new VBuffer<float>(Pixels, values));
        }));
    }

    /// <summary>The exact optimum if it is known, and otherwise a lower bound that is certified to 2e-5.</summary>
    private double Optimum(bool withBias)
    {
        if (!_optima.TryGetValue(withBias, out double optimum))
        {
            Optimum? known = !SharedData.IsPresent || Loss != NesterovLoss.Hinge ? null
                : SharedData.Optima().FirstOrDefault(row =>
                    row.File == File && row.Bias == withBias && row.L1 == L1 && Math.Abs(row.L2 - L2) <= 1e-6 * L2);
            optimum = known?.Objective ?? CertifiedBound(
                strict => Fit(strict + (options => options.FitBias = withBias)));
            _optima[withBias] = optimum;
        }

        return optimum;
    }

    private (string Set, Dataset Data, IDataView View) Load()
    {
        if (_loaded?.Set != Set)
        {
            _loaded = null;
            Dataset data = Set switch
            {
                "generated" => Generated.Sparse(1_000_000, 1 << 20, 40),
                RarePositives => Generated.RarePositives(200_000, 5000, 20),
                "Fashion-MNIST" => ReadFashion(),
                _ when Texts.Contains(Set) => Dataset.Read(Featurised(Set)),
                _ when Tables.Contains(Set) => Suite.Normalise(new Split(Suite.Load(Set), Suite.Load(Set))).Train,
                _ => SharedData.Load(File),
            };
            _loaded = (Set, data, data.Cached(new MLContext(1)));
        }

        return _loaded.Value;
    }
}
