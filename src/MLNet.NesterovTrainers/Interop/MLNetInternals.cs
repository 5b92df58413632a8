using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>Every use of something that ML.NET does not make public.</summary>
internal static class MLNetInternals
{
    private const BindingFlags AnyInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static IHostEnvironment GetEnvironment(BinaryClassificationCatalog.BinaryClassificationTrainers catalog) => EnvironmentOf(catalog);

    public static IHostEnvironment GetEnvironment(DataOperationsCatalog catalog) => EnvironmentOf(catalog);

    /// <summary>The seed that the MLContext was made with, or zero if it has none. If ML.NET does not tell, one is drawn from it.</summary>
    public static int GetSeed(IHost host) =>
        host.GetType().GetProperty("Seed", AnyInstance) is { } seed ? seed.GetValue(host) as int? ?? 0 : host.Rand.Next();

    /// <summary>Tells whether the MLContext has been cancelled, as AutoML does when its time is up; null if ML.NET does not tell.</summary>
    public static Func<bool>? GetCancellation(IHost host) => host.GetType().GetProperty("IsCanceled", AnyInstance)?.GetMethod?.CreateDelegate<Func<bool>>(host);

    /// <summary>Makes the stock model. It keeps the array.</summary>
    public static LinearBinaryModelParameters CreateModel(IHostEnvironment environment, float[] weights, float bias) =>
        Construct<LinearBinaryModelParameters>(
            [typeof(IHostEnvironment), typeof(VBuffer<float>).MakeByRefType(), typeof(float), typeof(ModelStatisticsBase)],
            [environment, new VBuffer<float>(weights.Length, weights), bias, null]);

    public static BinaryPredictionTransformer<LinearBinaryModelParameters> CreateTransformer(
        IHostEnvironment environment, LinearBinaryModelParameters model, DataViewSchema schema, string featureColumn) =>
        Construct<BinaryPredictionTransformer<LinearBinaryModelParameters>>(
            [typeof(IHostEnvironment), typeof(LinearBinaryModelParameters), typeof(DataViewSchema), typeof(string), typeof(float), typeof(string)],
            [environment, model, schema, featureColumn, 0f, "Score"]);

    /// <summary>Describes a trainer that needs neither normalised nor cached data, gives raw scores, and can start from a model.</summary>
    public static TrainerInfo CreateTrainerInfo() =>
        Construct<TrainerInfo>(
            [typeof(bool), typeof(bool), typeof(bool), typeof(bool), typeof(bool), typeof(bool)],
            [false, true, false, false, true, false]);

    /// <summary>
    /// Whether a view is ML.NET's cache. Only that is read by parallel cursors: other views may race under them
    /// (the SVMLight loader does), or wrap the user's exceptions.
    /// </summary>
    public static bool IsCache(IDataView view) => view.GetType().FullName == "Microsoft.ML.Data.CacheDataView";

    internal static T Construct<T>(Type[] types, object?[] arguments)
    {
        ConstructorInfo constructor = typeof(T).GetConstructor(AnyInstance, types) ?? throw Missing($"a constructor of {typeof(T).Name}");
        return (T)constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, arguments, null);
    }

    private static IHostEnvironment EnvironmentOf(object catalog) =>
        catalog.GetType().GetInterface("IInternalCatalog")?.GetProperty("Environment")?.GetValue(catalog) as IHostEnvironment
        ?? throw Missing("IInternalCatalog.Environment");

    private static NotSupportedException Missing(string member) => new(
        $"MLNet.NesterovTrainers needs {member}, which this ML.NET ({typeof(MLContext).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion}) "
        + "does not have. Update MLNet.NesterovTrainers, or use Microsoft.ML 5.0.1 or 6.0.0.");
}
