using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Kernels;
using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Optimization.Certified;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// The first fit in a process spends over 100 ms on compiling. So, once, another thread compiles ahead of it.
/// That thread shares nothing with the user's fit but the compiled code, and nothing waits for it.
/// </summary>
internal static class WarmUp
{
    private static int _started;

    /// <summary>While a file is parsed, there is time for a whole fit of a few rows.</summary>
    public static void ForLoader() => Start(() => FitMadeUpRows());

    /// <summary>A fit is about to compile its stages from the first on, so this starts with the last: ML.NET's transformer.</summary>
    public static void ForTrainer() => Start(() =>
    {
        var ml = new MLContext(0);
        MLNetInternals.CreateTransformer(ml, MLNetInternals.CreateModel(ml, new VBuffer<float>(MadeUpRows.Width, 0, [], []), 0), new MadeUpRows().Schema, "Features", threshold: 0);
    });

    internal static ITransformer FitMadeUpRows()
    {
        var ml = new MLContext(0);
        return new BinaryTraining(ml.BinaryClassification.Trainers, new PsgRecipe(ml, new OneThread(), l2: 1, budget: null)).Fit(new MadeUpRows(), start: null);
    }

    /// <summary>Compiles the solver's loops, last stage first, and returns how many they are.</summary>
    internal static int CompileLoops()
    {
        int count = 0;
        foreach (Type type in new[] { typeof(GapEvaluation), typeof(Regularizer), typeof(SweepLane), typeof(DualSweep), typeof(RowKernels), typeof(WorkingRows), typeof(Subproblem), typeof(WorkingColumns), typeof(WorkingSet) })
        {
            foreach (MethodInfo method in type.GetMethods(MLNetInternals.AnyInstance | BindingFlags.Static | BindingFlags.DeclaredOnly))
            {
                if ((method.MethodImplementationFlags & MethodImplAttributes.AggressiveOptimization) != 0 && method.Name != nameof(RowKernels.AddAndMap))
                {
                    RuntimeHelpers.PrepareMethod(method.MethodHandle, method.IsGenericMethod ? [typeof(Hinge).TypeHandle] : null);
                    count++;
                }
            }
        }

        return count;
    }

    private static void Start(Action first)
    {
        if (Environment.ProcessorCount > 1 && Interlocked.Exchange(ref _started, 1) == 0)
        {
            new Thread(() => Run(first)) { IsBackground = true, Name = "Nesterov warm-up" }.UnsafeStart();
        }
    }

    private static void Run(Action first)
    {
        try
        {
            first();
            CompileLoops();
        }
        catch (Exception)
        {
            // Warming up is optional. If the fault matters, the user's own fit meets it, and reports it.
        }
    }

    private sealed class OneThread : NesterovTrainerOptions
    {
        public OneThread() => NumberOfThreads = 1;
    }
}
