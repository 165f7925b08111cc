using HpcVof.Cases;
using HpcVof.Communication;
using HpcVof.Diagnostics;
using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Meshes;
using HpcVof.Partitioning;
using HpcVof.Parts;
using HpcVof.Solving;

namespace HpcVof;

/// <summary>
/// Runs a case on the calling thread and writes no files; see docs/api.md. Separate simulations may run side by side.
/// Fields are in the mesh's order of cells, and their spans hold until the next step. An adaptive mesh may
/// have other cells after each step.
/// </summary>
public sealed class Simulation
{
    private readonly Stepper stepper;
    private readonly List<string> columns;
    private readonly List<Func<Simulation, double>> diagnostics = [];
    private readonly double[] solverRow;

    /// <summary>The place in the solver's row of each built-in column that no diagnostic has replaced.</summary>
    private readonly List<int> builtIn;

    private double[] row;
    private Ordered<double> alpha, pressure, volumes;
    private Ordered<Vector3D> velocity, centers;

    /// <summary>Reads the mesh and sets the initial state.</summary>
    /// <exception cref="InputException">The case or its mesh is at fault.</exception>
    public Simulation(CaseDefinition definition)
    {
        ArgumentNullException.ThrowIfNull(definition);
        CaseDefinition asWritten = CaseFile.Check(definition);
        Definition = definition;
        stepper = definition.IsAdaptive()
            ? Stepper.StartAdaptive(definition, new SerialCommunicator())
            : StartFixed(definition, asWritten);
        if (Solver.Tree is { } tree) Solver.WarnOfCut(tree.Forest.Ground.Cut?.Report.Warnings);
        columns = [.. Solver.Columns];
        Columns = columns.AsReadOnly();
        builtIn = [.. Enumerable.Range(0, columns.Count)];
        solverRow = new double[columns.Count];
        row = new double[columns.Count];
        Measure();
    }

    public CaseDefinition Definition { get; }

    public double Time => Solver.Time;

    public long StepNumber => Solver.StepNumber;

    /// <summary>Whether the end time is reached, or the flow is at rest in a case that asks to stop then.</summary>
    public bool IsFinished => Time >= Definition.Time.End || Solver.IsAtRest || Solver.IsSteady;

    /// <summary>The liquid's share of each cell.</summary>
    public ReadOnlySpan<double> Alpha =>
        alpha.Read(Part, StepNumber, Solver, static (solver, cell) => solver.Alpha[cell]);

    /// <summary>p − ρ g·x.</summary>
    public ReadOnlySpan<double> Pressure =>
        pressure.Read(Part, StepNumber, Solver, static (solver, cell) => solver.Pressure[cell]);

    public ReadOnlySpan<Vector3D> Velocity => velocity.Read(
        Part, StepNumber, Solver.Velocity, static (components, cell) =>
            new(components[0][cell], components[1][cell], components[2][cell]));

    /// <summary>In two dimensions, the centroids of the plane figures.</summary>
    public ReadOnlySpan<Vector3D> CellCenters =>
        centers.Read(Part, 0, Part.Centres, static (values, cell) => values[cell]);

    /// <summary>Per metre of depth in a planar problem, and of the whole revolution in an axisymmetric one.</summary>
    public ReadOnlySpan<double> CellVolumes =>
        volumes.Read(Part, 0, Part.Volumes, static (values, cell) => values[cell]);

    /// <summary>The columns of series.csv, and then the added diagnostics.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The current value of each of <see cref="Columns"/>.</summary>
    public ReadOnlySpan<double> Row => row;

    /// <summary>
    /// The reasons so far not to trust the results, in the order of their times; empty for a sound run.
    /// </summary>
    public IReadOnlyList<RunWarning> Warnings => Solver.Warnings;

    private Solver Solver => stepper.Solver;

    private MeshPart Part => Solver.Part;

    /// <summary>The current value of a column.</summary>
    public double this[string column] => columns.IndexOf(column) is >= 0 and int index
        ? row[index]
        : throw new KeyNotFoundException(
            $"There is no column '{column}'; the nearest is '{Spelling.Nearest(column, columns)}'.");

