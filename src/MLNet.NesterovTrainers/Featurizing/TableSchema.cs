using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.NesterovTrainers.Tables;

namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>The two columns that a fitted table makes. Their texts are only written when someone reads them.</summary>
internal sealed class TableSchema(string output, IReadOnlyList<Term> terms)
{
    private readonly Lazy<string[]> _slotNames = new(() => StockChain.UniqueNames(terms));

    /// <summary>A schema with both columns after its own, as the chain of a table with words would make them.</summary>
    public DataViewSchema AddedTo(DataViewSchema input)
    {
        var features = new DataViewSchema.Annotations.Builder();
        AddTexts(features, "SlotNames", terms.Count, () => _slotNames.Value);

        string[] lines = TableDescription.LinesOf(terms);
        var description = new DataViewSchema.Annotations.Builder();
        AddTexts(description, "KeyValues", lines.Length, () => lines);
        AddTexts(description, "SlotNames", 1, () => [TableDescription.SlotNameOf(terms)]);

        var schema = new DataViewSchema.Builder();
        schema.AddColumns(input);
        schema.AddColumn(output, new VectorDataViewType(NumberDataViewType.Single, terms.Count), features.ToAnnotations());
        schema.AddColumn(
            TableDescription.ColumnFor(output),
            new VectorDataViewType(new KeyDataViewType(typeof(uint), lines.Length), 1),
            description.ToAnnotations());
        return schema.ToSchema();
    }

    /// <summary>The schema that the stock chain gives, with a name for every slot of the features.</summary>
    public DataViewSchema WithSlotNames(DataViewSchema stock)
    {
        DataViewSchema.Column features = stock[output];
        var named = new DataViewSchema.Annotations.Builder();
        named.Add(features.Annotations, kind => kind != "SlotNames");
        AddTexts(named, "SlotNames", terms.Count, () => _slotNames.Value);

        var schema = new DataViewSchema.Builder();
        foreach (DataViewSchema.Column column in stock)
        {
            schema.AddColumn(column.Name, column.Type, column.Index == features.Index ? named.ToAnnotations() : column.Annotations);
        }

        return schema.ToSchema();
    }

    private static void AddTexts(DataViewSchema.Annotations.Builder annotations, string kind, int count, Func<string[]> texts)
    {
        void Get(ref VBuffer<ReadOnlyMemory<char>> values) =>
            values = new VBuffer<ReadOnlyMemory<char>>(count, Array.ConvertAll(texts(), text => text.AsMemory()));

        annotations.Add<VBuffer<ReadOnlyMemory<char>>>(kind, new VectorDataViewType(TextDataViewType.Instance, count), Get);
    }
}
