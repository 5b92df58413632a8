using MLNet.NesterovTrainers.Kernels;

namespace MLNet.NesterovTrainers.Scorecards;

/// <summary>A function of one score of a row, as a tree. The card evaluates it, and each export prints it.</summary>
internal abstract record ScoreExpression
{
    /// <param name="score">The only score, or that of one class.</param>
    /// <param name="highest">The highest of the row's scores.</param>
    public abstract double ValueAt(double score, double highest);

    public sealed record Constant(double Value) : ScoreExpression
    {
        public override double ValueAt(double score, double highest) => Value;
    }

    public sealed record OwnScore : ScoreExpression
    {
        public override double ValueAt(double score, double highest) => score;
    }

    /// <summary>Only a card of many classes uses it.</summary>
    public sealed record HighestScore : ScoreExpression
    {
        public override double ValueAt(double score, double highest) => highest;
    }

    /// <summary>The operator is one of + - * /, which C# and SQL both write like that.</summary>
    public sealed record Arithmetic(ScoreExpression Left, char Operator, ScoreExpression Right) : ScoreExpression
    {
        public override double ValueAt(double score, double highest)
        {
            double left = Left.ValueAt(score, highest);
            double right = Right.ValueAt(score, highest);
            return Operator switch
            {
                '+' => left + right,
                '-' => left - right,
                '*' => left * right,
                '/' => left / right,
                _ => throw new InvalidOperationException($"'{Operator}' is not an operator."),
            };
        }
    }

    /// <summary>Outside a sigmoid the power must not be positive, because an overflow is an error in SQL.</summary>
    public sealed record Exponential(ScoreExpression Power) : ScoreExpression
    {
        public override double ValueAt(double score, double highest) => Math.Exp(Power.ValueAt(score, highest));
    }

    public sealed record Sigmoid(ScoreExpression LogOdds) : ScoreExpression
    {
        /// <summary>The same function in simpler nodes, so that a format needs no sigmoid of its own.</summary>
        public ScoreExpression Expanded
        {
            get
            {
                var one = new Constant(1);
                var oddsAgainst = new Exponential(new Arithmetic(new Constant(0), '-', LogOdds));
                return new Arithmetic(one, '/', new Arithmetic(one, '+', oddsAgainst));
            }
        }

        // The card uses the function that training fitted its probabilities with.
        public override double ValueAt(double score, double highest) =>
            Logistic.At(LogOdds.ValueAt(score, highest), target: 0).Probability;
    }
}