    /// <summary>Adds a column, which is measured now and after every step. It may read the columns before it.</summary>
    public void AddDiagnostic(string name, Func<Simulation, double> measure)
    {
        ArgumentNullException.ThrowIfNull(measure);
        int replaced = YieldingColumn(name);
        if (ColumnNames.Fault(name, columns.Where((_, index) => index != replaced)) is { } fault)
            throw new ArgumentException($"'{name}': {fault}.", nameof(name));
        row = [.. row.Where((_, index) => index != replaced), measure(this)];
        if (replaced >= 0)
        {
            columns.RemoveAt(replaced);
            builtIn.RemoveAt(replaced);
        }

        columns.Add(name);
        diagnostics.Add(measure);
    }

    /// <summary>Takes one step towards the end time.</summary>
    /// <exception cref="DivergedException">The run cannot go on.</exception>
    public void Step()
    {
        if (IsFinished)
            throw new InvalidOperationException("The simulation has finished; RunUntil can take it further.");
        StepTowards(Definition.Time.End);
    }

    /// <summary>Steps to exactly this time, which may lie past the case's end. It does not stop at rest.</summary>
    /// <exception cref="DivergedException">The run cannot go on.</exception>
    public void RunUntil(double time)
    {
        if (!double.IsFinite(time) || time < Time)
            throw new ArgumentOutOfRangeException(nameof(time), time, "The time must be finite and not in the past.");
        while (Time < time) StepTowards(time);
    }

    /// <summary>Each connected body of liquid and of gas, in the order of their ids.</summary>
    public IReadOnlyList<Body> Bodies()
    {
        Body[] bodies = Solver.MeasureBodies();
        ReadBuiltInColumns();
        return bodies;
    }

    /// <summary>The corners of the interface's polygons; in two dimensions, the ends of its segments.</summary>
    public IReadOnlyList<Vector3D[]> InterfacePolygons()
    {
        (Vector3D[] points, int[] start, int[] cells, _) = Solver.Polygons();
        return [.. cells.Select((_, polygon) => points[start[polygon]..start[polygon + 1]])];
    }

    private static Stepper StartFixed(CaseDefinition definition, CaseDefinition asWritten)
    {
        Mesh mesh = definition.LoadMesh();
        asWritten.CheckDimensions(mesh.Dimensions);
        var communicator = new SerialCommunicator();
        MeshPart part = CasePartition.Distribute(definition, communicator, mesh).ForStepping();
        var solver = new Solver(definition, part, communicator);
        solver.WarnOfCut(mesh.Cut?.Warnings);
        return new(definition, solver);
    }

    /// <summary>The built-in column that gives way to a diagnostic of this name, or −1.</summary>
    private int YieldingColumn(string name)
    {
        bool IsSame(string other) => other.Equals(name, StringComparison.OrdinalIgnoreCase);
        bool yields = ColumnNames.Yields(name) && !Definition.Probes.Any(probe => IsSame(probe.Name));
        return yields ? columns.FindIndex(0, builtIn.Count, IsSame) : -1;
    }

    private void StepTowards(double time)
    {
        stepper.Step(time);
        if (Time >= time || IsFinished) Solver.CountBodies();
        Measure();
    }

    private void Measure()
    {
        ReadBuiltInColumns();
        int first = builtIn.Count;
        for (int index = 0; index < diagnostics.Count; index++) row[first + index] = diagnostics[index](this);
    }

    private void ReadBuiltInColumns()
    {
        Solver.Measure(solverRow);
        for (int column = 0; column < builtIn.Count; column++) row[column] = solverRow[builtIn[column]];
    }

    /// <summary>
    /// A field in the mesh's order rather than the solver's, copied only if it is read, and once per step.
    /// </summary>
    private struct Ordered<T>
    {
        private T[]? values;
        private MeshPart? mesh;
        private long step;

        public T[] Read<TSource>(MeshPart part, long currentStep, TSource source, Func<TSource, int, T> valueOf)
        {
            if (values is not null && step == currentStep && ReferenceEquals(mesh, part)) return values;
            if (values?.Length != part.OwnedCount) values = new T[part.OwnedCount];
            mesh = part;
            step = currentStep;
            for (int cell = 0; cell < values.Length; cell++) values[part.GlobalCells[cell]] = valueOf(source, cell);
            return values;
        }
    }
}
