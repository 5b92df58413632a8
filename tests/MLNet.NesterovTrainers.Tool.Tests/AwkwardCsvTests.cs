namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The data folder's awkward files. Most differ from its clean.csv in one way.</summary>
public class AwkwardCsvTests
{
    private readonly List<string> _notes = [];

    [RealDataTheory]
    [InlineData("two_open_quotes")]
    [InlineData("ditto_marks")]
    public void StrayQuotesAreRefused(string file)
    {
        FormatException refusal = Assert.Throws<FormatException>(() => Read(file));
        Assert.StartsWith("Line 11 ", refusal.Message, StringComparison.Ordinal);
    }

    [RealDataTheory]
    [InlineData("full_stop_missing", 1)]
    [InlineData("dates_ddmonyyyy", 0)]
    [InlineData("plus_minus_labels", 0)]
    public void TheInputsAreThoseOfTheCleanFile(string file, int notes)
    {
        static IEnumerable<object> Cells(LabelledTable table) =>
            table.Inputs.SelectMany(column => column.Cast<object>());
        Assert.Equal(Cells(Read("clean")), Cells(Read(file)));
        Assert.Equal(notes, _notes.Count);
    }

    [RealDataTheory]
    [InlineData("zero_dates", "signup_date: dates from 2023-01-02 to 2024-08-18", "32 missing")]
    [InlineData("year_and_month", "signup_date: dates from 2023-01-01 to 2024-08-01", " 0 missing")]
    [InlineData("two_digit_years", "signup_date: dates from 1940-01-02 to 1999-08-18", " 0 missing")]
    [InlineData("year_one", "signup_date: dates from 0001-01-02", " 0 missing")]
    [InlineData("leading_zeros", "city: 4 categories", "02800")]
    [InlineData("country_na", "city: 4 categories", "NA (29)")]
    [InlineData("short_rows", "city: 4 categories", "47 missing")]
    public void TheOddColumnHasItsType(string file, string start, string part)
    {
        LabelledTable table = Read(file);
        string line = Assert.Single(TableSummary.Full(table), each => each.StartsWith(start, StringComparison.Ordinal));
        Assert.Contains(part, line, StringComparison.Ordinal);
        Assert.Equal(160, table.Labels.Length);
    }

    [RealDataTheory]
    [InlineData("hour_of_day.csv", "Numbers: hour, temp", 0.98)]
    [InlineData("true_false.csv", "Booleans: member", 0.8)]
    [InlineData("r_row_names.csv", "12 rows. The label 'kind'", 0)]
    [InlineData("text_with_none.csv", "Free text: note", 0.95)]
    [InlineData("chinese.tsv", "Free text: text", 1)]
    [InlineData("commas.tsv", "Free text: text", 1)]
    public void TheOtherFilesAreReadAndLearnt(string file, string summary, double leastAuc)
    {
        LabelledTable table = TableReader.Read(SharedData.PathOf($"awkward/{file}"), new Settings(), _notes);
        Assert.Contains(TableSummary.Brief(table), line => line.StartsWith(summary, StringComparison.Ordinal));

        using var progress = new ProgressLines(TextWriter.Null, "");
        Assert.InRange(HeldOut.Judge(table, new Recipe(), usesEveryFold: true, progress).Judgement.Auc, leastAuc, 1);
    }

    private LabelledTable Read(string file) =>
        TableReader.Read(SharedData.PathOf($"awkward/{file}.csv"), new Settings { Label = "churn" }, _notes);
}
