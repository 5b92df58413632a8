using System.Globalization;

namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>Each column of a CSV file gets the type and the values that its writer meant.</summary>
public class CsvColumnTests
{
    private readonly List<string> _notes = [];

    [Theory]
    [InlineData(".")]
    [InlineData("..")]
    [InlineData("None")]
    [InlineData("#DIV/0!")]
    public void ARareMarkAmongNumbersIsMissingWithANote(string mark)
    {
        Assert.Equal([3, double.NaN, 5, double.NaN], Csv.ReadColumn<double>(["3", mark, "5", "?"], _notes));
        Csv.AssertOneNote($"10 cells such as '{mark}' on line 3 are read as missing", _notes);
    }

    [Theory]
    [InlineData("0000-00-00")]
    [InlineData("0000-00-00 00:00:00")]
    [InlineData("00/00/0000")]
    [InlineData("0001-01-01T00:00:00")]
    [InlineData("NaT")]
    public void AZeroDateIsMissing(string mark)
    {
        Assert.Equal([new DateTime(2021, 3, 4), default], Csv.ReadColumn<DateTime>(["2021-03-04", mark], _notes));
        Csv.AssertOneNote("20 cells", _notes);
    }

    [Theory]
    [InlineData("DE FR NA ?", "DE FR NA ")]
    [InlineData("EU APAC NA", "EU APAC NA")]
    [InlineData("Fe K Na NA", "Fe K Na ")]
    [InlineData("YES NO NA", "YES NO ")]
    [InlineData("Oslo Rome NA -", "Oslo Rome  ")]
    [InlineData("+ - ++", "+ - ++")]
    [InlineData("none some .", "none some .")]
    public void AMarkIsACategoryWhereItIsLikeTheOthers(string cells, string expected) =>
        Assert.Equal(expected.Split(' '), Csv.ReadColumn<string>(cells.Split(' '), _notes));

    [Fact]
    public void ACategoryKeepsTheSpellingOfTheFile()
    {
        string[] cells = ["64 m²", "two  spaces", "Zu\u0308rich", "a\u200Cb"];
        Assert.Equal(cells, Csv.ReadColumn<string>(cells, _notes));
        Assert.Empty(_notes);
    }

    [Theory]
    [InlineData("zürich")]
    [InlineData("Zu\u0308rich")]
    [InlineData("Zürich\u200B")]
    public void ARarerSpellingTakesTheCommonestWithANote(string rarer)
    {
        Assert.Equal(["Zürich", "Zürich", "Zürich"], Csv.ReadColumn<string>([rarer, "Zürich", "Zürich"], _notes));
        Csv.AssertOneNote($"'{rarer}' on line 2 takes 'Zürich'", _notes);
    }

    [Fact]
    public void EightDigitsAreDatesOnlyIfAllAre()
    {
        Assert.Equal([20210307, 20211307], Csv.ReadColumn<double>(["20210307", "20211307"], _notes));
        Assert.Equal([new DateTime(2021, 3, 7), default], Csv.ReadColumn<DateTime>(["20210307", ""], _notes));
        Csv.AssertOneNote("is read as dates", _notes);
    }

