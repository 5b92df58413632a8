using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Data;
using MLNet.NesterovTrainers.Interop;

namespace MLNet.NesterovTrainers.Tables;

/// <summary>Traces the slots of a column back through the transforms of a view, to a source that has a name.</summary>
/// <remarks>
/// A source is a column on the way, a slot of one, or a term. As in ML.NET's slot names, it may have before it the
/// columns that it was concatenated as: "Table.Age" is the Age within the part Table.
/// </remarks>
internal static class FeatureLineage
{
    // NormalizeLpNorm and NormalizeGlobalContrast, which scale each slot by the length of the whole row.
    private const string RowNormalizer = "LpNormNormalizingTransformer";

    // The transforms that make each slot from the same slot of their input.
    private static readonly HashSet<string> SlotBySlot =
    [
        "ColumnCopyingTransformer", "ExpressionTransformer", "HashingTransformer", "KeyToValueMappingTransformer",
        "MissingValueIndicatorTransformer", "MissingValueReplacingTransformer", "NormalizingTransformer",
        "TypeConvertingTransformer", "ValueToKeyMappingTransformer",
    ];

    /// <summary>The slots of a column that were made from a source.</summary>
    public static List<Reach> From(string source, IDataView view, string column)
    {
        if (view.Schema.GetColumnOrNull(column) is not { } made)
        {
            return [];
        }

        // A column that was changed in place has the same name further back, and more is known there.
        List<Reach> reaches = FromEarlier(source, view, made);
        if (column == source)
        {
            return CoversAll(reaches, made) ? reaches : [Reach.OfColumn(made.Type, ColumnLineage.SizeOf(made))];
        }

        if (reaches.Count == 0 && made.Type is VectorDataViewType && Within(column, source) is { } slotName)
        {
            return Named(slotName, made);
        }

        return reaches;
    }

    /// <summary>The slots that go by a name, or by a number for lack of one.</summary>
    public static List<Reach> Named(string name, DataViewSchema.Column vector)
    {
        var names = new FeatureNames(vector);
        IEnumerable<int> slots = names.All.Where(slot => slot.Name == name).Select(slot => slot.Index);
        if (names.UnnamedSlot(name) is int numbered)
        {
            slots = slots.Append(numbered);
        }

        return [.. slots.Select(slot => new Reach(slot, slot + 1))];
    }

    /// <summary>
    /// The slots that ML.NET has named after a part, as "job.clerk" is after job. It is all that is left of a lineage
    /// that cannot be followed. A slot that is named after a longer column, such as "job.title", is not one of them.
    /// </summary>
    public static List<Reach> NamedAfter(string part, DataViewSchema schema, DataViewSchema.Column vector)
    {
        string[] longer = [.. schema.Select(column => column.Name).Where(name => Within(part, name) is not null)];
        return
        [
            .. new FeatureNames(vector).All
                .Where(slot => slot.Name == part || Within(part, slot.Name) is not null)
                .Where(
                    slot => !Array.Exists(longer, other => slot.Name == other || Within(other, slot.Name) is not null))
                .Select(slot => new Reach(slot.Index, slot.Index + 1)),
        ];
    }

    /// <summary>The terms of a column, if FeaturizeTable made it and nothing has replaced it since.</summary>
    public static Term[]? TermsOf(IDataView view, string column)
    {
        string description = TableDescription.ColumnFor(column);
        IDataView maker = ColumnLineage.FirstWith(column, view);

        // The description is made just after the features, and may have been dropped since.
        for (IDataView? later = view; later is not null; later = ViewKinds.SourceOf(later))
        {
            if (later.Schema.GetColumnOrNull(description) is not null)
            {
                IDataView describer = ColumnLineage.FirstWith(description, later);
                bool describesThis = describer.Schema.GetColumnOrNull(column) is not null
                    && ColumnLineage.FirstWith(column, describer) == maker;
                return describesThis ? TableDescription.Find(describer.Schema, describer.Schema[column]) : null;
            }

            if (later == maker)
            {
                break;
            }
        }

        return null;
    }

    private static List<Reach> FromEarlier(string source, IDataView view, DataViewSchema.Column made)
    {
        ColumnStep? step = ColumnLineage.StepOf(made.Name, view);
        if (TermsOf(view, made.Name) is { } terms)
        {
            return ThroughTerms(
                source,
                terms,
                step?.Source ?? ColumnLineage.FirstWith(made.Name, view),
                step is null ? made.Name : null);
        }

        if (step is null)
        {
            return FromSlotNames(source, ColumnLineage.FirstWith(made.Name, view), made);
        }

        if (step.Parts is { } parts)
        {
            return ThroughParts(source, step.Source, parts);
        }

        List<Reach>[] ofOrigins = Array.ConvertAll(step.Origins, origin => From(source, step.Source, origin.Name));
        if (Array.TrueForAll(ofOrigins, reaches => reaches.Count == 0))
        {
            return [];
        }

        if (step.Origins is [var only] && ThroughOneColumn(ofOrigins[0], step, only, made) is { } followed)
        {
            return followed;
        }

        bool isUsersCode = step.Transform.Contains("CustomMapping", StringComparison.Ordinal);
        if (isUsersCode
            && made.Type is VectorDataViewType
            && NamedAfter(source, step.View.Schema, made) is [_, ..] named)
        {
            return named;
        }

        bool isPossible = isUsersCode
            || ofOrigins.SelectMany(reaches => reaches).All(reach => reach.Descent == Descent.Possible);
        return [new Reach(0, ColumnLineage.SizeOf(made)) { Descent = isPossible ? Descent.Possible : Descent.Mixed }];
    }

