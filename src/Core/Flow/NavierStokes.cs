using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Interface;
using HpcVof.LinearAlgebra;
using HpcVof.Monitoring;
using HpcVof.States;
using HpcVof.Vectors;
using HpcVof.Wetting;

namespace HpcVof.Flow;

/// <summary>
/// Incompressible two-phase flow on collocated cells, with one projection per step, or in long steps with
/// <see cref="StokesSolver"/>:
///   ρ (∂u/∂t + u·∇u) = −∇p + ∇·μ(∇u + ∇uᵀ) + φ∇α,   ∇·u = 0,
/// where p is the pressure less ρ g·x. Viscosity is implicit; convection and surface tension are explicit. The velocity
/// leaps over α: it stays half a step ahead, so that each carries the other through the middle of its step.
/// </summary>
internal sealed class NavierStokes : IFlow
{
    /// <summary>Beyond so many sweeps, multigrid on velocity and pressure together is the cheaper.</summary>
    private const int MostSweeps = 80;

    /// <summary>
    /// The gas beside a speck of liquid can stall that solve at a few tolerances, which harms nothing.
    /// </summary>
    private const double QuietExcess = 10;

    /// <summary>A step in which the flow picks up to this was too long, whatever the fluxes before it said.</summary>
    private const double LargestCourant = 1.5;

    /// <summary>
    /// From rest there is no flow to hold the divergence against, so this share of the first one stands in.
    /// </summary>
    private const double ShareOfFirstResidual = 0.01;

    private readonly Subdomain domain;
    private readonly Boundaries boundaries;
    private readonly PhaseField phase;
    private readonly VelocityField velocity;
    private readonly InterfaceState state;
    private readonly Advection advection;
    private readonly BoundaryValues values;
    private readonly StageClock clock;
    private readonly Mixture mixture;
    private readonly BandFaces band;
    private readonly InterfaceFaces faces;
    private readonly LineSlip lineSlip;
    private readonly Potentials potentials;
    private readonly Levelling levelling;
    private readonly InterfaceForce force;
    private readonly OpenPressures openPressures;
    private readonly ViscousSolver viscosity;
    private readonly Momentum momentum;
    private readonly HangingFaces hanging;
    private readonly OffCentreFaces offCentre;
    private readonly ObliqueShear obliqueShear;
    private readonly Projection projection;
    private readonly PressureEquation pressure;
    private readonly Lazy<StokesSolver> stokes;
    private readonly double tolerance, velocityTolerance;
    private readonly float[] wire;
    private VectorField nextVelocity;
    private float[] nextFlux;
    private double outflowRate;

    /// <summary>How far the velocity is ahead of α in time.</summary>
    private double lead;
    private int pressureIterations, velocityIterations;

    /// <summary>What the last pressure solve left, over what it might.</summary>
    private double pressureExcess;

    public NavierStokes(
        Subdomain domain, Boundaries boundaries, PhaseField phase, VelocityField velocity, InterfaceState state,
        Advection advection, BoundaryValues values, Rheology rheology,
        Fluids fluids, Numerics numerics, StageClock clock)
    {
        this.domain = domain;
        this.boundaries = boundaries;
        this.phase = phase;
        this.velocity = velocity;
        this.advection = advection;
        this.clock = clock;
        this.state = state;
        this.values = values;
        tolerance = numerics.PressureTolerance;
        offCentre = new(domain);
        mixture = new(domain, boundaries, phase, fluids, rheology, offCentre);
        var passages = new Passages(domain, boundaries, phase, velocity, state);
        potentials = new(domain, boundaries, state, passages, fluids, numerics);
        levelling = new(domain, phase, state, potentials);
        openPressures = new(domain, boundaries, phase, state, potentials, passages);
        band = new(domain, phase, state);
        force = new(domain, phase, state, band, potentials);
        viscosity = new(domain, mixture.ViscousCoupling, numerics.VelocityTolerance);
        WallShear = new(domain, boundaries, phase);
        Stress = new(domain, boundaries, velocity, state, mixture, offCentre);
        momentum = new(domain, boundaries, velocity, mixture, advection.CarriedExcess, viscosity, WallShear, Stress);
        faces = new(domain, phase, state, band, mixture);
        lineSlip = new(domain, boundaries, phase, state);
        obliqueShear = new(domain, phase, velocity, state, band, mixture);
        hanging = new(domain, phase, velocity);
        projection = new(domain, boundaries, state, mixture, faces, force.Jump, openPressures, hanging, offCentre);
        pressure = new(domain, boundaries, mixture, potentials, advection);
        stokes = new(() => new(domain, boundaries, phase, velocity, mixture, faces, momentum, projection,
            new(domain, boundaries, phase, mixture, force.Jump, potentials)));
        velocityTolerance = numerics.VelocityTolerance;
        nextVelocity = new(domain.Layout);
        nextFlux = new float[domain.Layout.SlotCount];
        wire = new float[domain.CoupledSlots.Length];
    }

    public double[] Pressure => pressure.Pressure;

    public Potentials Potentials => potentials;

    public WallShear WallShear { get; }

