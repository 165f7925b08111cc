using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Flow;
using HpcVof.Interface;
using HpcVof.States;

namespace HpcVof.Diagnostics;

/// <summary>What the solver itself knows of a step.</summary>
/// <param name="Spacing">The finest spacing of cells along the interface, on this rank.</param>
internal readonly record struct StepRecord(
    long Number, double Time, double Length, double Courant, int PressureIterations, int VelocityIterations,
    double Spacing);

/// <summary>The columns of series.csv, and their values after each step.</summary>
internal sealed class Series
{
    private readonly Subdomain domain;
    private readonly BulkMeasures bulk;
    private readonly WallMeasures walls;
    private readonly SurfaceMeasures surfaces;
    private readonly PatchMeasures patches;
    private readonly WallForces? forces;
    private readonly Census census;
    private readonly Dissipation? dissipation;
    private readonly Energies energies;
    private readonly Tally tally;
    private readonly List<(string Name, Func<double> Value)> columns = [];
    private readonly Range countColumns;
    private StepRecord step;

    public Series(
        Subdomain domain, Boundaries boundaries, PhaseField phase, VelocityField velocity, InterfaceState state,
        IFlow flow, Rheology rheology, CaseDefinition definition)
    {
        this.domain = domain;
        bulk = new(domain, phase, velocity, definition.Fluids);
        walls = new(domain, boundaries, phase, state, definition.Fluids);
        tally = new(definition.Probes.Count, boundaries.Passages.Length, boundaries.Walls.Length);
        energies = new(tally, definition.Fluids, domain.Part, boundaries);
        surfaces = new(domain, boundaries, phase, state, definition.Probes, energies);
        if (definition.Fluids is { } fluids) dissipation = new(domain, boundaries, phase, velocity, fluids, rheology);
        Fluids? solved = definition.Flow is null ? definition.Fluids : null;
        patches = new(domain, boundaries, phase, velocity, state, flow, solved, energies, tally);
        if (flow is NavierStokes solver)
            forces = new(domain, boundaries, phase, velocity, state, solver, solved!, rheology, walls, energies, tally);
        census = new(domain, boundaries, phase, velocity, state, surfaces, walls);
        Watchdog = new(domain, boundaries, phase, velocity, state, flow, rheology, definition, tally, energies);
        Steadiness = new(definition.Time.SteadyTolerance);
        AddColumns(definition.Probes);
        int firstCount = columns.Count;
        AddUnlessTaken("drops", () => census.Drops.Count);
        AddUnlessTaken("bubbles", () => census.Bubbles.Count);
        countColumns = firstCount..columns.Count;
        foreach ((string name, Func<double> value) in patches.Columns()) AddUnlessTaken(name, value);
        foreach ((string name, Func<double> value) in forces?.Columns() ?? []) AddUnlessTaken(name, value);
        Names = [.. columns.Select(column => column.Name)];
        Row = new double[columns.Count];
    }

    public IReadOnlyList<string> Names { get; }

    public double[] Row { get; }

    public Watchdog Watchdog { get; }

    public Steadiness Steadiness { get; }

    public double LargestSpeed => Math.Sqrt(tally[Peak.SpeedSquared]);

    /// <summary>The least <see cref="StepRecord.Spacing"/> of all ranks. It travels with the other peaks.</summary>
    public double Spacing =>
        double.IsNaN(tally[Peak.LeastSpacing]) ? double.PositiveInfinity : -tally[Peak.LeastSpacing];

    public bool HasInterface => tally[Total.InterfaceArea] != 0;

    /// <summary>For checkpoints: the latest row, and what the watchdog and the census remember.</summary>
    public IEnumerable<StateScalar> Scalars =>
    [
        .. Names.Select((name, index) =>
            new StateScalar(ScalarName(name), () => Row[index], value => Row[index] = value)),
        .. Watchdog.Scalars,
        .. census.Scalars,
        .. Steadiness.Scalars,
    ];

    public IEnumerable<StateField> Fields => census.Fields;

    public static string ScalarName(string column) => $"series/{column}";

    public void Measure(in StepRecord record)
    {
        step = record;
        tally.Clear();
        bulk.Measure(tally);
        walls.Measure(tally, step.Length);
        surfaces.Measure(tally);
        dissipation?.Measure(tally);
        patches.Measure(step.Length);
        forces?.Measure();
        census.MeasureMotion(tally);
        Watchdog.Measure(step);
        tally.Raise(Peak.LeastSpacing, -step.Spacing);
        tally.SharePeaks(domain.Communicator);
        walls.MeasureFirst(tally);
        surfaces.BlendProbes(tally);
        tally.ShareTotals(domain.Communicator);
        forces?.Finish();
        census.Follow(step, tally);
        Watchdog.Judge(step);
        Steadiness.Follow(step.Time, tally);
        for (int column = 0; column < Row.Length; column++) Row[column] = columns[column].Value();
    }

