namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>The table example's command line, from the arguments to the table.</summary>
public class CsvOptionTests
{
    private static readonly string Text = Csv.Of(
        "id,zip,\"size, m\",grade,y", 30, i => $"{i},0{i % 4},{i % 5},{(i % 7 == 6 ? "top" : i % 7)},{i * i % 3}");

    [Fact]
    public void EveryOptionReachesTheSettings()
    {
        StudyRequest request = RequestOf(
            "--label @y --ignore a,b my.csv --ignore c --categories d --numbers e --encoding gbk --decimal comma "
            + "--dates dmy --no-pairs --describe");
        var expected = new Settings
        {
            File = "my.csv",
            Label = "@y",
            Ignore = ["a,b", "c"],
            Categories = ["d"],
            Numbers = ["e"],
            Encoding = "gbk",
            DecimalMark = DecimalMark.Comma,
            DateOrder = DateOrder.Dmy,
        };
        Assert.Equivalent(new StudyRequest(expected, SearchesForPairs: false, Describe: true), request, strict: true);
        Assert.Equivalent(
            new StudyRequest(new(), SearchesForPairs: true, Describe: false), RequestOf(""), strict: true);
    }

    [Theory]
    [InlineData("--lable", "--lable")]
    [InlineData("a.csv b.csv", "b.csv")]
    [InlineData("a.csv --dates dym", "dym")]
    [InlineData("a.csv --ignore", "--ignore")]
    public void AMistakeInTheArgumentsIsNamed(string arguments, string expected)
    {
        using var errors = new StringWriter();
        Assert.Equal(2, CommandLine.Run(arguments.Split(' '), _ => 0, TextWriter.Null, errors));
        Assert.Contains(expected, errors.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void TheOptionsOverruleWhatIsInferred()
    {
        var settings = new Settings { Numbers = ["ID, zip", "grade"], Categories = ["size, m"] };
        List<string> notes = [];
        Assert.Equal([6.0, 2.0, "1", double.NaN], Csv.Read(Text, notes, settings).Inputs.Select(column => column[6]));
        Csv.AssertOneNote("4 cells such as 'top' on line 8 are read as missing", notes);
    }

    [Fact]
    public void AColumnThatIsNamedGetsNoNote()
    {
        List<string> notes = [];
        LabelledTable table = Csv.Read(Text, notes, new Settings { Ignore = ["id,zip"], Categories = ["grade"] });
        Assert.Equal(["size, m", "grade"], table.Inputs.Select(column => column.Name));
        Assert.Empty(notes);
    }

    [Fact]
    public void AnIgnoredColumnCannotStopTheReading()
    {
        string text = Csv.Of("a,a,x,y", 30, i => $"01/02/2024,1,{i % 7},{i % 2}");
        Assert.Equal("x", Assert.Single(Csv.Read(text, [], new Settings { Ignore = ["a"] }).Inputs).Name);
    }

    [Theory]
    [InlineData("--ignore zap", "no column 'zap'. The columns are: id, zip")]
    [InlineData("--ignore y", "'y' is the label")]
    [InlineData("--ignore zip --numbers ZIP", "'zip' is named in two")]
    public void OptionsThatDoNotFitTheFileAreRefused(string arguments, string expected) =>
        Assert.Contains(expected, Csv.Refusal(Text, Parse(arguments)), StringComparison.Ordinal);

    [Fact]
    public void NumbersThatAreNoneAreRefused() => Assert.Contains(
        "holds none: it has 'Oslo' on line 2",
        Csv.Refusal(Csv.OfColumn("Oslo", "Rome"), Parse("--numbers x")),
        StringComparison.Ordinal);

    private static Settings Parse(string arguments) => RequestOf(arguments).Reading;

    private static StudyRequest RequestOf(string arguments)
    {
        StudyRequest? parsed = null;
        int Keep(StudyRequest request)
        {
            parsed = request;
            return 0;
        }

        string[] words = arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(0, CommandLine.Run(words, Keep, TextWriter.Null, TextWriter.Null));
        return Assert.IsType<StudyRequest>(parsed);
    }
}