    /// <param name="source">The source.</param>
    /// <param name="terms">The terms of a table.</param>
    /// <param name="inputs">The view that FeaturizeTable read, or else the loaded one that has its output.</param>
    /// <param name="lostInput">In a loaded view, the output. An input of that name is no longer there to trace.</param>
    private static List<Reach> ThroughTerms(string source, Term[] terms, IDataView inputs, string? lostInput)
    {
        Dictionary<string, List<Reach>> ofColumns = [];
        Reach? ReachOf(TermInput input)
        {
            if (!ofColumns.TryGetValue(input.Column, out List<Reach>? ofColumn))
            {
                ofColumn = input.Column == lostInput ? [] : From(source, inputs, input.Column);
                ofColumns[input.Column] = ofColumn;
            }

            int slot = input.Slot ?? 0;
            bool isSource = input.Column == source || input.Name == source;
            return ofColumn.Find(reach => reach.Start <= slot && slot < reach.End)
                ?? (isSource ? Reach.OfColumn(input.Type, 1) : null);
        }

        List<Reach> reaches = [];
        for (int slot = 0; slot < terms.Length; slot++)
        {
            IReadOnlyList<SimpleTerm> factors = terms[slot].Factors;
            for (int k = 0; k < factors.Count; k++)
            {
                if (ReachOf(factors[k].Input) is { } input)
                {
                    reaches.Add(input with
                    {
                        Start = slot,
                        End = slot + 1,
                        Trend = Compose(input.Trend, factors[k].Trend),
                        Factor = factors.Count > 1 ? k : null,
                    });
                }
            }

            if (terms[slot].Name == source)
            {
                reaches.Add(new Reach(slot, slot + 1));
            }
        }

        // These rows had no missing value, as a fold may not. The name is right all the same, and stands for no slot.
        if (reaches.Count == 0
            && terms.OfType<SimpleTerm>().Any(term => new MissingTerm(term.Input).Name == source))
        {
            reaches.Add(new Reach(0, 0));
        }

        return reaches;
    }

    private static List<Reach> ThroughParts(string source, IDataView view, string[] parts)
    {
        List<Reach> reaches = [];
        int offset = 0;
        foreach (string part in parts)
        {
            List<Reach> ofPart = From(source, view, part);
            if (ofPart.Count == 0 && Within(part, source) is { } inner && view.Schema[part].Type is VectorDataViewType)
            {
                ofPart = From(inner, view, part);
            }

            reaches.AddRange(ofPart.Select(reach => reach.MovedTo(offset + reach.Start)));
            offset += ColumnLineage.SizeOf(view.Schema[part]);
        }

        return reaches;
    }

    /// <summary>Follows slots through a transform of one column; null if they get mixed with its other slots.</summary>
    private static List<Reach>? ThroughOneColumn(
        List<Reach> reaches, ColumnStep step, DataViewSchema.Column origin, DataViewSchema.Column made)
    {
        int originSize = ColumnLineage.SizeOf(origin);
        int size = ColumnLineage.SizeOf(made);
        if (SlotBySlot.Contains(step.Transform) && size == originSize)
        {
            return reaches.ConvertAll(reach => reach.After(OrderingOf(step, origin, made)));
        }

        if (step.Transform == RowNormalizer)
        {
            bool isMixedIn = reaches.Exists(reach => reach.IsOfColumn) && !CoversAll(reaches, origin);
            bool isPossible = reaches.TrueForAll(reach => reach.Descent == Descent.Possible);
            var mixture = new Reach(0, size) { Descent = isPossible ? Descent.Possible : Descent.Mixed };
            return isMixedIn ? [.. reaches, mixture] : reaches;
        }

        var keys = ((origin.Type as VectorDataViewType)?.ItemType ?? origin.Type) as KeyDataViewType;
        if (step.Transform == "KeyToVectorMappingTransformer" && (ulong)size == (ulong)originSize * keys?.Count)
        {
            return [.. reaches.SelectMany(reach => OneHot(reach, origin, step.Source, size / Math.Max(1, originSize)))];
        }

        if (step.Transform == "SlotsDroppingTransformer" && ByNames(reaches, origin, "", made) is { } kept)
        {
            return kept;
        }

        if (!CoversAll(reaches, origin))
        {
            return null;
        }

        var whole = new Reach(0, size)
        {
            Descent = reaches.Max(reach => reach.Descent),
            Ordering = reaches.Max(reach => reach.Ordering),
            IsOfColumn = reaches.Exists(reach => reach.IsOfColumn),
        };
        return [whole.After(Ordering.Unknown)];
    }