    public ExplicitStress Stress { get; }

    /// <summary>The force of the interface across each slot; see <see cref="InterfaceForce"/>.</summary>
    public SparseSlots<double> Jump => force.Jump;

    public (int Pressure, int Velocity) Iterations => (pressureIterations, velocityIterations);

    public (double Rate, int Cell) Busiest { get; private set; }

    public IEnumerable<StateScalar> StateScalars =>
    [
        new("flow_memory", () => pressure.Travel, value => pressure.Travel = value),
        new("velocity_lead", () => lead, value => lead = value),
    ];

    public IEnumerable<StateField> StateFields =>
    [
        .. pressure.StateFields,
        StateField.Of("acceleration", Transfer.Momentum, () => projection.Acceleration) with
        {
            Undo = new Backup(projection.Acceleration.X, projection.Acceleration.Y, projection.Acceleration.Z),
        },
    ];

    public double OutflowRate(double time, double step) => outflowRate;

    public void Prepare(double time, double step)
    {
        // The last projection left the fluxes.
    }

    public ReadOnlySpan<double> Levelled(double step) => levelling.Gains(step);

    public bool Advance(double time, double step, bool isLong)
    {
        // The velocity moves on to the middle of the next step, which is taken to be as long as this one.
        double kick = Math.Max(1.5 * step - lead, 0.5 * step);
        values.LeapVelocities(time + lead, time + lead + kick);
        potentials.MoveTo(time + step);
        mixture.Update(advection.Changes.Span, state.Facets, kick);
        pressure.RegroupIfDue();
        band.Update();
        faces.Update();
        lineSlip.Update();
        force.Update(step);
        openPressures.Update();
        clock.Lap(Stage.Properties);

        momentum.Assemble(step, kick, projection.Acceleration, potentials.BodyAcceleration);
        hanging.Update(momentum.Force, mixture.Density, step, kick);
        obliqueShear.AddTo(momentum.Force);
        viscosity.Plan();
        clock.Lap(Stage.Momentum);

        pressure.Refresh();
        pressure.Guess(step);
        clock.Lap(Stage.Pressure);

        bool isCoupled = isLong || viscosity.Sweeps > MostSweeps;
        if (!(isCoupled ? SolveTogether(kick) : SolveInTurn(kick))) return false;

        double rate = MeasureOutflow(nextFlux);
        if (!(rate * step <= LargestCourant)) return false;
        lead += kick - step;
        pressure.Learn(step);
        pressure.Swap();
        Adopt(rate);
        FindPresent(lead / kick);
        clock.Lap(Stage.Gradients);
        return true;
    }

    public void Start()
    {
        mixture.Reset();
        pressure.Regroup();
        Array.Clear(offCentre.Flux);
        lineSlip.Update();

        // First the initial velocity loses its divergence, with no force acting; then the pressure takes up the forces.
        Settle(velocity.Cells, inletShare: 1);
        Adopt(MeasureOutflow(nextFlux));
        band.Update();
        force.Update(0);
        openPressures.Update();
        Array.Clear(pressure.Trial);
        projection.Acceleration.Clear();
        Settle(null, inletShare: 0);
        nextVelocity.Clear();
        velocity.Present = velocity.Cells;
        pressure.Swap();
    }

    public void Restore()
    {
        // A failed step can leave values that are no numbers in the work arrays, where zero weights do not hide them.
        viscosity.Clear();
        nextVelocity.Clear();
        velocity.Present = velocity.Cells;
        pressure.Restore();
        lineSlip.Update();
        outflowRate = MeasureOutflow(velocity.Flux);
        velocity.UpdateGradients(phase.Band.Span, mixture.Viscosity);
    }

    public void Mend(double time, double step, bool isRefitted)
    {
        potentials.MoveTo(time);
        if (isRefitted) potentials.Update(step);
        var cleaning = new FluxCleaning(domain, boundaries, mixture);
        cleaning.FindSource(velocity.Flux, projection.Residual);
        Array.Clear(pressure.Trial);
        pressure.Solve(projection.Residual, Math.Max(tolerance * outflowRate, 1e-13 / step));
        cleaning.Correct(velocity.Flux, pressure.Trial);
        MatchCoupledFluxes(velocity.Flux);
        outflowRate = MeasureOutflow(velocity.Flux);
        if (isRefitted) lineSlip.Update();
    }

    private bool SolveInTurn(double kick)
    {
        Predict(viscosity.Solve(), kick);
        velocityIterations = viscosity.Sweeps;
        clock.Lap(Stage.Viscosity);
        return Project(kick, outflowRate);
    }

    private bool SolveTogether(double kick)
    {
        double wanted = mixture.IsNewtonian ? velocityTolerance : Math.Min(velocityTolerance, Rheology.Tolerance);
        SolveResult flow = stokes.Value.Solve(nextVelocity, nextFlux, pressure.Trial, kick, wanted);
        velocityIterations = flow.Iterations;
        double excess = flow.Residual * wanted / velocityTolerance;
        if (excess > QuietExcess)
            domain.Convergence.Report("The viscous solve", excess, "Set a shorter time.max_step.");
        clock.Lap(Stage.Viscosity);

        double allowed = Math.Max(tolerance * MeasureOutflow(nextFlux), 1e-13 / kick);
        if (!double.IsFinite(allowed + flow.Residual)) return false;
        SolveResult cleaning = stokes.Value.Clean(allowed);
        pressureIterations = cleaning.Iterations;
        MatchCoupledFluxes(nextFlux);
        clock.Lap(Stage.Pressure);
        return cleaning.Converged;
    }

