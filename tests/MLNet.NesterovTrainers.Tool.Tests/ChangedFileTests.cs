namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>Next month's file is written in another way. It is read rightly, or the tool says what it cannot tell.</summary>
public sealed class ChangedFileTests : IDisposable
{
    private readonly Workspace _space = new();

    public void Dispose() => _space.Dispose();

    [Theory]
    [InlineData("my refund\t101\nthe parcel\t102\n")]
    [InlineData("about my refund\tthanks\n")]
    [InlineData("id\tmessage\n1\tmy refund\n2\tthe parcel\n")]
    public void WhatIsNoLabelIsNotDroppedFromALineOfText(string text)
    {
        _space.Train(Samples.Messages());
        Workspace.AssertRefused("before its tab, which is no class", _space.Try("predict", text));
    }

    [Fact]
    public void AnIdMayStandBeforeATextOnceTheUserSaysSo()
    {
        _space.Train(Samples.Messages());
        Assert.Equal(["money", "post"], ClassesOf("id\tmessage\n1\tmy refund\n2\tthe parcel\n", "--header"));
        Assert.Equal(["money", "post"], ClassesOf("1\tmy refund\n2\tthe parcel\n", "--no-header"));
        Assert.Equal(["money", "post"], ClassesOf("new\tmy refund\nnew\tthe parcel\n"));

        string notes = Predict("kind\tmessage\nmoney\tmy refund\npost\tthe parcel\n").Errors;
        Assert.Contains("If that line is a header", notes, StringComparison.Ordinal);
    }

    [Fact]
    public void TwoDigitYearsLieWhereTheFullYearsOfTrainingDid()
    {
        _space.Train(Csv.Of("born,y", 132, i => $"13/03/{1940 + (i / 2)},{(i < 60 ? "old" : "young")}"));
        Assert.Equal(["old", "young"], ClassesOf("born\n01/03/45\n01/03/09\n"));
    }

    [Fact]
    public void WholeNumbersInTrainingDoNotSettleTheMarkOfAnotherKindOfFile()
    {
        _space.Train(Csv.Of("x,y", 100, i => $"{i * 50},{(i < 40 ? "low" : "high")}"));
        Ran refused = _space.Try("predict", "id;x\n1;4.000\n");

        Workspace.AssertRefused("--decimal", refused);
        Assert.DoesNotContain("--lenient", refused.Errors, StringComparison.Ordinal);
        Assert.Equal(["high"], ClassesOf("id;x\n1;4.000\n", "--decimal comma"));
        Assert.Equal(["low"], ClassesOf("id,x\n1,4.000\n"));
    }

    [Theory]
    [InlineData("2800", true)]
    [InlineData("10115.0", true)]
    [InlineData("02800", false)]
    [InlineData("555", false)]
    public void ACodeThatWasRewrittenAsANumberGetsANote(string code, bool isNoted)
    {
        _space.Train(Csv.Of("zip,y", 40, i => i % 2 == 0 ? "02800,a" : "10115,b"));
        Assert.Equal(isNoted, Predict($"zip\n{code}\n").Errors.Contains("codes for numbers", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("id,x")]
    [InlineData("\"id\",\"x\"")]
    public void JoinedFilesMayEachHaveAByteOrderMark(string header)
    {
        _space.Train(Csv.Of("x,y", 100, i => $"{i * 50},{(i < 40 ? "low" : "high")}"));
        Assert.Equal(["low", "high"], ClassesOf($"\uFEFF{header}\n1,0\n\uFEFF{header}\n2,4000\n"));
    }

    [Fact]
    public void LibSvmRowsNeedNoLabelsToBeScored()
    {
        _space.Train(Samples.Vectors());
        Assert.Equal(["+1", "-1", "-1"], ClassesOf("2:1 3:0.5\n\n4:0.5\n"));
        Workspace.AssertRefused("no labels", _space.Try("evaluate", "2:1 3:0.5\n"));
    }

    private Ran Predict(string text, string options = "") => Workspace.Succeeded(_space.Try("predict", text, options));

    private string[] ClassesOf(string text, string options = "") =>
        Array.ConvertAll(Predict(text, options).Lines[1..], line => line.Split(',')[0]);
}
