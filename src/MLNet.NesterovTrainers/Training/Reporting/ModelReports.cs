using System.Runtime.CompilerServices;

namespace MLNet.NesterovTrainers.Training;

/// <summary>Models are ML.NET's own sealed types, so their reports live beside them, for as long as they do.</summary>
internal static class ModelReports
{
    private static readonly ConditionalWeakTable<object, TrainingReport[]> Reports = [];

    public static void Attach(object model, params TrainingReport[] reports) => Reports.Add(model, reports);

    public static TrainingReport[]? Of(object model) => Reports.TryGetValue(model, out TrainingReport[]? reports) ? reports : null;
}