    /// <summary>What a transform that works slot by slot does to the order of values.</summary>
    private static Ordering OrderingOf(ColumnStep step, DataViewSchema.Column origin, DataViewSchema.Column made)
    {
        // The key values of a Boolean tell which key is true.
        bool isBoolean = ((origin.Type as VectorDataViewType)?.ItemType ?? origin.Type) is BooleanDataViewType;
        if (isBoolean && step.Transform == "ValueToKeyMappingTransformer")
        {
            return Ordering.Kept;
        }

        if (TermInput.KindOf(made.Type) is InputKind.Text or InputKind.Key)
        {
            return Ordering.Lost;
        }

        return step.Transform == "ExpressionTransformer" ? Ordering.Unknown : Ordering.Kept;
    }

    /// <summary>The indicators of some keys. That of a Boolean's false falls as the Boolean grows.</summary>
    private static IEnumerable<Reach> OneHot(Reach reach, DataViewSchema.Column keys, IDataView view, int count)
    {
        // OneHotEncoding stores its key values as text, so they do not tell what was mapped to them.
        DataViewType? mapped = ColumnLineage.StepOf(keys.Name, view)?.Origins is [var only] ? only.Type : null;
        if (((mapped as VectorDataViewType)?.ItemType ?? mapped) is not BooleanDataViewType
            || ClassNames.Values(keys) is not { } labels)
        {
            return [reach with { Start = reach.Start * count, End = reach.End * count }];
        }

        return Enumerable.Range(reach.Start * count, (reach.End - reach.Start) * count).Select(slot => reach with
        {
            Start = slot,
            End = slot + 1,
            Trend = Compose(reach.Trend, labels[slot % count] is "False" or "0" ? Trend.Falling : Trend.Rising),
        });
    }

    /// <summary>
    /// A column that was loaded has only its slot names left, and perhaps the tables that were its parts.
    /// </summary>
    private static List<Reach> FromSlotNames(string source, IDataView loaded, DataViewSchema.Column made)
    {
        if (!made.HasSlotNames())
        {
            return [];
        }

        List<Reach> reaches = NamedAfter(source, loaded.Schema, made);
        var otherColumns = loaded.Schema.Where(column => !column.IsHidden && column.Name != made.Name);
        foreach (DataViewSchema.Column part in otherColumns)
        {
            if (part.Name != source && TableDescription.Find(loaded.Schema, part) is not null)
            {
                List<Reach> ofPart = From(Within(part.Name, source) ?? source, loaded, part.Name);
                reaches.AddRange(ByNames(ofPart, part, $"{part.Name}.", made) ?? []);
            }
        }

        return reaches;
    }

    /// <summary>
    /// Finds some slots of one vector in another, by their names after a prefix; null if one has no name.
    /// </summary>
    private static List<Reach>? ByNames(
        List<Reach> reaches, DataViewSchema.Column from, string prefix, DataViewSchema.Column to)
    {
        if (from.Type is not VectorDataViewType || to.Type is not VectorDataViewType)
        {
            return null;
        }

        var nameOf = new FeatureNames(from).All.ToDictionary(slot => slot.Index, slot => slot.Name);
        ILookup<string, int> slotsOf = new FeatureNames(to).All.ToLookup(slot => slot.Name, slot => slot.Index);
        List<Reach> found = [];
        foreach (Reach reach in reaches)
        {
            for (int slot = reach.Start; slot < reach.End; slot++)
            {
                if (!nameOf.TryGetValue(slot, out string? name))
                {
                    return null;
                }

                found.AddRange(slotsOf[prefix + name].Select(place => reach with { Start = place, End = place + 1 }));
            }
        }

        return found;
    }

    private static bool CoversAll(List<Reach> reaches, DataViewSchema.Column column)
    {
        int covered = 0;
        foreach (Reach reach in reaches.OrderBy(reach => reach.Start))
        {
            covered = reach.Start <= covered ? Math.Max(covered, reach.End) : covered;
        }

        return reaches.Count > 0 && covered >= ColumnLineage.SizeOf(column);
    }

    /// <summary>The trend of a function of a function.</summary>
    private static Trend Compose(Trend inner, Trend outer)
    {
        if (inner == Trend.Bump || outer == Trend.Bump)
        {
            return Trend.Bump;
        }

        return inner == outer ? Trend.Rising : Trend.Falling;
    }

    /// <summary>What follows a column's name and a full stop in a path; null if the path starts otherwise.</summary>
    private static string? Within(string column, string path) =>
        path.StartsWith($"{column}.", StringComparison.Ordinal) ? path[(column.Length + 1)..] : null;
}
