using MLNet.NesterovTrainers.Optimization;
using MLNet.NesterovTrainers.Platform;

namespace MLNet.NesterovTrainers;

/// <summary>Gives a subgradient of a convex function at a point, or an unbiased estimate of one.</summary>
/// <param name="point">The extrapolated point. It may lie outside the constraint set.</param>
/// <param name="subgradient">Receives the subgradient. It arrives filled with zeros.</param>
public delegate void Subgradient(ReadOnlySpan<double> point, Span<double> subgradient);

/// <summary>
/// Minimises f(w) + penalty(w) over a convex set by subgradient steps with Nesterov's extrapolation.
/// Stop after any step: <see cref="Current"/>, the last iterate, is the answer. Not thread-safe.
/// </summary>
public sealed class NesterovOptimizer
{
    private readonly Subgradient _subgradient;
    private readonly Penalty _penalty;
    private readonly ConstraintSet _constraint;
    private readonly double[] _velocity;
    private readonly double[] _gradient;
    private readonly double[] _current;
    private readonly double[] _scratch;
    private StepSequence _steps;

    /// <summary>Prepares to minimise from a starting point.</summary>
    /// <param name="start">The first iterate. It is copied, and projected on the constraint set.</param>
    /// <param name="subgradient">Describes f. It is called once in each step.</param>
    /// <param name="schedule">The schedule that suits f.</param>
    /// <param name="penalty">The penalty; none by default.</param>
    /// <param name="constraint">The set; the whole space by default.</param>
    /// <exception cref="ArgumentException">The penalty has an L1 part and the constraint is <see cref="ConstraintSet.Custom"/>.</exception>
    public NesterovOptimizer(ReadOnlySpan<double> start, Subgradient subgradient, NesterovSchedule schedule, Penalty penalty = default, ConstraintSet? constraint = null)
    {
        ArgumentNullException.ThrowIfNull(subgradient);
        ArgumentNullException.ThrowIfNull(schedule);
        _constraint = constraint ?? ConstraintSet.None;
        if (penalty.L1Regularization > 0 && !_constraint.FollowsThreshold)
        {
            throw new ArgumentException(
                "A custom projection cannot give the exact step for an L1 penalty. Use a built-in constraint, or add the penalty's subgradient to your function.",
                nameof(constraint));
        }

        if (start.IsEmpty || !IsFinite(start) || start.Length != (_constraint.Dimension ?? start.Length))
        {
            throw new ArgumentException($"The start must have {_constraint.Dimension?.ToString(provider: null) ?? "one or more"} coordinates, all finite.", nameof(start));
        }

        _subgradient = subgradient;
        _penalty = penalty;
        _steps = new StepSequence(schedule);
        _current = start.ToArray();
        _velocity = new double[start.Length];
        _gradient = new double[start.Length];
        _scratch = new double[start.Length];
        _constraint.Project(_current);
    }

    /// <summary>The last iterate. The next step overwrites it.</summary>
    public ReadOnlySpan<double> Current => _current;

    /// <summary>The number of steps taken.</summary>
    public long StepCount => _steps.Count;

    /// <summary>Takes steps. If the subgradient callback throws, the optimiser stays at the step before.</summary>
    /// <param name="count">How many.</param>
    /// <param name="cancellationToken">Checked before each step.</param>
    /// <exception cref="InvalidOperationException">A subgradient was NaN or infinite.</exception>
    public void Step(long count = 1, CancellationToken cancellationToken = default)
    {
        for (Require.AtLeast(count, 0); count > 0; count--)
        {
            cancellationToken.ThrowIfCancellationRequested();
            StepSequence steps = _steps;
            NesterovStep step = steps.Next();
            Evaluate(step);
            step.Advance(_current, _velocity, _gradient, ridge: 0, _penalty);
            _steps = steps;
            Project();
        }
    }

    private static bool IsFinite(ReadOnlySpan<double> values)
    {
        bool finite = true;
        foreach (double value in values)
        {
            finite &= double.IsFinite(value);
        }

        return finite;
    }

    private void Evaluate(NesterovStep step)
    {
        for (int j = 0; j < _scratch.Length; j++)
        {
            _scratch[j] = step.Extrapolate(_current[j], _velocity[j]);
        }

        Array.Clear(_gradient);
        _subgradient(_scratch, _gradient);
        if (!IsFinite(_gradient))
        {
            throw new InvalidOperationException(
                $"The subgradient of step {StepCount + 1} is NaN or infinite. If the iterates grew without bound, take smaller steps or add a constraint.");
        }
    }

    private void Project()
    {
        if (_constraint == ConstraintSet.None)
        {
            return;
        }

        _current.CopyTo(_scratch, 0);
        _constraint.Project(_current);
        for (int j = 0; j < _current.Length; j++)
        {
            _velocity[j] += _current[j] - _scratch[j];
        }
    }
}
