using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;

namespace MLNet.NesterovTrainers.Interop;

/// <summary>The uses of what ML.NET does not make public, except for its views and transformers.</summary>
internal static class MLNetInternals
{
    public const BindingFlags AnyInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    public static IHostEnvironment GetEnvironment(BinaryClassificationCatalog.BinaryClassificationTrainers catalog) =>
        EnvironmentOf(catalog);

    public static IHostEnvironment GetEnvironment(
        MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog) =>
        EnvironmentOf(catalog);

    public static IHostEnvironment GetEnvironment(DataOperationsCatalog catalog) => EnvironmentOf(catalog);

    public static IHostEnvironment GetEnvironment(TransformsCatalog catalog) => EnvironmentOf(catalog);

    public static IHostEnvironment GetEnvironment(TransformsCatalog.TextTransforms catalog) => EnvironmentOf(catalog);

    public static IHostEnvironment GetEnvironment(ModelOperationsCatalog catalog) => EnvironmentOf(catalog);

    /// <summary>
    /// The seed that the MLContext was made with, or zero if it has none.
    /// </summary>
    public static int GetSeed(IHost host) => Read<int?>(host, "Seed") ?? 0;

    /// <summary>Tells whether the MLContext has been cancelled, as AutoML does when its time is up.</summary>
    public static Func<bool> GetCancellation(IHost host) =>
        FindMethod(host.GetType(), "get_IsCanceled").CreateDelegate<Func<bool>>(host);

    /// <summary>MLContext.TempFilePath as it is now, or the system's folder if that is empty.</summary>
    public static string GetTemporaryFolder(IHostEnvironment environment) =>
        Read<string?>(environment, "TempFilePath") is { Length: > 0 } folder ? folder : Path.GetTempPath();

    /// <summary>Makes the stock model. It keeps the buffer's arrays.</summary>
    public static LinearBinaryModelParameters CreateModel(
        IHostEnvironment environment, VBuffer<float> weights, float bias) =>
        Construct<LinearBinaryModelParameters>(
            [
                typeof(IHostEnvironment),
                typeof(VBuffer<float>).MakeByRefType(),
                typeof(float),
                typeof(ModelStatisticsBase),
            ],
            [environment, weights, bias, null]);

    /// <summary>A model's weights as it holds them, sparse or dense. They must not be changed.</summary>
    public static VBuffer<float> GetWeights(LinearModelParameters model) => Read<VBuffer<float>>(model, "Weight");

    /// <summary>
    /// Makes the model of SdcaLogisticRegression, whose probability is 1/(1 + exp(slope·score + offset)).
    /// </summary>
    public static CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator> CreateCalibratedModel(
        IHostEnvironment environment, LinearBinaryModelParameters model, double slope, double offset)
    {
        const string Name = "Microsoft.ML.Calibrators.ParameterMixingCalibratedModelParameters`2";
        PlattCalibrator calibrator = Construct<PlattCalibrator>(
            [typeof(IHostEnvironment), typeof(double), typeof(double)], [environment, slope, offset]);
        Type type = FindType(typeof(PlattCalibrator).Assembly, Name)
            .MakeGenericType(typeof(LinearBinaryModelParameters), typeof(PlattCalibrator));
        return Construct<CalibratedModelParametersBase<LinearBinaryModelParameters, PlattCalibrator>>(
            [typeof(IHostEnvironment), typeof(LinearBinaryModelParameters), typeof(PlattCalibrator)],
            [environment, model, calibrator],
            type);
    }

    public static BinaryPredictionTransformer<TModel> CreateTransformer<TModel>(
        IHostEnvironment environment, TModel model, DataViewSchema schema, string featureColumn, float threshold)
        where TModel : class =>
        Construct<BinaryPredictionTransformer<TModel>>(
            [
                typeof(IHostEnvironment),
                typeof(TModel),
                typeof(DataViewSchema),
                typeof(string),
                typeof(float),
                typeof(string),
            ],
            [environment, model, schema, featureColumn, threshold, "Score"]);

    public static TModel CreateMulticlassModel<TModel>(
        IHostEnvironment environment, VBuffer<float>[] weights, float[] biases, string[]? classNames)
        where TModel : LinearMulticlassModelParametersBase =>
        Construct<TModel>(
            [
                typeof(IHostEnvironment),
                typeof(VBuffer<float>[]),
                typeof(float[]),
                typeof(int),
                typeof(int),
                typeof(string[]),
                typeof(ModelStatisticsBase),
            ],
            [environment, weights, biases, biases.Length, weights[0].Length, classNames, null]);

    /// <summary>The names that a model was made with; null if it has none.</summary>
    public static string[]? GetClassNames(LinearMulticlassModelParametersBase model) =>
        Read<string[]?>(model, "_labelNames");

    public static MulticlassPredictionTransformer<TModel> CreateMulticlassTransformer<TModel>(
        IHostEnvironment environment, TModel model, DataViewSchema schema, string featureColumn, string labelColumn)
        where TModel : class =>
        Construct<MulticlassPredictionTransformer<TModel>>(
            [
                typeof(IHostEnvironment),
                typeof(TModel),
                typeof(DataViewSchema),
                typeof(string),
                typeof(string),
                typeof(string),
                typeof(string),
            ],
            [environment, model, schema, featureColumn, labelColumn, "Score", "PredictedLabel"]);

