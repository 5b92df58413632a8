using System.CommandLine;

namespace MLNet.NesterovTrainers.Tool;

/// <summary>The options of train that say how to learn.</summary>
internal sealed class RecipeOptions
{
    private readonly Option<double?> _threshold = Arguments.Number(
        "--threshold", "P", "Predict the positive class above this probability.", "a number from 0 to 1", IsShare);

    private readonly Option<double?> _costOfMiss = Arguments.Number(
        "--cost-of-miss",
        "C",
        "Set the threshold from how many false alarms are as bad as one miss.",
        "a number above 0",
        cost => cost > 0 && double.IsFinite(cost));

    private readonly Option<string[]> _rising =
        ColumnOptions.Names("--rising", "Columns of which more never makes the positive class less likely.");

    private readonly Option<string[]> _falling =
        ColumnOptions.Names("--falling", "Columns of which more never makes it more likely.");

    private readonly Option<bool> _noPairs = Arguments.Flag("--no-pairs", "Do not search for pairs of columns.");

    private readonly Option<double?> _budget = Arguments.Count("--budget", 1, "The most weights, for each class.");

    private readonly Option<TrainerKind?> _trainer =
        Arguments.Choice<TrainerKind>("--trainer", "srsg, the default, gives few weights. psg is the linear SVM.");

    private readonly Option<NesterovMethod?> _method = Arguments.Choice<NesterovMethod>(
        "--method", "certified, the default, proves how near the optimum it is. The others are the paper's.");

    private readonly Option<LossName?> _loss = Arguments.Choice<LossName>("--loss", "The hinge loss, or its square.");

    private readonly Option<double?> _l1 = Strength("--l1", "The strength of the penalty that leaves fewer weights.");

    private readonly Option<double?> _l2 = Strength("--l2", "The strength of the penalty that keeps weights small.");

    private readonly Option<double?> _passes = Arguments.Count("--passes", 1, "The most passes over the rows.");

    private readonly Option<double?> _tolerance = Arguments.Number(
        "--tolerance", "X", "Stop this near the optimum. By default, 0.01.", "a number from 0 to under 1", IsUnderOne);

    private readonly Option<bool> _standardize =
        Arguments.Flag("--standardize", "Penalise each feature in its own units. For an unscaled LIBSVM file.");

    private enum LossName
    {
        Hinge,
        Squared,
    }

    public Option[] All =>
    [
        _threshold, _costOfMiss, _rising, _falling, _noPairs, _budget, _trainer, _method, _loss, _l1, _l2, _passes,
        _tolerance, _standardize,
    ];

    public double? CostOfMissOf(ParseResult result) => result.GetValue(_costOfMiss);

    public Recipe RecipeOf(ParseResult result)
    {
        var recipe = new Recipe
        {
            Trainer = result.GetValue(_trainer) ?? TrainerKind.Srsg,
            Method = result.GetValue(_method) ?? NesterovMethod.Certified,
            Loss = result.GetValue(_loss) switch
            {
                LossName.Hinge => NesterovLoss.Hinge,
                LossName.Squared => NesterovLoss.SquaredHinge,
                _ => null,
            },
            L1 = (float?)result.GetValue(_l1),
            L2 = (float?)result.GetValue(_l2),
            Budget = (int?)result.GetValue(_budget),
            Passes = (int?)result.GetValue(_passes),
            Tolerance = result.GetValue(_tolerance),
            Standardizes = result.GetValue(_standardize),
            SearchesForPairs = !result.GetValue(_noPairs),
            Rising = result.GetValue(_rising) ?? [],
            Falling = result.GetValue(_falling) ?? [],

            // At a probability p, a miss costs p · C on average, and a false alarm 1 − p. They are equal here.
            Threshold = result.GetValue(_threshold) ?? 1 / (1 + CostOfMissOf(result)),
        };
        string? conflict = recipe switch
        {
            _ when result.GetValue(_threshold) is not null && CostOfMissOf(result) is not null =>
                "Give --threshold or --cost-of-miss, but not both.",
            { Trainer: TrainerKind.Psg, L1: not null } => "--l1 is for --trainer srsg. Give psg --l2 or --budget.",
            { Budget: not null, Method: not NesterovMethod.Certified } => "--budget needs --method certified.",
            _ => null,
        };
        return conflict is null ? recipe : throw new FormatException(conflict);
    }

    private static Option<double?> Strength(string name, string description) =>
        Arguments.Number(name, "X", description, "a number from 0 on", number => number is >= 0 and <= float.MaxValue);

    private static bool IsShare(double number) => number is >= 0 and <= 1;

    private static bool IsUnderOne(double number) => number is >= 0 and < 1;
}
