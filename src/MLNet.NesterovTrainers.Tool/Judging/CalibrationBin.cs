namespace MLNet.NesterovTrainers.Tool;

/// <summary>Rows with similar probabilities. If those are true, the observed share is near the expected one.</summary>
/// <param name="Weight">The sum of the rows' weights.</param>
/// <param name="Expected">The rows' mean probability.</param>
/// <param name="Observed">The share of the rows for which it came true.</param>
internal sealed record CalibrationBin(double Weight, double Expected, double Observed)
{
    /// <summary>
    /// Makes bins of about equal weight. Bins of equal width would put nearly all rows in one when a class is rare.
    /// </summary>
    /// <param name="claims">From the lowest probability on. A claim is never split between two bins.</param>
    /// <param name="mostBins">There are fewer if many rows have the same probability.</param>
    public static CalibrationBin[] AllOf(Claim[] claims, int mostBins)
    {
        double total = claims.Sum(claim => claim.Weight);
        List<Claim>[] bins = [.. Enumerable.Range(0, mostBins).Select(_ => new List<Claim>())];
        double before = 0;
        foreach (Claim claim in claims)
        {
            double middle = (before + (claim.Weight / 2)) / total;
            bins[Math.Min((int)(middle * mostBins), mostBins - 1)].Add(claim);
            before += claim.Weight;
        }

        return [.. bins.Where(bin => bin.Count > 0).Select(Of)];
    }

    private static CalibrationBin Of(List<Claim> claims)
    {
        double weight = claims.Sum(claim => claim.Weight);
        double expected = claims.Sum(claim => claim.Weight * claim.Probability);
        double observed = claims.Sum(claim => claim.True);
        return new CalibrationBin(weight, expected / weight, observed / weight);
    }
}
