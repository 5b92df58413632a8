namespace MLNet.NesterovTrainers.Tool.Tests;

/// <summary>
/// Model files that a released version wrote, and what it predicted with them. Never write one again: add another.
/// </summary>
public sealed class ModelFixtureTests
{
    [Theory]
    [InlineData(
        "table-0.5.0.json",
        "note;born;Label;autopay;fee\nplease cancel now;03/04/46;ZÜRICH;False;1.500\n",
        "yes,0.996292,note: cancel (+7.32),born = 1946-04-03 (-6.76)")]
    [InlineData(
        "table-0.5.0.json",
        "note;born;Label;autopay;fee\nthanks;03/04/95;NA;True;later\n",
        "no,0.000044,born = 1995-04-03 (+5.29),autopay = True (-4.08)")]
    [InlineData("lines-0.5.0.json", "my key, please\n", "access,0.995483,text: key (+4.24),")]
    [InlineData("libsvm-0.5.0.json", "0 0:1\n", "+1,0.959742,feature.0 = 1 (+4.23),")]
    public void AnEarlierModelStillPredictsTheSame(string fixture, string rows, string expected)
    {
        using var space = new Workspace();
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", fixture), space.ModelPath);
        Assert.Equal([expected], Workspace.Succeeded(space.Try("predict", rows, "--reasons 2")).Lines[1..]);
    }
}
