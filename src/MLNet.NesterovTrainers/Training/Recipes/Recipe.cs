using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// How a trainer's options lead from a family of objectives to one solution: which loss, which λ, and which columns.
/// </summary>
internal abstract class Recipe(TrainerSetup setup)
{
    public TrainerSetup Setup { get; } = setup;

    public NesterovTrainerOptions Options => Setup.Options;

    /// <summary>The most weights that a model may have.</summary>
    public int? Budget => Setup.Budget;

    /// <summary>
    /// The loss that the options fix, or null if it is automatic. A λ that is given belongs to the hinge.
    /// </summary>
    public NesterovLoss? FixedLoss =>
        Options.Loss ?? (IsStrengthGiven || Options.Method == NesterovMethod.Stochastic ? NesterovLoss.Hinge : null);

    /// <summary>
    /// The loss where the hinge cannot be tried first. Against the rest, each of many classes is rare and overlaps the
    /// others, which is where the hinge collapses. And an update would need the earlier rows to tell whether it does.
    /// </summary>
    public NesterovLoss LossWithoutFallback => FixedLoss ?? NesterovLoss.SquaredHinge;

    protected abstract bool IsStrengthGiven { get; }

    /// <summary>The strengths at one value of the λ that the trainer is about.</summary>
    public abstract Penalty StrengthsAt(float strength);

    /// <summary>The reverse of <see cref="StrengthsAt"/>.</summary>
    public abstract float StrengthOf(Penalty strengths);

    /// <summary>The strengths that are given, or else the defaults.</summary>
    public abstract Penalty StrengthsFor(DefaultStrengths defaults, FitContext context);

    /// <summary>The strengths that a search chose, if any did; or else those of <see cref="StrengthsFor"/>.</summary>
    public Penalty FinalStrengths(ObjectiveFamily family, FitContext context, float? searched) =>
        searched is float strength ? StrengthsAt(strength) : StrengthsFor(new DefaultStrengths(family), context);

    /// <summary>The values for a search to try, strongest first.</summary>
    public abstract float[] Candidates(ObjectiveFamily family, FitContext context);

    /// <summary>The objective on the columns that the model may use.</summary>
    public virtual ObjectiveFamily ChooseColumns(ObjectiveFamily family, FitContext context) => family;

    /// <summary>Solves an objective whose columns are chosen, given the strength that a search chose, if any.</summary>
    public virtual Solution Solve(ObjectiveFamily family, FitContext context, float? searched, LinearModel? start)
    {
        using var solver = new ObjectiveSolver(context, start);
        return solver.Solve(family.At(FinalStrengths(family, context, searched)));
    }
}
