namespace MLNet.NesterovTrainers.Tests.Solver;

/// <summary>A debugger prints a certificate, and so does an assertion that fails on a solution.</summary>
public class CertificateTextTests
{
    [Fact]
    public void ACertificatePrintsItsBracket() => Assert.Equal("0.25 to 0.5", new Certificate(0.5, 0.25).ToString());
}
