using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Flow;
using HpcVof.Interface;

namespace HpcVof.Solving;

/// <summary>
/// The length of the next step: the least that the case, surface tension, gravity and the flow allow.
/// </summary>
internal sealed class StepLimits(
    Subdomain domain, CaseDefinition definition, InterfaceState state, IFlow flow, Variations variations)
{
    /// <summary>The velocity leaps to the middle of a step as long as the last, so steps must change slowly.</summary>
    private const double Growth = 1.2;

    /// <summary>Of √(h/g). A surface that falls freely then moves a thirtieth of a cell in its first step.</summary>
    private const double GravityShare = 0.25;

    /// <summary>
    /// Without surface tension, nothing else would stop a flow from rest from being done in a few steps.
    /// </summary>
    private const int FewestSteps = 200;

    /// <summary>The interface lags half a step behind a sudden force, and none is as sudden as the start.</summary>
    private const double FirstShare = 0.25;

    /// <summary>A long step costs about as much as this many short ones.</summary>
    private const double LeastGain = 2.5;

    /// <summary>Once long, steps stay so down to this gain, or they would flicker between the two kinds.</summary>
    private const double LeastLastingGain = 1.7;

    /// <summary>
    /// A step is long from this diffusion number on. Short steps of the automatic length stay below it.
    /// Past the limit of those, it is enough that viscosity counts at all.
    /// </summary>
    private const double LongDiffusion = 1.5, LeastDiffusion = 0.5;

    private readonly TimeControl time = definition.Time;

    /// <summary>
    /// Height functions feel wrinkles of the size of a cell in full, which a fit smooths over,
    /// so they need shorter steps.
    /// </summary>
    private readonly double capillaryFactor =
        definition.Time.CapillaryFactor * (definition.Numerics.Curvature == CurvatureModel.HeightFunction ? 0.5 : 1);

    private readonly Capillarity? capillarity = definition is { Flow: null, Fluids: { } fluids } ? new(fluids) : null;

    /// <summary>The finest spacing of cells along the interface; infinite without an interface.</summary>
    public double Spacing { get; set; }

    /// <summary>The same on this rank alone, with its cell.</summary>
    public (double Spacing, int Cell) Finest { get; private set; }

    /// <summary>
    /// The last step as it was allowed, before it was shortened to meet an output time; zero at the start.
    /// </summary>
    public double LastAllowed { get; set; }

    /// <summary>What surface tension allows when it meets only inertia within the step.</summary>
    private double ShortStep => capillaryFactor * capillarity!.LongestStep(Spacing);

    /// <summary>A single fluid's steady flow would depend on the length of short steps, by a tenth in a rock.</summary>
    private bool SeeksSteadyFlow => time.SteadyTolerance is not null && double.IsPositiveInfinity(Spacing);

    /// <summary>Sets <see cref="Finest"/>.</summary>
    public void FindFinest()
    {
        if (capillarity is null) return;
        Finest = (double.PositiveInfinity, 0);
        foreach (ref Facet facet in state.Facets.Owned)
        {
            if (!facet.IsWisp && facet.WaveSize < Finest.Spacing) Finest = (facet.WaveSize, facet.Cell);
        }
    }

    /// <summary>Collective. Sets <see cref="Spacing"/> too, which after a step the series does.</summary>
    public void MeasureSpacing()
    {
        FindFinest();
        Span<double> least = [-Finest.Spacing];
        domain.Communicator.Max(least);
        Spacing = -least[0];
    }

    /// <summary>Whether a step needs the velocity and the pressure to be solved for together.</summary>
    public bool IsLong(double step) => capillarity is not null && step > 0
        && (SeeksSteadyFlow
            || capillarity.DiffusionNumber(Spacing, step) > (IsPastShort(step) ? LeastDiffusion : LongDiffusion));

    /// <param name="mayJump">Leaves out the gradual start and growth.</param>
    public (double Step, string Limit) Next(double now, bool mayJump = false)
    {
        if (time.Step is { } fixedStep) return (fixedStep, "time.step");
        (double Step, string Limit) next = (time.End, "time.end");
        Lower(ref next, time.MaxStep ?? double.PositiveInfinity, "time.max_step");
        if (capillarity is not null)
        {
            double gravity = definition.Fluids!.GravityAt(now).Length;
            (double Step, string Limit) viscous = next;
            Lower(ref next, ShortStep, "surface tension");
            Lower(ref next, GravityShare * Math.Sqrt(Spacing / gravity), "gravity");
            Lower(ref viscous, capillaryFactor * capillarity.LongestViscousStep(Spacing), "surface tension");
            Lower(ref viscous, ViscousGravityStep(definition.Fluids, gravity), "gravity");

            // The first step is a short one, as nothing tells yet how fast the flow will be.
            double needed = (IsPastShort(LastAllowed) ? LeastLastingGain : LeastGain) * ShortStep;
            bool pays = viscous.Step >= needed && flow.OutflowRate(now, needed) * needed <= time.Courant;
            if (pays && (mayJump || LastAllowed > 0)) next = viscous;
            if (!double.IsFinite(ShortStep)) Lower(ref next, time.End / FewestSteps, "time.end");
        }

        Lower(ref next, variations.LongestStep(now, next.Step), "a value that varies in time");
        if (!mayJump && LastAllowed > 0) next.Step = Math.Min(next.Step, Growth * LastAllowed);

        // A prescribed flow's rate depends on the step, so the step shrinks until both agree.
        while (flow.OutflowRate(now, next.Step) is var rate && rate * next.Step > time.Courant * (1 + 1e-9))
            next = (Math.Max(time.Courant / rate, 0.5 * next.Step), "the Courant number");
        if (!mayJump && LastAllowed == 0 && capillarity is not null && next.Limit != "time.max_step")
            next.Step *= FirstShare;
        return next;
    }

    /// <summary>
    /// Viscosity damps a gravity wave of any length within a step of 4 (ν/g²)^⅓, and none is longer than the domain.
    /// </summary>
    private double ViscousGravityStep(Fluids fluids, double gravity)
    {
        double viscosity =
            (fluids.Liquid.Viscosity + fluids.Gas.Viscosity) / (fluids.Liquid.Density + fluids.Gas.Density);
        double size = (domain.Part.Bounds.Max - domain.Part.Bounds.Min).Length;
        return Math.Max(Math.Cbrt(viscosity / (gravity * gravity)), 4 * viscosity / (gravity * size));
    }

    private bool IsPastShort(double step) => step > 1.001 * ShortStep;

    private static void Lower(ref (double Step, string Limit) next, double step, string limit)
    {
        if (step < next.Step) next = (step, limit);
    }
}
