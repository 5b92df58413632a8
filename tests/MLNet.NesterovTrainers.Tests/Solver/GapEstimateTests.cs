using System.Numerics;
using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Tests.Solver;

/// <summary>The estimate that steers a round, against a bound that is worked out here.</summary>
public class GapEstimateTests
{
    [Theory]
    [InlineData(0.505, 0.5)]
    [InlineData(0.5, 0.505)]
    public void ItForeseesHowBalancingTheClassesMovesACorrelation(double positiveAlpha, double negativeAlpha)
    {
        // One column is 11 in the positive rows and 9 in the negative ones. Balanced, each class has an α of 0.5, so
        // u = 0.5·11 − 0.5·9 = 1. With λ₂ = 2, the hinge's bound is Σ pᵢαᵢ − u²/(2λ₂) = 0.75.
        var shape = PenaltyShape.Uniform(1, ColumnShape.Plain);
        var penalty = new Regularizer(Penalty.ElasticNet(0, 2), shape, BiasPenalty.Free);
        double alpha = positiveAlpha + negativeAlpha;
        var sums = new DualSums { Alpha = alpha, Dual = alpha, Imbalance = positiveAlpha - negativeAlpha };
        var estimate = new GapEstimate(default(Hinge), penalty, sums);

        Vector<double> u = OneColumn((11 * positiveAlpha) - (9 * negativeAlpha));
        estimate.Add(u, w: OneColumn(0.5), PenaltyVector.Of(penalty[0]), meanRow: OneColumn(10), noise: default);
        Assert.Equal(0.75, estimate.LowerBound, 1e-3);
    }

    private static Vector<double> OneColumn(double value) => Vector<double>.Zero.WithElement(0, value);
}
