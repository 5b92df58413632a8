using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Training;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Sums a model's weights on FeaturizeTable's features into a curve for each input.</summary>
internal static class CurveReader
{
    public static FeatureCurveCollection Read(ITransformer model, DataViewSchema inputSchema, LinearPredictor linear)
    {
        TableFeature?[] features = Trace(model, inputSchema, linear) ?? throw new ArgumentException(
            $"Column '{linear.Features.Name}' does not come straight from FeaturizeTable. Only Concatenate may stand between that and the trainer; a normaliser is not needed.",
            nameof(model));
        string[]? classes = linear.Classes();
        List<FeatureCurve> curves = [];
        for (int k = 0; k < linear.Models.Length; k++)
        {
            IEnumerable<FeatureCurve> ofClass = linear.Models[k].Weights.DenseValues()
                .Zip(features, (weight, feature) => feature is null ? null : new Term(feature, weight))
                .OfType<Term>()
                .GroupBy(term => term.Feature.Input)
                .Where(terms => terms.Any(term => term.Weight != 0))
                .Select(terms => CurveOf([.. terms], classes is null ? null : k, classes?[k]));
            curves.AddRange(ofClass.OrderByDescending(curve => curve.Importance));
        }

        return new FeatureCurveCollection(curves, Array.ConvertAll(linear.Models, each => each.Bias));
    }

    /// <summary>Follows the table's features through the pipeline to the predictor. A slot from elsewhere is null; so is the whole, if all are.</summary>
    private static TableFeature?[]? Trace(ITransformer model, DataViewSchema schema, LinearPredictor linear)
    {
        // Rows that were featurised beforehand may have been normalised since.
        Dictionary<string, TableFeature?[]> known = [];
        AddDescribed(known, schema, schema.Where(column => !column.IsHidden && !column.IsNormalized()));
        foreach (ITransformer link in LinearPredictor.Links(model).TakeWhile(link => link != linear.Transformer))
        {
            DataViewSchema before = schema;
            schema = link.GetOutputSchema(before);
            ILookup<string, DataViewSchema.Column> earlier = before.ToLookup(column => column.Name);
            HashSet<string> made = [.. schema.GroupBy(column => column.Name).Where(named => named.Count() > earlier[named.Key].Count()).Select(named => named.Key)];
            foreach (string name in made)
            {
                string[] parts = InternalTransformers.ConcatenatedInto(name, link) ?? [];
                if (Array.Exists(parts, known.ContainsKey))
                {
                    known[name] = [.. parts.SelectMany(part => known.GetValueOrDefault(part) ?? new TableFeature?[ColumnLineage.SizeOf(before[part])])];
                }
                else
                {
                    known.Remove(name);
                }
            }

            AddDescribed(known, schema, schema.Where(column => !column.IsHidden && made.Contains(TableFeature.DescriptionColumn(column.Name))));
        }

        return known.GetValueOrDefault(linear.Features.Name);
    }

    private static void AddDescribed(Dictionary<string, TableFeature?[]> known, DataViewSchema schema, IEnumerable<DataViewSchema.Column> columns)
    {
        foreach (DataViewSchema.Column column in columns)
        {
            if (TableFeature.Describe(schema, column) is { } features)
            {
                known[column.Name] = features;
            }
        }
    }

    private static FeatureCurve CurveOf(Term[] terms, int? classIndex, string? className)
    {
        ILookup<TableFeatureKind, Term> byKind = terms.ToLookup(term => term.Feature.Kind);
        Term[] ramps = [.. byKind[TableFeatureKind.Ramp].Where(term => term.Weight != 0)];
        CurvePoint[] points =
        [
            .. ramps.OrderBy(ramp => ramp.Feature.High - ramp.Feature.Low)
                .SelectMany(ramp => new[] { (Value: ramp.Feature.Low, ramp.Feature), (Value: ramp.Feature.High, ramp.Feature) })
                .DistinctBy(end => end.Value)
                .OrderBy(end => end.Value)
                .Select(end => new CurvePoint(end.Value, end.Feature.Spell(end.Value), ramps.Sum(ramp => ramp.Weight * ramp.Feature.At(end.Value)))),
        ];

        var categories = byKind[TableFeatureKind.Category].GroupBy(term => term.Feature.Category).ToDictionary(same => same.Key, same => same.Sum(term => term.Weight));
        double other = byKind[TableFeatureKind.Other].Sum(term => term.Weight);
        if (!categories.Remove("", out double missing))
        {
            missing = other + byKind[TableFeatureKind.Missing].Sum(term => term.Weight) + ramps.Sum(ramp => ramp.Weight * ramp.Feature.At(ramp.Feature.Median));
        }

        List<double> contributions = [missing, .. points.Select(point => point.Contribution), .. categories.Values];
        if (points.Length == 0)
        {
            contributions.Add(other);
        }

        return new FeatureCurve(terms[0].Feature.Input)
        {
            Points = points.AsReadOnly(),
            Categories = categories.AsReadOnly(),
            Other = other,
            Missing = missing,
            Importance = contributions.Max() - contributions.Min(),
            ClassIndex = classIndex,
            ClassName = className,
        };
    }

    private sealed record Term(TableFeature Feature, double Weight);
}