    /// <summary>u + δ, less the last step's acceleration, which the projection replaces.</summary>
    private void Predict(VectorField change, double step)
    {
        VectorField old = velocity.Cells;
        VectorField next = nextVelocity;
        VectorField acceleration = projection.Acceleration;
        Pack time = Vector512.Create((float)step);
        for (int first = 0; first < domain.OwnedCount; first += SlotLayout.Lanes)
        {
            Pack3 whole = momentum.InverseTheta.Load(first) * change.Load(first);
            next.Store(first, old.Load(first) + (whole - time * acceleration.Load(first)));
        }
    }

    /// <summary>Frees the next velocity and fluxes of divergence, to a share of the given outflow rate.</summary>
    private bool Project(double step, double rate, double inletShare = 1)
    {
        projection.Predict(nextVelocity, pressure.Trial, nextFlux, step, inletShare);
        clock.Lap(Stage.Projection);

        // At rest, round-off sets the floor.
        double allowed = Math.Max(tolerance * rate, 1e-13 / step);
        SolveResult result = double.IsFinite(allowed)
            ? pressure.Solve(projection.Residual, allowed / step, tolerance * ShareOfFirstResidual)
            : default;
        pressureIterations = result.Iterations;
        pressureExcess = result.Residual / pressure.Tolerance;
        clock.Lap(Stage.Pressure);

        projection.Correct(nextVelocity, pressure.Trial, nextFlux, step);
        MatchCoupledFluxes(nextFlux);
        clock.Lap(Stage.Projection);
        if (!result.Converged) Busiest = velocity.LargestOutflow(nextFlux);
        return result.Converged;
    }

    /// <summary>
    /// Projects a velocity, or rest, again and again, until the lagged part of the force has caught up.
    /// </summary>
    private void Settle(VectorField? start, double inletShare)
    {
        // The length of the step only sets the floor of the tolerance; a sound wave's would do.
        double step = 1e-4 * (domain.Part.Bounds.Max - domain.Part.Bounds.Min).Length, rate = 0;
        for (int pass = 0; pass < (domain.Metrics.HasSkewedFaces ? 8 : 2); pass++)
        {
            for (int first = 0; first < domain.OwnedCount; first += SlotLayout.Lanes)
                nextVelocity.Store(first, start?.Load(first) ?? default);
            if (!Project(step, rate, inletShare))
            {
                domain.Convergence.Report(
                    "The first pressure solve", pressureExcess,
                    "Look at the mesh's quality with `hpcvof check`, or raise numerics.pressure_tolerance.",
                    Busiest.Cell);
            }

            rate = MeasureOutflow(nextFlux);
        }
    }

    /// <summary>The two faces of a periodic pair are equal only to round-off, and so would be their fluxes.</summary>
    private void MatchCoupledFluxes(float[] flux)
    {
        int[] slots = domain.CoupledSlots;
        for (int index = 0; index < slots.Length; index++) wire[index] = flux[slots[index]];
        domain.CoupledHalo.Update(wire);
        for (int index = 0; index < slots.Length; index++)
            flux[slots[index]] = 0.5f * (flux[slots[index]] - wire[index]);
    }

    private double MeasureOutflow(float[] flux)
    {
        Busiest = velocity.LargestOutflow(flux);
        Span<double> rate = [Busiest.Rate];
        domain.Communicator.Max(rate);
        return rate[0];
    }

    /// <summary>
    /// Goes back from the new velocity towards the old, by this share of the way, in the old one's place.
    /// </summary>
    private void FindPresent(double share)
    {
        (VectorField latest, VectorField present) = (velocity.Cells, nextVelocity);

        // What a cell held before tells nothing of the heavier fluid that has come in since.
        foreach ((int cell, double before, double after) in advection.Changes)
        {
            double kept = mixture.DensityOf(before) / mixture.DensityOf(after);
            if (kept < 1) present.Set(cell, latest[cell] + kept * (present[cell] - latest[cell]));
        }

        Pack back = Vector512.Create((float)Math.Min(share, 1));
        for (int first = 0; first < domain.OwnedCount; first += SlotLayout.Lanes)
            present.Store(first, latest.Load(first) + back * (present.Load(first) - latest.Load(first)));
        velocity.Present = present;
        velocity.Earlier = (nextFlux, Math.Min(share, 1));
    }

    private void Adopt(double rate)
    {
        (velocity.Cells, nextVelocity, velocity.Flux, nextFlux, outflowRate) =
            (nextVelocity, velocity.Cells, nextFlux, velocity.Flux, rate);
        velocity.UpdateGradients(phase.Band.Span, mixture.Viscosity);
    }
}
