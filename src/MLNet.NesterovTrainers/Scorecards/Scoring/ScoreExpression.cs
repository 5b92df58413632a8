using System.Diagnostics;
using MLNet.NesterovTrainers.Kernels;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>A function of one score of a row, as a tree. The card evaluates it, and each export prints it.</summary>
internal abstract record ScoreExpression
{
    /// <param name="score">The only score, or that of one class.</param>
    /// <param name="highest">The highest of the row's scores.</param>
    public double ValueAt(double score, double highest) => this switch
    {
        Constant constant => constant.Value,
        OwnScore => score,
        HighestScore => highest,
        Arithmetic(var left, '+', var right) => left.ValueAt(score, highest) + right.ValueAt(score, highest),
        Arithmetic(var left, '-', var right) => left.ValueAt(score, highest) - right.ValueAt(score, highest),
        Arithmetic(var left, '*', var right) => left.ValueAt(score, highest) * right.ValueAt(score, highest),
        Arithmetic(var left, '/', var right) => left.ValueAt(score, highest) / right.ValueAt(score, highest),
        Exponential node => Math.Exp(node.Power.ValueAt(score, highest)),

        // The card uses the function that training fitted its probabilities with.
        Sigmoid node => Logistic.At(node.LogOdds.ValueAt(score, highest), target: 0).Probability,
        _ => throw new UnreachableException(),
    };

    public sealed record Constant(double Value) : ScoreExpression;

    public sealed record OwnScore : ScoreExpression;

    /// <summary>Only a card of many classes uses it.</summary>
    public sealed record HighestScore : ScoreExpression;

    /// <summary>The operator is one of + - * /, which C# and SQL both write like that.</summary>
    public sealed record Arithmetic(ScoreExpression Left, char Operator, ScoreExpression Right) : ScoreExpression;

    /// <summary>Outside a sigmoid the power must not be positive, because an overflow is an error in SQL.</summary>
    public sealed record Exponential(ScoreExpression Power) : ScoreExpression;

    public sealed record Sigmoid(ScoreExpression LogOdds) : ScoreExpression
    {
        /// <summary>The same function in simpler nodes, so that a format needs no sigmoid of its own.</summary>
        public ScoreExpression Expand()
        {
            var oddsAgainst = new Exponential(new Arithmetic(new Constant(0), '-', LogOdds));
            return new Arithmetic(new Constant(1), '/', new Arithmetic(new Constant(1), '+', oddsAgainst));
        }
    }
}
