namespace MLNet.NesterovTrainers.Optimization.Certified;

/// <summary>
/// The numbers behind the certified solver's choices between kinds of round, rows and columns. Those that concern one
/// class alone are in that class. None can make a report false, since only a <see cref="GapEvaluation"/> is reported.
/// docs/method.md lists the heuristics.
/// </summary>
internal static class Tuning
{
    // The start.

    /// <summary>
    /// A sample is one row in this many: large enough to place the margin, and cheap beside one sweep of all rows.
    /// </summary>
    public const int SampleOneIn = 8;

    /// <summary>
    /// A smaller sample is too noisy to help. Ten times as many rows are enough for any sparse model.
    /// </summary>
    public const int LeastSample = 2000;

    /// <summary>
    /// A sample with fewer rows than this for each column overfits, and misplaces the margin. A sparse model needs half
    /// as many.
    /// </summary>
    public const int SampleRowsPerColumn = 15;

    /// <summary>
    /// A start's own error is about this, so a sample is solved only to a quarter of it, and rows this near its margin
    /// may be on either side.
    /// </summary>
    public const double StartError = 0.02;

    /// <summary>A sample that only picks the columns for Newton steps needs this many rows, and one a column.</summary>
    public const int LeastSampleForColumns = 300;

    /// <summary>A sample that is solved more loosely than this misplaces the margin.</summary>
    public const double LoosestSampleTolerance = 0.1;

    /// <summary>
    /// A sample overfits under a λ₁ that is far below the noise of its correlations. So its λ₁ is raised to this share
    /// of that noise, but at most to what gives it the same penalty beside the sum of its losses.
    /// </summary>
    public const double SampleNoiseShare = 0.1;

    // The working set.

    /// <summary>
    /// The share of rows at a bound that a round takes is this multiple of the root of the relative gap: F is about
    /// quadratic in the margins.
    /// </summary>
    public const double BandWidth = 1.4;

    /// <summary>The band grows by this after each round that rows outside it spoilt.</summary>
    public const double Widening = 1.5;

    /// <summary>A column is a candidate from this share of its l1 on, because u moves during a round.</summary>
    public const double LeastPriority = 0.75;

    /// <summary>
    /// A round takes this many candidates, or two for each weight, so that a model can triple in a round.
    /// </summary>
    public const int LeastNewColumns = 200;

    /// <summary>Past this share of the rows or columns, leaving the rest out saves less than it costs.</summary>
    public const double MostShare = 0.65;

    /// <summary>
    /// While columns left out are over their limit by some fraction, a round is solved only to this multiple of it.
    /// </summary>
    public const double OutsideTolerance = 0.1;

    // The steps.

    /// <summary>
    /// λ₂ conditions the problem by itself while the mean squared length of a row is within this multiple of nλ₂.
    /// </summary>
    public const double PlainCondition = 3;

    /// <summary>
    /// There the bias has this share of each qᵢ: more slows the weights, and less lets the classes' α drift apart.
    /// </summary>
    public const double PlainBiasShare = 0.05;

    /// <summary>The first c: one sweep can then about solve a step.</summary>
    public const double FirstScale = 1.5;

    /// <summary>
    /// A gentle start takes this share of c at first, and multiplies it by the second after each step.
    /// </summary>
    public const double GentleShare = 0.02, GentleGrowth = 3;

    /// <summary>The limits of c. At the largest, a column outweighs all others in every row.</summary>
    public const double SmallestScale = 1e-3, LargestScale = 1e14;

    /// <summary>c changes once in this many steps, because one step's gaps are noisy.</summary>
    public const int StepsPerAdaptation = 4;

    /// <summary>
    /// c stays while the columns' and the rows' parts of the gap are within this logarithm of each other.
    /// </summary>
    public const double DeadBand = 1.5;

    /// <summary>
    /// Where the moving rows' α are small, as on nearly separable data, c is at least this over their mean.
    /// </summary>
    public const double LeastScaleTimesAlpha = 0.5;