    /// <summary>Collective. Brings the counts of bodies in the row up to this step.</summary>
    public void CountBodies(long stepNumber)
    {
        census.Count(stepNumber);
        for (int column = countColumns.Start.Value; column < countColumns.End.Value; column++)
            Row[column] = columns[column].Value();
    }

    /// <summary>Collective.</summary>
    public Body[] MeasureBodies(long stepNumber)
    {
        CountBodies(stepNumber);
        return census.Measure();
    }

    private void AddColumns(IReadOnlyList<Probe> probes)
    {
        Add("step", () => step.Number);
        Add("time", () => step.Time);
        Add("dt", () => step.Length);
        Add("liquid_volume", () => tally[Total.LiquidVolume]);
        Add("wetted_area", () => tally[Total.WettedArea]);
        Add("max_speed", () => LargestSpeed);
        foreach ((int index, Probe probe) in probes.Index())
            AddRatio(probe.Name, Total.Probes + 2 * index, Total.Probes + 2 * index + 1);
        AddMean("centroid", axis => tally[Total.LiquidMoment + axis] / IfAny(tally[Total.LiquidVolume]));
        AddMean("gas_centroid", axis => (tally[Total.Moment + axis] - tally[Total.LiquidMoment + axis]) / GasVolume());
        AddMean("gas_velocity", axis => tally[Total.GasFlow + axis] / GasVolume());
        Add("interface_area", () => tally[Total.InterfaceArea]);
        Add("kinetic_energy", () => tally[Total.KineticEnergy]);
        AddVector("interface_min", axis => -tally[Peak.LeastInterface + axis]);
        AddVector("interface_max", axis => tally[Peak.Interface + axis]);
        Add("contact_line_length", () => tally[Total.LineLength]);
        AddRatio("contact_line_speed", Total.LineSpeed, Total.LineLength);
        AddRatio("contact_line_model_speed", Total.ModelSpeed, Total.LineLength);
        AddRatio("contact_angle", Total.LineAngle, Total.LineLength);
        Add("contact_angle_min", () => -tally[Peak.LeastAngle]);
        Add("contact_angle_max", () => tally[Peak.Angle]);
        AddVector("contact_min", axis => -tally[Peak.LeastLine + axis]);
        AddVector("contact_max", axis => tally[Peak.Line + axis]);
        AddRatio("contact_radius", Total.LineRadius, Total.LineLength);
        AddRatio("first_contact_angle", Total.FirstAngle, Total.FirstCount);
        Add("wisps", () => tally[Total.Wisps]);
        Add("alpha_min", () => 0 - tally[Peak.LeastAlpha]);
        Add("alpha_max", () => tally[Peak.Alpha]);
        Add("courant", () => step.Courant);
        Add("pressure_iterations", () => step.PressureIterations);
        Add("velocity_iterations", () => step.VelocityIterations);

        // New columns go last, so that the released ones keep their places.
        AddUnlessTaken("cells", () => domain.Part.GlobalCellCount);
        AddUnlessTaken("surface_energy", () => energies.Surface);
        AddUnlessTaken("potential_energy", () => energies.Potential);
        AddUnlessTaken("dissipation", () => energies.Dissipation);
        AddUnlessTaken("wall_cell_area", () => tally[Total.WallCellArea]);
    }

    private double GasVolume() => IfAny(tally[Total.Volume] - tally[Total.LiquidVolume]);

    /// <summary>Mere traces of a phase have no centroid.</summary>
    private double IfAny(double volume) => volume > 1e-12 * tally[Total.Volume] ? volume : double.NaN;

    private void Add(string name, Func<double> value) => columns.Add((name, value));

    /// <summary>A probe that was named before there was such a column keeps its name.</summary>
    private void AddUnlessTaken(string name, Func<double> value)
    {
        if (!columns.Exists(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase))) Add(name, value);
    }

    private void AddRatio(string name, Total sum, Total weight) => Add(name, () => tally[sum] / tally[weight]);

    /// <summary>The mean of a vector over a body of revolution has no radial part.</summary>
    private void AddMean(string name, Func<int, double> value) =>
        AddVector(name, axis => axis == 0 && domain.Mesh.Space == Geometry.Space.Axisymmetric ? 0 : value(axis));

    private void AddVector(string name, Func<int, double> value)
    {
        foreach (int axis in Enumerable.Range(0, domain.Mesh.Dimensions))
            Add($"{name}_{"xyz"[axis]}", () => value(axis));
    }
}
