using HpcVof.Diagnostics;
using HpcVof.Monitoring;
using HpcVof.States;
using static System.FormattableString;

namespace HpcVof.Solving;

// Measures each step, and judges whether the run can go on and be trusted.
internal sealed partial class Solver
{
    /// <summary>A step has collapsed at this share of the longest so far. Entering finer cells costs less.</summary>
    private const double CollapsedShare = 1e-3;

    /// <summary>A run with fewer steps left than this will end by itself, however short they are.</summary>
    private const double HopelessSteps = 1e6;

    /// <summary>The burst of a pinch-off is over, and the step has grown again, within this many steps.</summary>
    private const int MostCollapsedSteps = 100;

    private readonly Series series;
    private double lastMotion, longestStep;
    private int collapsedSteps;
    private bool hadInterface;

    /// <summary>Whether the case asks to stop at rest, and the flow has been slow enough for long enough.</summary>
    public bool IsAtRest => control.RestSpeed is not null
        && Time - Math.Max(lastMotion, variations.LastChange) >= (control.RestDuration ?? control.End / 50);

    /// <summary>Whether the case asks to stop once the flow is steady, and it is.</summary>
    public bool IsSteady => Time >= variations.LastChange && series.Steadiness.IsSteady(Time);

    /// <summary>The same on all ranks.</summary>
    public IReadOnlyList<RunWarning> Warnings => series.Watchdog.Warnings;

    private IEnumerable<StateScalar> WatchScalars =>
    [
        new("last_motion", () => lastMotion, value => lastMotion = value),
        new("longest_step", () => longestStep, value => longestStep = value),
        new("collapsed_steps", () => collapsedSteps, value => collapsedSteps = (int)value),
        new("had_interface", () => hadInterface ? 1 : 0, value => hadInterface = value != 0),
        .. series.Scalars,
    ];

    /// <inheritdoc cref="Watchdog.WarnOfCut"/>
    public void WarnOfCut(IEnumerable<string>? messages) => series.Watchdog.WarnOfCut(messages);

    public void RestoreWarnings(IEnumerable<RunWarning> earlier) => series.Watchdog.Restore(earlier);

    /// <summary>Collective. The counts of bodies in the row may be a few steps old until this is called.</summary>
    public void CountBodies() => series.CountBodies(StepNumber);

    /// <summary>Collective. The drops and bubbles in the order of their ids, the same on all ranks.</summary>
    public Body[] MeasureBodies() => series.MeasureBodies(StepNumber);

    private void Finish(double step, double courant)
    {
        limits.FindFinest();
        (int pressureIterations, int velocityIterations) = flow.Iterations;
        series.Measure(
            new(StepNumber, Time, step, courant, pressureIterations, velocityIterations, limits.Finest.Spacing));
        limits.Spacing = series.Spacing;
        if (!(series.LargestSpeed < control.RestSpeed)) lastMotion = Time;
        clock.Lap(Stage.Diagnostics);
        WatchForCollapse(step);
    }

    private void WatchForCollapse(double step)
    {
        // Surface tension shortens the step for good reason when the first interface appears.
        longestStep = series.HasInterface && !hadInterface ? 0 : Math.Max(longestStep, step);
        hadInterface |= series.HasInterface;

        double allowed = limits.LastAllowed;
        double usual = Math.Min(longestStep, control.Step ?? control.MaxStep ?? double.PositiveInfinity);

        // A program may step past the end, and is then taken to want as much again.
        double stepsLeft = (Time <= control.End ? control.End - Time : Time) / allowed;
        bool hasCollapsed = allowed < CollapsedShare * usual && stepsLeft > HopelessSteps;
        collapsedSteps = hasCollapsed ? collapsedSteps + 1 : 0;
        if (collapsedSteps < MostCollapsedSteps) return;

        string limit = NextStep.Limit;
        trouble = limit == "the Courant number" ? flow.Busiest : (-limits.Finest.Spacing, limits.Finest.Cell);
        throw Diverged(
            Invariant($"the step has collapsed from {usual:G3} s to {allowed:G3} s, limited by {limit}, ")
            + Invariant($"and {stepsLeft:G2} more would be needed. ")
            + "Look at the mesh and the last snapshot there. "
            + Invariant($"If such steps are meant, resume with time.max_step = {0.1 / CollapsedShare * allowed:G1}"));
    }

    /// <summary>Collective. Names the place of the worst <see cref="trouble"/>.</summary>
    private DivergedException Diverged(string cause) => new(Invariant(
        $"The run diverged at t = {Time:G6} s, after step {StepNumber}, in {domain.PlaceOfWorst(trouble)}: {cause}."));
}
