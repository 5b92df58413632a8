namespace MLNet.NesterovTrainers.Featurizing;

/// <summary>Terms of one axis. The basis functions are its bins.</summary>
internal sealed class CurveBlock(Axis axis, BinnedTerm[] terms)
    : TermBlock([.. terms.Select(term => term.Term)], [.. terms.Select(term => term.Values)])
{
    private double[] _curvatures = [];

    public Axis Axis => axis;

    /// <summary>A bound on the standard deviation of what the block adds to the score.</summary>
    public double Importance()
    {
        double total = _curvatures.Sum();
        double importance = 0;
        for (int k = 0; k < terms.Length; k++)
        {
            if (Weights[k] != 0)
            {
                double mean = terms[k].Dot(_curvatures) / total;
                importance += Math.Abs(Weights[k]) * Math.Sqrt(Math.Max(0, mean * (1 - mean)));
            }
        }

        return importance;
    }

    protected override double[] MeasureCurvature(Residuals residuals) =>
        _curvatures = axis.Histogram(residuals.Curvatures, residuals.TotalCurvature);

    protected override double[] SumResiduals(Residuals residuals) => axis.Histogram(residuals.Values, residuals.Total);

    protected override double[] TimesCurvature(double[] function)
    {
        double[] product = new double[function.Length];
        for (int bin = 0; bin < product.Length; bin++)
        {
            product[bin] = function[bin] * _curvatures[bin];
        }

        return product;
    }

    protected override void Step(Residuals residuals, double[] function) => residuals.Step(axis, function);
}
