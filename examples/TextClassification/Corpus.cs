namespace TextClassification;

internal sealed record Message(bool Label, string Text);

/// <summary>Texts of two classes. The rarer class is the positive one.</summary>
internal sealed record Corpus(Message[] Messages, string Positive, string Negative, string Description)
{
    public const int LeastPerClass = 5;

    /// <summary>Reads lines of a label, a tab and a text. Lines without a tab, and a header, are left out and counted.</summary>
    public static Corpus Read(string path)
    {
        List<(int Line, string Label, string Text)> rows = [];
        List<int> leftOut = [];
        int number = 0;
        foreach (string line in File.ReadLines(path))
        {
            number++;
            if (line.Split('\t', 2) is [var label, var text] && !string.IsNullOrWhiteSpace(label))
            {
                rows.Add((number, label.Trim().Trim('"'), text));
            }
            else if (!string.IsNullOrWhiteSpace(line))
            {
                leftOut.Add(number);
            }
        }

        if (rows.Count > 2 && rows.Count(row => row.Label == rows[0].Label) == 1 && rows.DistinctBy(row => row.Label).Count() == 3)
        {
            leftOut.Add(rows[0].Line);
            rows.RemoveAt(0);
        }

        (string Label, int Count, int Line)[] classes = [.. rows.GroupBy(row => row.Label).Select(group => (group.Key, group.Count(row => row.Text.Any(char.IsLetterOrDigit)), group.First().Line))];
        string? fault = classes.Length == 0 ? "no line has a label, a tab and a text"
            : classes.Length == 1 ? $"every line has the label '{classes[0].Label}', and two labels are needed"
            : classes.Length > 2 ? $"line {classes[2].Line} has a third label, '{classes[2].Label}', after '{classes[0].Label}' and '{classes[1].Label}'. Only two are allowed, before the first tab"
            : classes.Min(entry => entry.Count) < LeastPerClass ? $"each label needs at least {LeastPerClass} lines with a word in their text"
            : null;
        if (fault is not null)
        {
            throw new FormatException($"{path}: {fault}.");
        }

        string[] names = [.. classes.OrderBy(entry => entry.Count).Select(entry => entry.Label)];
        string note = leftOut.Count == 0 ? "" : $" Left out {leftOut.Count} without a label and a tab, from line {leftOut.Min()}.";
        return new Corpus([.. rows.Select(row => new Message(row.Label == names[0], row.Text))], names[0], names[1], $"{rows.Count:N0} texts from {path}.{note}");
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
            return new Message(complains != (random.Next(30) == 0), string.Join(' ', words));
        }

        return new Corpus([.. Enumerable.Range(0, Count).Select(_ => Next())], "complaint", "praise", $"{Count:N0} generated reviews. Pass a file of 'label, tab, text' lines to use your own.");
    }
}
