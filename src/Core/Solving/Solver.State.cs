using HpcVof.Collections;
using HpcVof.Fields;
using HpcVof.Flow;
using HpcVof.Initial;
using HpcVof.Interface;
using HpcVof.Parts;
using HpcVof.States;
using HpcVof.Vectors;

namespace HpcVof.Solving;

// What output reads, and the list of all that a step reads from the one before.
internal sealed partial class Solver
{
    public MeshPart Part => domain.Part;

    public double[] Alpha => phase.Alpha;

    /// <summary>p − ρ g·x. Like <see cref="Velocity"/>, it is another array after each step.</summary>
    public double[] Pressure => flow.Pressure;

    /// <summary>The x, y and z components.</summary>
    public float[][] Velocity => velocity.PresentComponents;

    public IReadOnlyList<string> Columns => series.Names;

    /// <summary>On this rank.</summary>
    public IReadOnlyList<(string Name, double Seconds)> StageSeconds => clock.Seconds;

    /// <summary>The liquid volume that the last step had to hand back; see <see cref="Interface.Advection"/>.</summary>
    public double HandedBack => advection.Keeper.HandedBack;

    public State State { get; }

    /// <summary>The latest row of the series, the same on all ranks.</summary>
    public void Measure(Span<double> row) => series.Row.CopyTo(row);

    public InterfacePolygons Polygons() => InterfacePolygons.Of(domain, state.Facets);

    /// <summary>Σ V |α − α₀|.</summary>
    public double ShapeError()
    {
        SparseValues<double> initial = initialAlpha ?? FillInitialAlpha();
        Span<double> sum = [0];
        for (int cell = 0; cell < domain.OwnedCount; cell++)
            sum[0] += domain.Volumes[cell] * Math.Abs(Alpha[cell] - initial[cell]);
        domain.Communicator.Sum(sum);
        return sum[0];
    }

    private SparseValues<double> FillInitialAlpha()
    {
        double[] alpha = new double[domain.OwnedCount];
        InitialFields.Fill(definition, Part, domain.Communicator, alpha, velocity: null);
        return Sparse(alpha);
    }

    private void Derive()
    {
        values.MoveTo(Time);
        phase.Refresh(everywhere: true);
        rheology.Restore();
        flow.Restore();
    }

    private StateScalar[] ListStateScalars(Boundaries boundaries) =>
    [
        new("step", () => StepNumber, value => StepNumber = (long)value),
        new("time", () => Time, value => Time = value),
        new("last_allowed_step", () => limits.LastAllowed, value => limits.LastAllowed = value),
        new("spacing", () => limits.Spacing, value => limits.Spacing = value),
        new("cut_steps", () => cutSteps, value => cutSteps = (int)value),
        new("surplus", () => advection.Keeper.Surplus, value => advection.Keeper.Surplus = value),
        new("boundary_velocity_time", () => values.VelocityTime, values.MoveVelocitiesTo),
        .. Pools.Scalars(boundaries),
        .. flow.StateScalars,
        .. WatchScalars,
    ];

    private StateField[] ListStateFields()
    {
        SlotLayout layout = domain.Layout;
        Span<double> mostFaces =
            [Enumerable.Range(0, layout.SliceCount).Max(slice => layout.FirstRow[slice + 1] - layout.FirstRow[slice])];
        domain.Communicator.Max(mostFaces);
        return
        [
            .. series.Fields,
            StateField.Of("alpha", Transfer.Fraction, () => Alpha) with { Undo = advection },
            .. initialAlpha is null ? [] : new[] { StateField.Of("initial_alpha", Transfer.Mean, initialAlpha) },
            StateField.Of("velocity", Transfer.Momentum, () => velocity.Cells) with { Gradient = velocity.GradientOf },
            new("flux", (int)mostFaces[0], Transfer.Flux, ReadFluxes, WriteFluxes),
            .. new FacetStore(domain, state, (flow as NavierStokes)?.Potentials.OfFacets).Fields,
            .. rheology.StateFields,
            .. flow.StateFields,
        ];
    }

    private void ReadFluxes(int cell, Span<double> values)
    {
        values.Clear();
        int index = 0;
        foreach (int slot in domain.SlotsOf(cell)) values[index++] = velocity.Flux[slot];
    }

    private void WriteFluxes(int cell, ReadOnlySpan<double> values)
    {
        int index = 0;
        foreach (int slot in domain.SlotsOf(cell)) velocity.Flux[slot] = (float)values[index++];
    }
}