    /// <summary>More momentum than this amplifies the error of inexact steps.</summary>
    public const double MostMomentum = 0.9;

    /// <summary>
    /// A row at a bound is shrunk beyond this multiple of the mean slack of the rows that move. With less, extrapolated
    /// steps diverge.
    /// </summary>
    public const double ShrinkingFactor = 4, PlainShrinkingFactor = 1.5;

    /// <summary>
    /// Shrunk rows are visited again once the active rows have had this many times the work of a full sweep.
    /// </summary>
    public const double UnshrinkPeriod = 3;

    // Newton's method. Its costs are those of one Hessian and its factorisations, in passes over the rows.

    /// <summary>
    /// The squared hinge takes Newton steps up to this cost, and takes them on all columns up to the second.
    /// </summary>
    public const double NewtonAsUsual = 12, NewtonOnAllColumns = 10;

    /// <summary>
    /// With λ₁, the squared hinge's dual steps find about the right weights quickly, and prove them slowly. So Newton
    /// takes over from them up to this cost, if there are no more columns than the second, which bounds its memory.
    /// </summary>
    public const double NewtonAsFinish = 120, MostFinishColumns = 1000;

    /// <summary>Before that, the dual steps get this share of its cost, but at least the second in passes.</summary>
    public const double ShareBeforeFinish = 0.25, LeastPassesBeforeFinish = 6;

    /// <summary>A solve that has stalled tries them up to this cost.</summary>
    public const double NewtonAsLastResort = 200;

    /// <summary>
    /// The hinge's corner is rounded off over this range of slacks at first, and then over half as much each time, down
    /// to the second.
    /// </summary>
    public const double FirstRounding = 1, LeastRounding = 0.02;

    /// <summary>The rounding moves on once a step gains less than this share of the rows' part of the gap.</summary>
    public const double RoundingGain = 0.3;

    /// <summary>
    /// The rounded hinge has little curvature, so its model starts with this much more. A short step multiplies it by
    /// the second, and a whole one divides it.
    /// </summary>
    public const double FirstDamping = 0.01, DampingFactor = 4;

    /// <summary>
    /// The squared hinge's model starts with this much more. Without it, two nearly equal columns in raw units get
    /// large weights that cancel, for a gain far below the tolerance, and the least update then ruins the model.
    /// </summary>
    public const double FirstSmoothDamping = 1e-5;

    // The end of a round.

    /// <summary>
    /// A round aims at this share of the tolerance, and the rows' part at half of that, since its estimates are not
    /// exact.
    /// </summary>
    public const double AimShare = 0.8;

    /// <summary>
    /// A round ends after this many passes, or on small data this many visits, so that a gap evaluation can judge it.
    /// </summary>
    public const double RoundPasses = 30, LeastRoundVisits = 5e4;

    /// <summary>
    /// A repair of α multiplies c by this in each of its first sweeps, and then turns to single columns.
    /// </summary>
    public const int RepairGrowth = 4, GrowingSweeps = 3;

    /// <summary>A gap that falls to this share is progress, in a round as in a repair.</summary>
    public const double Progress = 0.9;

    /// <summary>
    /// Pruning may raise F by this share of the tolerance. More would drop real weights, and not only traces.
    /// </summary>
    public const double PruningShare = 0.05;

    /// <summary>An exact step that takes fewer passes than this doubles c, and any other halves it.</summary>
    public const double ExactStepPasses = 10;

    /// <summary>After this many rounds without progress, the last resort takes a turn of as many.</summary>
    public const int MostStalledRounds = 3;

    /// <summary>After this many sweeps without progress, a repair of α is given up.</summary>
    public const int MostStalledSweeps = 3;

    /// <summary>
    /// A round that met its goal is followed by a repair of α if the gap is still this many times the tolerance.
    /// </summary>
    public const double RepairGapFactor = 3;
}