    /// <summary>Joins calibrated binary models, whose probabilities are then divided by their sum.</summary>
    public static OneVersusAllModelParameters CreateOneVersusAll(IHostEnvironment environment, object[] models)
    {
        MethodInfo create = typeof(OneVersusAllModelParameters)
            .GetMethods(BindingFlags.Static | BindingFlags.NonPublic)
            .FirstOrDefault(method => method.Name == "Create" && method.GetParameters() is [_, { ParameterType.IsArray: true }])
            ?? throw Missing("OneVersusAllModelParameters.Create");
        var typed = Array.CreateInstance(create.GetParameters()[1].ParameterType.GetElementType()!, models.Length);
        models.CopyTo(typed, 0);
        return (OneVersusAllModelParameters)create.Invoke(null, [environment.Register("OneVersusAll"), typed])!;
    }

    /// <summary>The model of each class.</summary>
    public static IEnumerable<object> GetSubModels(OneVersusAllModelParameters model) =>
        Read<IEnumerable<object>>(model, "SubModelParameters");

    /// <summary>Describes a trainer that needs neither normalised nor cached data.</summary>
    /// <param name="needsCalibration">Whether it gives raw scores.</param>
    /// <param name="continues">Whether it can start from a model.</param>
    public static TrainerInfo CreateTrainerInfo(bool needsCalibration, bool continues) =>
        Construct<TrainerInfo>(
            [typeof(bool), typeof(bool), typeof(bool), typeof(bool), typeof(bool), typeof(bool)],
            [false, needsCalibration, false, false, continues, false]);

    /// <summary>Describes a vector column of known size, with one annotation that is a vector of text.</summary>
    public static SchemaShape.Column CreateVectorShape(
        string name, DataViewType itemType, bool isKey, string annotation)
    {
        const SchemaShape.Column.VectorKind Vector = SchemaShape.Column.VectorKind.Vector;
        Type[] types =
        [
            typeof(string),
            typeof(SchemaShape.Column.VectorKind),
            typeof(DataViewType),
            typeof(bool),
            typeof(SchemaShape),
        ];
        var annotations = new SchemaShape(
            [Construct<SchemaShape.Column>(types, [annotation, Vector, TextDataViewType.Instance, false, null])]);
        return Construct<SchemaShape.Column>(types, [name, Vector, itemType, isKey, annotations]);
    }

    /// <summary>
    /// The value of a field or a property, also of a base class. A member that is missing is always an error, since
    /// going on without it could switch off a check in silence.
    /// </summary>
    internal static T Read<T>(object owner, string name)
    {
        for (Type? type = owner.GetType(); type is not null; type = type.BaseType)
        {
            switch (type.GetMember(name, AnyInstance | BindingFlags.DeclaredOnly).FirstOrDefault())
            {
                case FieldInfo field:
                    return (T)field.GetValue(owner)!;
                case PropertyInfo property:
                    return (T)property.GetValue(owner)!;
            }
        }

        throw Missing($"{owner.GetType().Name}.{name}");
    }

    internal static MethodInfo FindMethod(Type type, string name) =>
        type.GetMethod(name, AnyInstance) ?? throw Missing($"{type.Name}.{name}");

    internal static Type FindType(Assembly assembly, string name) => assembly.GetType(name) ?? throw Missing(name);

    internal static FieldInfo FindField(Type type, string name) =>
        type.GetField(name, AnyInstance) ?? throw Missing($"{type.Name}.{name}");

    internal static T Construct<T>(Type[] types, object?[] arguments, Type? subclass = null)
    {
        ConstructorInfo constructor = (subclass ?? typeof(T)).GetConstructor(AnyInstance, types)
            ?? throw Missing($"a constructor of {(subclass ?? typeof(T)).Name}");
        return (T)constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, arguments, null);
    }

    /// <summary>
    /// The tested versions have every member, so there only the way that the app was published can have lost it.
    /// </summary>
    internal static NotSupportedException Missing(string member, string? version, bool hasCompiler) =>
        new($"MLNet.NesterovTrainers reaches {member} by reflection, and cannot find it. "
            + RemedyForMissing(version, hasCompiler));

    private static string RemedyForMissing(string? version, bool hasCompiler)
    {
        if (!hasCompiler)
        {
            return "Native AOT is not supported, by ML.NET or by this library. "
                + "Publish without PublishAot; single-file and ReadyToRun work.";
        }

        if (version is "5.0.1" or "6.0.0")
        {
            return "Trimming has probably removed it. Publish without PublishTrimmed.";
        }

        return $"ML.NET {version} does not have it. Update MLNet.NesterovTrainers, or use Microsoft.ML 5.0.1 or 6.0.0.";
    }

    private static IHostEnvironment EnvironmentOf(object catalog) =>
        catalog.GetType()
            .GetInterface("IInternalCatalog")
            ?.GetProperty("Environment")
            ?.GetValue(catalog) as IHostEnvironment
        ?? throw Missing("IInternalCatalog.Environment");

    internal static NotSupportedException Missing(string member)
    {
        var attribute = typeof(MLContext).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>();
        string? version = attribute?.InformationalVersion?.Split('+')[0];
        return Missing(member, version, RuntimeFeature.IsDynamicCodeSupported);
    }
}
