using System.Globalization;
using System.Text;
using Microsoft.Data.Analysis;

namespace TableClassification;

/// <summary>Typed input columns, and each row's class.</summary>
/// <param name="Inputs">The columns but the label. None is called "Label".</param>
/// <param name="LabelName">The label's name in the file.</param>
/// <param name="Labels">Each row's class.</param>
internal sealed record LabelledTable(DataFrameColumn[] Inputs, string LabelName, string[] Labels)
{
    public const int LeastPerClass = 5;

    /// <summary>From the rarest on. Of two classes, the first is the positive one.</summary>
    public string[] Classes { get; } = [.. Labels.GroupBy(label => label).OrderBy(same => same.Count()).ThenBy(same => same.Key, StringComparer.Ordinal).Select(same => same.Key)];

    public static LabelledTable Of(CsvFile file, Settings settings, List<string> notes)
    {
        CheckHeader(file);
        int label = FindLabel(file.Header, settings.Label);
        CsvRow[] unlabelled = Array.FindAll(file.Rows, row => Spelling.IsMissing(row.Cells[label]));
        if (unlabelled.Length > 0)
        {
            notes.Add($"Left out {unlabelled.Length} rows without a label, from line {unlabelled[0].Line}.");
            file = file with { Rows = [.. file.Rows.Except(unlabelled)] };
        }

        string[] labels = [.. new ColumnReader(file, settings).Read(label, "Label").Cast<object>().Select(value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "")];
        CheckClasses(file.Header[label], labels);

        // A class of very few rows cannot be in every fold, and is often a typing error.
        HashSet<string> rare = [.. labels.GroupBy(each => each).Where(same => same.Count() < LeastPerClass).Select(same => same.Key)];
        if (Array.FindIndex(labels, rare.Contains) is >= 0 and int firstRare)
        {
            notes.Add($"Left out {rare.Count} classes of fewer than {LeastPerClass} rows, such as '{labels[firstRare]}' on line {file.Rows[firstRare].Line}.");
            file = file with { Rows = [.. file.Rows.Where((_, i) => !rare.Contains(labels[i]))] };
            labels = Array.FindAll(labels, each => !rare.Contains(each));
        }

        var reader = new ColumnReader(file, settings);
        List<DataFrameColumn> inputs = [];
        foreach (int k in Enumerable.Range(0, file.Header.Length).Where(k => k != label))
        {
            DataFrameColumn column = reader.Read(k, file.Header[k] == "Label" ? "Label (input)" : file.Header[k]);
            if (NumbersTheRows(column))
            {
                notes.Add($"Left out column '{column.Name}', which numbers the rows.");
            }
            else
            {
                inputs.Add(column);
            }
        }

        if (inputs.Count == 0)
        {
            throw new FormatException("The file has no column to learn from.");
        }

        return new LabelledTable([.. inputs], file.Header[label], labels);
    }

    /// <summary>Made-up loans, as CSV text. The risk bends with age and debt, and the postcode does not matter.</summary>
    public static string Generate()
    {
        string[] jobs = ["clerk", "engineer", "nurse", "retired", "student"];
        double[] jobRisks = [0, -0.8, 0, 0, 1.2];
        var random = new Random(1);
        var text = new StringBuilder("age,income,debt share,job,customer since,postcode,defaulted\n");
        for (int i = 0; i < 5000; i++)
        {
            int age = random.Next(18, 80);
            double income = Math.Round(20 * Math.Exp(2 * random.NextDouble()));
            double debt = Math.Round(random.NextDouble(), 2);
            int job = random.Next(jobs.Length);
            int days = random.Next(3650);
            bool hidesIncome = random.Next(12) == 0;
            double risk = (Math.Max(0, 35 - age) / 6.0) + (Math.Max(0, age - 65) / 10.0) + (8 * Math.Max(0, debt - 0.55)) + jobRisks[job] + (days / 3000.0);
            risk += hidesIncome ? -2 : -3 - (1.2 * Math.Log(income / 50));
            string outcome = random.NextDouble() < 1 / (1 + Math.Exp(-risk)) ? "yes" : "no";
            string stated = hidesIncome ? "" : $"{income:F0}000";
            text.AppendLine(CultureInfo.InvariantCulture, $"{age},{stated},{debt},{jobs[job]},{new DateTime(2015, 1, 1).AddDays(days):yyyy-MM-dd},P{random.Next(8)},{outcome}");
        }

        return text.ToString();
    }

    /// <summary>The inputs and a column "Label": Boolean for two classes, and text for more.</summary>
    public DataFrame ToFrame()
    {
        DataFrameColumn label = Classes.Length == 2
            ? new BooleanDataFrameColumn("Label", Labels.Select(each => each == Classes[0]))
            : new StringDataFrameColumn("Label", Labels);
        return new DataFrame([.. Inputs, label]);
    }

    private static void CheckHeader(CsvFile file)
    {
        // The cells of a header are not found again below it, and few of them are numbers.
        int likeData = file.Header.Where((name, k) => Spelling.Number(name, decimalComma: name.Contains(',')) is not null || file.Rows.Any(row => row.Cells[k] == name)).Count();
        bool labelIsData = file.Rows.Any(row => row.Cells[^1] == file.Header[^1]);
        if (labelIsData && 2 * likeData > file.Header.Length)
        {
            throw new FormatException($"The first row looks like data, as '{file.Header[^1]}' occurs again below it. Add a header that names the columns.");
        }

        if (file.Header.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new FormatException($"Two columns are called '{twice.Key}'. Rename one.");
        }
    }

    private static int FindLabel(string[] header, string? name)
    {
        int index = name is null ? header.Length - 1 : Array.IndexOf(header, name);
        if (index < 0)
        {
            index = Array.FindIndex(header, each => each.Equals(name?.Normalize(NormalizationForm.FormKC), StringComparison.OrdinalIgnoreCase));
        }

        return index >= 0 ? index : throw new FormatException($"There is no column '{name}'. The columns are: {string.Join(", ", header)}.");
    }

    private static void CheckClasses(string name, string[] labels)
    {
        int[] sizes = [.. labels.GroupBy(label => label).Select(same => same.Count())];
        if (sizes.Count(size => size >= LeastPerClass) < 2 || sizes.Where(size => size < LeastPerClass).Sum() > labels.Length / 4)
        {
            throw new FormatException(
                $"Column '{name}' has {sizes.Length} values in {labels.Length} rows, but a label needs two or more classes of at least {LeastPerClass} rows each. Name the label with --label.");
        }
    }

    /// <summary>In a file that is sorted by its label, a row's number would give the answer away.</summary>
    private static bool NumbersTheRows(DataFrameColumn column) =>
        column is DoubleDataFrameColumn numbers && numbers.Zip(numbers.Skip(1)).Count(pair => pair.Second - pair.First == 1) >= 0.9 * numbers.Length;
}
