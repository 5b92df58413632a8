using MLNet.NesterovTrainers.TestData;

namespace MLNet.NesterovTrainers.Benchmarks.Sections;

/// <summary>One of the ten texts, split at its first fold.</summary>
internal sealed record TextSet(string Name, LabelledText[] Train, LabelledText[] Test)
{
    private static readonly string[] Files =
    [
        "suite/text/trec6", "languages/thai", "suite/text/corefx_issues", "languages/russian", "suite/text/banking77",
        "sms-spam", "languages/chinese", "languages/german", "suite/text/movie_polarity", "suite/text/fine_foods",
    ];

    public bool IsBinary => Train.DistinctBy(row => row.Label).Count() == 2;

    /// <param name="names">The sets to read, or none for all.</param>
    public static TextSet[] Named(string[] names)
    {
        string[] known = [.. Files.Select(file => Path.GetFileName(file))];
        if (names.Except(known).FirstOrDefault() is string unknown)
        {
            throw new ArgumentException($"'{unknown}' is none of the texts: {string.Join(", ", known)}.");
        }

        return
        [
            .. from file in Files
               let name = Path.GetFileName(file)
               where names.Length == 0 || names.Contains(name)
               select FirstFold(name, SharedData.ReadTexts($"{file}.tsv")),
        ];
    }

    /// <summary>The training rows alone, split again, so that settings can be chosen without the test rows.</summary>
    public TextSet ForValidation() => FirstFold(Name, Train);

    private static TextSet FirstFold(string name, LabelledText[] rows)
    {
        (LabelledText[] train, LabelledText[] test) = Suite.Deal(rows, row => row.Label).First();
        return new TextSet(name, train, test);
    }
}
