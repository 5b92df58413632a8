using Microsoft.ML.Runtime;
using MLNet.NesterovTrainers.Interop;
using MLNet.NesterovTrainers.Optimization;

namespace MLNet.NesterovTrainers.Training;

/// <summary>
/// A trainer's checked options, and how they lead from an objective to one solution: which loss, which λ, and which
/// columns.
/// </summary>
internal abstract class Recipe
{
    private readonly IHostEnvironment _environment;

    protected Recipe(IHostEnvironment environment, string name, NesterovTrainerOptions options, int? budget)
    {
        _environment = environment;
        Host = environment.Register(name);
        Options = options;
        Budget = budget;
        Settings = new SolverSettings
        {
            Method = options.Method,
            Tolerance = options.ConvergenceTolerance,
            MostPasses = options.MaximumNumberOfIterations,
            Seed = options.Seed ?? MLNetInternals.GetSeed(Host),
            Projects = this is PsgRecipe,
            BatchSize = options.BatchSize,
            StepScale = options.StepScale,
        };
    }

    public IHost Host { get; }

    public NesterovTrainerOptions Options { get; }

    public SolverSettings Settings { get; }

    /// <summary>The most weights that a model may have.</summary>
    public int? Budget { get; }

    public string TemporaryFolder => Options.TemporaryDirectory ?? MLNetInternals.GetTemporaryFolder(_environment);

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

    /// <summary>The values for a search to try, strongest first.</summary>
    public abstract float[] Candidates(ObjectiveFamily family, FitContext context);

    /// <summary>The objective on the columns that the model may use.</summary>
    public virtual ObjectiveFamily ChooseColumns(ObjectiveFamily family, FitContext context) => family;

    /// <summary>Solves an objective whose columns are chosen, given the strength that a search chose, if any.</summary>
    public virtual Solution Solve(ObjectiveFamily family, FitContext context, float? searched, LinearModel? start)
    {
        Penalty strengths = searched is float strength
            ? StrengthsAt(strength)
            : StrengthsFor(new DefaultStrengths(family), context);
        using var solver = new ObjectiveSolver(context, start);
        return solver.Solve(family.At(strengths));
    }

    /// <summary>
    /// Solves a binary objective with the loss that is fixed; or else with the hinge, unless that collapses.
    /// </summary>
    public Solution Train(ObjectiveFamily family, FitContext context, LinearModel? start)
    {
        ObjectiveFamily chosen = ChooseColumns(family, context);
        bool searches = Options.RegularizationSearch != RegularizationSearch.None;
        NesterovLoss loss = family.LossKind;

        // A search is costly and is made once, so one default fit tells its loss.
        if (FixedLoss is null && searches && DefaultFitCollapses(chosen, context))
        {
            Diagnosis.DescribeFallback(context.Log);
            loss = NesterovLoss.SquaredHinge;
        }

        float? searched = searches
            ? StrengthSearch.Choose(ClassObjectives.Binary(family with { LossKind = loss }), context)
            : null;
        Solution solution = Solve(chosen with { LossKind = loss }, context, searched, start);
        if (FixedLoss is null && solution.HasCollapsed)
        {
            Diagnosis.DescribeFallback(context.Log);
            return Solve(chosen with { LossKind = NesterovLoss.SquaredHinge }, context, searched, start);
        }

        return solution;
    }

    private bool DefaultFitCollapses(ObjectiveFamily hinge, FitContext context)
    {
        using var solver = new ObjectiveSolver(context);
        return solver.Solve(hinge.At(StrengthsFor(new DefaultStrengths(hinge), context))).HasCollapsed;
    }
}
