namespace TextClassification;

internal sealed record Message(string Label, string Text);

/// <summary>Texts of two or more classes, which are listed from the rarest on.</summary>
internal sealed record Corpus(Message[] Messages, string[] Classes, string Description)
{
    public const int LeastPerClass = 5;

    /// <summary>Reads lines of a label, a tab and a text. Labels that differ only in case or Unicode spelling are one. Lines without a label, and a header, are left out and counted.</summary>
    public static Corpus Read(string path, string? encoding = null)
    {
        List<Row> rows = [];
        List<int> leftOut = [];
        foreach ((string line, int number) in TextFile.JoinQuotedCells(TextFile.ReadLines(path, encoding)))
        {
            if (line.Split('\t', 2) is [var label, var text] && !string.IsNullOrWhiteSpace(label))
            {
                rows.Add(new Row(number, Clean(label).Trim().Trim('"'), Clean(text)));
            }
            else if (!string.IsNullOrWhiteSpace(line))
            {
                leftOut.Add(number);
            }
        }

        // A first line whose label never comes again is a header, or else a class that nothing could be learned about.
        string note = leftOut.Count == 0 ? "" : $" Left out {leftOut.Count} without a label and a tab, from line {leftOut[0]}.";
        if (rows.Count > 2 && rows.Count(row => row.Label.Equals(rows[0].Label, StringComparison.OrdinalIgnoreCase)) == 1)
        {
            note += $" Left out line {rows[0].Line} as a header.";
            rows.RemoveAt(0);
        }

        IGrouping<string, Row>[] classes = rows.GroupBy(row => row.Label, StringComparer.OrdinalIgnoreCase).OrderBy(group => group.Count()).ToArray();
        string? fault = FaultOf(classes, rows.Count);
        if (fault is not null)
        {
            throw new FormatException($"{path}: {fault}.");
        }

        if (classes.Count(group => group.Count() < LeastPerClass) is > 0 and var rare)
        {
            note += $" {rare} labels have fewer than {LeastPerClass} lines, such as '{classes[0].Key}' on line {classes[0].First().Line}.";
        }

        Message[] messages = [.. classes.SelectMany(group => group.Select(row => (row.Line, Message: new Message(group.Key, row.Text)))).OrderBy(row => row.Line).Select(row => row.Message)];
        return new Corpus(messages, [.. classes.Select(group => group.Key)], $"{messages.Length:N0} texts of {classes.Length} classes from {path}.{note}");
    }

    /// <summary>Made-up reviews: filler, a few words that mostly agree with the label, and one wrong label in thirty.</summary>
    public static Corpus Generate()
    {
        const int Count = 2000;
        string[] praise = ["excellent", "sturdy", "delighted", "reliable", "quiet", "bargain", "recommend", "perfect"];
        string[] complaint = ["broken", "refund", "flimsy", "late", "useless", "leaks", "noisy", "disappointed"];
        string[] filler = "the a this my it was is and after with for one week day kettle lamp chair box order colour size cable handle kitchen arrived bought used looks".Split(' ');
        var random = new Random(1);

        // Earlier words are commoner, so that each further weight gains less.
        IEnumerable<string> Draw(string[] list, int count) => Enumerable.Range(0, count).Select(_ => list[random.Next(1 + random.Next(list.Length))]);

        Message Next()
        {
            bool complains = random.Next(3) == 0;
            int agreeing = random.Next(1, 5);
            string[] words = [.. random.GetItems(filler, 10), .. Draw(complains ? complaint : praise, agreeing), .. Draw(complains ? praise : complaint, random.Next(agreeing))];
            random.Shuffle(words);
            return new Message(complains != (random.Next(30) == 0) ? "complaint" : "praise", string.Join(' ', words));
        }

        return new Corpus([.. Enumerable.Range(0, Count).Select(_ => Next())], ["complaint", "praise"], $"{Count:N0} generated reviews. Pass a file of 'label, tab, text' lines to use your own.");
    }

    /// <summary>
    /// Gives each letter one Unicode spelling. Control characters become spaces, because a terminal would obey them.
    /// </summary>
    private static string Clean(string text) => string.Concat(text.Select(c => char.IsWhiteSpace(c) || char.IsControl(c) || c == '\uFFFE' ? ' ' : c)).Normalize();

    private static string? FaultOf(IGrouping<string, Row>[] classes, int rows)
    {
        if (classes.Length == 0)
        {
            return "no line has a label, a tab and a text";
        }

        if (classes.Length == 1)
        {
            return $"every line has the label '{classes[0].Key}', and two labels are needed";
        }

        // A few stray lines beside two large classes are not enough.
        int once = classes.Count(group => group.Count() == 1);
        if (2 * once > classes.Length && 10 * once > rows)
        {
            return $"{once:N0} of the {classes.Length:N0} labels occur only once, so the columns may be swapped. The label comes first, before the tab";
        }

        if (classes.Count(group => group.Count(row => row.Text.Any(char.IsLetterOrDigit)) >= LeastPerClass) < 2)
        {
            return $"two labels need at least {LeastPerClass} lines each with a word in their text. The label comes first, before the tab";
        }

        return null;
    }

    private sealed record Row(int Line, string Label, string Text);
}
