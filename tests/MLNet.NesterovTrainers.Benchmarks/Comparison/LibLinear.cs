using System.Runtime.InteropServices;
using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Comparison;

/// <summary>
/// Calls the library of Debian's liblinear4 package, with the rows already in its format, so that only training is
/// timed.
/// </summary>
internal sealed unsafe partial class LibLinear
{
    private const string Library = "liblinear.so.4";

    private readonly Node[] _nodes;
    private readonly int[] _starts;
    private readonly double[] _labels;
    private readonly int _width;
    private readonly int _weightCount;

    public LibLinear(Dataset data)
        : this(data, [.. data.Rows.Select(row => row.Label ? 1.0 : -1.0)])
    {
    }

    /// <summary>
    /// With more than two labels, LIBLINEAR solves each against the rest. A column's weights are then side by side, in
    /// the order in which the labels first occur.
    /// </summary>
    public LibLinear(Dataset data, double[] labels)
    {
        List<Node> nodes = [];
        List<int> starts = [];
        foreach (LabelledRow row in data.Rows)
        {
            starts.Add(nodes.Count);
            nodes.AddRange(
                row.Features.Items().Where(item => item.Value != 0).Select(item => new Node(item.Key + 1, item.Value)));
            nodes.Add(new Node(-1, 0));
        }

        _nodes = [.. nodes];
        _starts = [.. starts];
        _labels = labels;
        _width = data.Width;
        int classes = labels.Distinct().Count();
        _weightCount = classes > 2 ? classes * _width : _width;
    }

    public static bool IsInstalled => NativeLibrary.TryLoad(Library, out _);

    /// <summary>The version that the library gives, in the form of its package: 2.3.0 for 230.</summary>
    public static string Version
    {
        get
        {
            int number = *(int*)NativeLibrary.GetExport(NativeLibrary.Load(Library), "liblinear_version");
            return $"{number / 100}.{number / 10 % 10}.{number % 10}";
        }
    }

    public Trial Train(int solver, double c, double epsilon, int seed)
    {
        SetPrinter(&Ignore);
        SetSeed(seed);
        fixed (Node* nodes = _nodes)
        {
            nint[] rows = new nint[_starts.Length];
            for (int i = 0; i < rows.Length; i++)
            {
                rows[i] = (nint)(nodes + _starts[i]);
            }

            fixed (nint* x = rows)
            fixed (double* y = _labels)
            {
                var problem = new Problem(rows.Length, _width, (nint)y, (nint)x, Bias: -1);
                (double milliseconds, nint address) = Clock.Time(
                    () => Train(problem, new Parameters(solver, epsilon, c)));

                // With the labels ±1, the weights are those of the positive class.
                var stored = new Span<double>((double*)((Model*)address)->Weights, _weightCount);
                float[] weights = Array.ConvertAll(stored.ToArray(), weight => (float)weight);
                Destroy(ref address);
                return new Trial(milliseconds, weights, 0);
            }
        }
    }

    [UnmanagedCallersOnly]
    private static void Ignore(byte* _)
    {
    }

    [LibraryImport(Library, EntryPoint = "train")]
    private static partial nint Train(in Problem problem, in Parameters parameters);

    [LibraryImport(Library, EntryPoint = "free_and_destroy_model")]
    private static partial void Destroy(ref nint model);

    [LibraryImport(Library, EntryPoint = "set_print_string_function")]
    private static partial void SetPrinter(delegate* unmanaged<byte*, void> printer);

    [LibraryImport("libc", EntryPoint = "srand")]
    private static partial void SetSeed(int seed);

    private readonly record struct Node(int Index, double Value);

    private readonly record struct Problem(int Rows, int Width, nint Labels, nint Features, double Bias);

    private readonly record struct Parameters(
        int Solver,
        double Epsilon,
        double C,
        int WeightCount = 0,
        nint WeightLabels = 0,
        nint Weights = 0,
        double P = 0,
        nint Start = 0);

    private readonly record struct Model(Parameters Parameters, int Classes, int Width, nint Weights);
}