    [Theory]
    [InlineData("signup_date", 45000, 1)]
    [InlineData("CreatedAt", 45000, 1)]
    [InlineData("salary", 45000, 0)]
    [InlineData("day", 1, 0)]
    public void ASpreadsheetsCountOfDaysGetsANote(string name, int first, int notes)
    {
        Csv.Read(Csv.Of($"{name},y", 42, i => $"{first + (i % 7)},{i % 2}"), _notes);
        Assert.Equal(notes, _notes.Count(note => note.Contains("count of days", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("+", "-")]
    [InlineData("x", "-")]
    [InlineData("EU", "NA")]
    [InlineData("01", "02")]
    public void AClassMayLookLikeAMark(string rare, string common)
    {
        LabelledTable table = Csv.Read(Csv.Of("x,y", 30, i => $"{i % 4},{(i % 3 == 0 ? rare : common)}"), _notes);
        Assert.Equal([rare, common], table.Classes);
        Assert.Equal(30, table.Labels.Length);
    }

    [Theory]
    [InlineData("1,23,456.5", 123456.5)]
    [InlineData("12.5-", -12.5)]
    [InlineData("- 12.5", -12.5)]
    [InlineData("-inf", double.NegativeInfinity)]
    [InlineData("007", 7)]
    public void NumbersAreReadAsWritten(string cell, double expected) =>
        Assert.Equal([0.25, expected], Csv.ReadColumn<double>(["0.25", cell], _notes));

    [Theory]
    [InlineData("02800")]
    [InlineData("'02800")]
    public void ALeadingZeroMakesCodes(string code)
    {
        Assert.Equal(["75001", code, "0"], Csv.ReadColumn<string>(["75001", code, "0"], _notes));
        Csv.AssertOneNote("02800' on line 3 starts with a zero", _notes);
    }

    [Theory]
    [InlineData("07MAR2021", "2021-03-07")]
    [InlineData("7mar21", "2021-03-07")]
    [InlineData("07MAR2021:08:30:00", "2021-03-07 08:30")]
    [InlineData("07/Mar/2021", "2021-03-07")]
    [InlineData("March 7th, 2021", "2021-03-07")]
    [InlineData("7 Sept 2021", "2021-09-07")]
    [InlineData("20210307T083000Z", "2021-03-07 08:30")]
    [InlineData("2021-03", "2021-03-01")]
    [InlineData("2021/3", "2021-03-01")]
    [InlineData("2021M03", "2021-03-01")]
    [InlineData("03/2021", "2021-03-01")]
    [InlineData("March 2021", "2021-03-01")]
    [InlineData("Mar-21", "2021-03-01")]
    [InlineData("2021-Q3", "2021-07-01")]
    [InlineData("Q4 2021", "2021-10-01")]
    public void DatesAreReadAsWritten(string cell, string expected) =>
        Assert.Equal(
            [DateTime.Parse(expected, CultureInfo.InvariantCulture)], Csv.ReadColumn<DateTime>([cell], _notes));

    [Theory]
    [InlineData("1-5 6-10")]
    [InlineData("may june")]
    [InlineData("1000-10 4711-11")]
    [InlineData("Mark-12 Junior-10")]
    public void WhatIsNoDateStaysText(string cells) =>
        Assert.Equal(cells.Split(' '), Csv.ReadColumn<string>(cells.Split(' '), _notes));

    [Theory]
    [InlineData(1940, 1999, "MM/dd/yy")]
    [InlineData(1925, 2005, "dd.MM.yy")]
    [InlineData(1995, 2030, "dd-MMM-yy")]
    [InlineData(2019, 2024, "ddMMMyy")]
    public void TwoDigitYearsFormOneRange(int first, int last, string format)
    {
        DateTime[] dates = [.. Enumerable.Range(first, last - first + 1).Select(year => new DateTime(year, 2, 20))];
        string[] cells = Array.ConvertAll(dates, date => date.ToString(format, CultureInfo.InvariantCulture));
        Assert.Equal(dates, Csv.ReadColumn<DateTime>(cells, _notes));
        Csv.AssertOneNote($"read as {first} to {last}", _notes);
    }

    [Fact]
    public void FullYearsShowTheCenturyOfShortOnes() =>
        Assert.Equal([1931, 1935], Csv.ReadColumn<DateTime>(["2/20/1931", "2/20/35"], _notes).Select(day => day.Year));

    [Fact]
    public void TheYearComesFirstWhenAsked() => Assert.Equal(
        [new DateTime(2021, 3, 7)],
        Csv.ReadColumn<DateTime>(["21-03-07"], _notes, new Settings { DateOrder = DateOrder.Ymd }));

    [Theory]
    [InlineData("1|2|3+|4", "looks like numbers, but is read as categories, because '3+' on line 4")]
    [InlineData("2021-01-05|soon|2021-02-07", "looks like dates, but is read as categories, because 'soon' on line 3")]
    [InlineData("13/01/2021|01/13/2021", "looks like dates")]
    [InlineData("Oslo|Rome|Oslo.", "'Oslo.' and 'Oslo' are read as two categories")]
    public void ANearMissNamesACell(string cells, string expected)
    {
        Csv.ReadColumn<string>(cells.Split('|'), _notes);
        Csv.AssertOneNote(expected, _notes);
    }

    [Theory]
    [InlineData(" kg", "looks like numbers")]
    [InlineData(" août 2021", "looks like dates")]
    public void ManyCellsInAnUnknownSpellingGetANote(string suffix, string expected)
    {
        Csv.ReadColumn<string>([.. Enumerable.Range(1, 25).Select(number => $"{number}{suffix}")], _notes);
        Csv.AssertOneNote(expected, _notes);
    }

    [Theory]
    [InlineData("5%", "0.05")]
    [InlineData("$5", "€5")]
    public void MixedSignsGetANote(string one, string other)
    {
        Csv.ReadColumn<double>([one, other], _notes);
        Csv.AssertOneNote($"both '{one}' on line 2 and '{other}' on line 3", _notes);
    }
}
