using static System.FormattableString;

namespace MLNet.NesterovTrainers.Loading;

/// <summary>What one reading of a LIBSVM file found out about it.</summary>
internal sealed record LibSvmFile(string Path, bool ZeroBased, int FeatureCount, long RowCount, double PositiveLabel, long IgnoredValues, List<string> Warnings)
{
    public static LibSvmFile Scan(string path, LibSvmOptions options)
    {
        using var parser = new LibSvmParser(path, options.ZeroBased);
        List<double> labels = [];
        (long rows, long ignored, int width) = (0, 0, 1);
        for (; parser.ReadRow(); rows++)
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            if (!labels.Contains(parser.Label))
            {
                labels.Add(parser.Label);
                CheckLabels(labels, options.PositiveLabel, parser);
            }

            width = parser.Indices.IsEmpty ? width : Math.Max(width, parser.Indices[^1] + 1);
            ignored += parser.Indices.Length - parser.CountBelow(options.FeatureCount ?? int.MaxValue);
        }

        if (rows == 0)
        {
            throw parser.Error("the file is empty: it has no rows. Each line needs a label and then index:value pairs, such as '+1 3:0.5 7:1'");
        }

        List<string> warnings = [];
        if (ignored > 0)
        {
            warnings.Add($"{path}: ignored {ignored} values whose index is past the featureCount of {options.FeatureCount}.");
        }

        double positive = options.PositiveLabel ?? (labels.Count == 2 || labels[0] > 0 ? labels.Max() : double.NaN);
        if (options.PositiveLabel is null && labels.Count == 1)
        {
            warnings.Add(Invariant($"{path}: every row has the label {labels[0]}, which is read as {(labels[0] > 0 ? "true" : "false")}. If that is wrong, set LibSvmOptions.PositiveLabel."));
        }

        return new LibSvmFile(path, options.ZeroBased, options.FeatureCount ?? width, rows, positive, ignored, warnings);
    }

    private static void CheckLabels(List<double> labels, double? positive, LibSvmParser parser)
    {
        if (labels.Count > 2)
        {
            throw parser.Error(Invariant($"found a third label, {labels[2]}, after {labels[0]} and {labels[1]}. This loader reads two classes; relabel the rows, or use LoadFromSvmLightFile"));
        }

        if (labels.Count == 2 && positive is double named && !labels.Contains(named))
        {
            throw parser.Error(Invariant($"the labels are {labels[0]} and {labels[1]}, but PositiveLabel is {named}. Set it to one of the two"));
        }
    }
}
