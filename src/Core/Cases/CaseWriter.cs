using System.Text;
using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Meshes;
using HpcVof.Shapes;
using static HpcVof.Input.TomlText;
using Entry = (string Key, string? Value);

namespace HpcVof.Cases;

/// <summary>Writes a definition as a case file. Entries without a value are left out.</summary>
internal sealed class CaseWriter(CaseDefinition definition, string folder)
{
    private readonly StringBuilder text = new($"format = {CaseFile.Format}\n");

    // Where the mesh is a file and nothing tells, three components suit either kind of mesh.
    private readonly bool isPlanar = definition.Mesh is BoxMesh box
        ? box.Cells.Count == 2
        : definition.Mesh.Axisymmetric || definition.Origin?.PlanarVector is not null;

    public string Write()
    {
        WriteMesh(definition.Mesh);
        if (definition.Fluids is { } fluids)
        {
            Section("[fluids]", ("liquid", FluidText(fluids.Liquid)), ("gas", FluidText(fluids.Gas)),
                ("surface_tension", Number(fluids.SurfaceTension)),
                ("gravity", Vector(fluids.Gravity, fluids.VaryingGravity)));
        }

        foreach (InitialRegion region in definition.Initial)
        {
            Section("[[initial]]", [.. ShapeEntries(region.Shape), ("phase", Word(CaseKeys.Phases, (int)region.Phase)),
                ("velocity", Vector(region.Velocity))]);
        }

        if (definition.Boundaries.Count > 0 || definition.Flow is null)
            Section(
                "[boundary]", [.. definition.Boundaries.Select(entry => (Key(entry.Key), BoundaryText(entry.Value)))]);
        WriteTime(definition.Time);
        if (definition.Flow is { } flow)
        {
            Section("[flow]", ("stream_function", Formula(flow.StreamFunction)),
                ("vector_potential",
                    flow.VectorPotential is { } potential ? Array(potential.Select(part => Quoted(part.Text))) : null),
                ("time_factor", Formula(flow.TimeFactor)));
        }

        WriteNumerics(definition.Numerics);
        if (definition.Probes.Count > 0) Section("[probes]", [.. definition.Probes.Select(ProbeEntry)]);
        Section("[output]", ("interval", Number(definition.Output.Interval ?? definition.Time.End / 20)),
            ("checkpoint_interval", Number(definition.Output.CheckpointInterval)));
        return text.ToString();
    }

    private void WriteMesh(MeshSource mesh)
    {
        Entry axisymmetric = ("axisymmetric", mesh.Axisymmetric ? "true" : "false");
        if (mesh is MeshFile file)
            Section("[mesh]", ("file", RelativePath(file.Path)), ("scale", Number(file.Scale)), axisymmetric);
        if (mesh is not BoxMesh box) return;
        string grading = Array(Enumerable.Range(0, box.Cells.Count).Select(axis => Number(box.Grading[axis])));
        string cells = Array(box.Cells.Select(count => Number(count)));
        string table =
            Inline(("min", Vector(box.Min)), ("max", Vector(box.Max)), ("cells", cells), ("grading", grading));
        Section("[mesh]", ("box", table), axisymmetric, ("fluid_at", box.FluidAt is { } point ? Vector(point) : null));
        if (box.Adaptation is { } adaptation)
        {
            Section("[mesh.adapt]", ("levels", Number(adaptation.Levels)),
                ("contact_line_levels", adaptation.ContactLineLevels is { } levels ? Number(levels) : null),
                ("flow_tolerance", Number(adaptation.FlowTolerance)));
        }

        foreach (Refinement refinement in box.Refinements)
            Section("[[mesh.refine]]", [.. ShapeEntries(refinement.Shape), ("levels", Number(refinement.Levels))]);
        foreach (Solid solid in box.Solids)
        {
            string? repeat = solid.Repeat is var (step, counts)
                ? Inline(("step", Vector(step)), ("count", Array(counts.Select(count => Number(count)))))
                : null;
            Entry[] parts = [.. solid.Parts.Select(part => (Key(part.Key), (string?)Quoted(part.Value)))];
            Section("[[solid]]", [("name", Quoted(solid.Name)), .. ShapeEntries(solid.Shape),
                ("invert", solid.Invert ? "true" : "false"), ("repeat", repeat), ("levels", Number(solid.Levels)),
                ("parts", parts.Length == 0 ? null : Inline(parts))]);
        }
    }

    private void WriteTime(TimeControl time) => Section(
        "[time]", ("end", Number(time.End)), ("step", Optional(time.Step)), ("courant", Number(time.Courant)),
        ("max_step", Optional(time.MaxStep)), ("capillary_factor", Number(time.CapillaryFactor)),
        ("rest_speed", Optional(time.RestSpeed)), ("steady_tolerance", Optional(time.SteadyTolerance)),
        ("rest_duration", Optional(time.RestDuration ?? (time.RestSpeed is null ? null : time.End / 50))));

    private void WriteNumerics(Numerics numerics) => Section(
        "[numerics]", ("curvature", Word(CaseKeys.Curvatures, (int)numerics.Curvature)),
        ("reconstruction", Word(CaseKeys.Reconstructions, (int)numerics.Reconstruction)),
        ("interface_tolerance", Number(numerics.InterfaceTolerance)),
        ("pressure_tolerance", Number(numerics.PressureTolerance)),
        ("velocity_tolerance", Number(numerics.VelocityTolerance)));

    private Entry[] ShapeEntries(Shape shape) => shape switch
    {
        Sphere sphere => [("sphere", Inline(("center", Vector(sphere.Center)), ("radius", Number(sphere.Radius))))],
        Box box => [("box", Inline(("min", Vector(box.Min)), ("max", Vector(box.Max))))],
        Ellipsoid ellipsoid =>
            [("ellipsoid", Inline(("center", Vector(ellipsoid.Center)), ("radii", Vector(ellipsoid.Radii))))],
        Cylinder rod =>
            [("cylinder", Inline(("from", Vector(rod.From)), ("to", Vector(rod.To)), ("radius", Number(rod.Radius))))],
        HalfSpace half => [("half_space", Inline(("point", Vector(half.Point)), ("normal", Vector(half.Normal))))],
        ImplicitShape formula => [("implicit", Formula(formula.Expression))],
        StlShape stl => [("stl", RelativePath(stl.Path)), ("scale", Number(stl.Scale))],
        ImageShape image =>
        [
            ("image", RelativePath(image.Path)), ("threshold", Optional(image.Threshold)),
            ("voxel_size", Optional(image.VoxelSize)), ("origin", Vector(image.Origin)),
            ("smooth", image.Smooth ? "true" : "false"),
        ],
        CellFractions fractions => [("fractions", RelativePath(fractions.Path))],
        _ => [],
    };

    private Entry ProbeEntry(Probe probe) =>
        (Key(probe.Name), Inline(("from", Vector(probe.From)), ("direction", Vector(probe.Direction))));

    private string BoundaryText(Boundary boundary) => boundary switch
    {
        Wall wall => Inline(("type", Quoted("wall")), ("contact_angle", ContactAngleText(wall.ContactAngle)),
            ("slip_length", Number(wall.SlipLength)), ("subgrid", wall.Subgrid ? "true" : "false"),
            ("velocity", Vector(wall.Velocity, wall.VaryingVelocity))),
        Opening open => Inline(("type", Quoted("open")),
            (open.IsStatic ? "static_pressure" : "pressure", Value(open.VaryingPressure) ?? Number(open.Pressure)),
            ("inflow", Word(CaseKeys.Phases, (int)open.Inflow)), ("level", Optional(open.Level))),
        Inlet { FlowRate: { } rate } pump => Inline(("type", Quoted("inlet")), ("flow_rate", Value(rate)),
            ("profile", Word(CaseKeys.Profiles, (int)pump.Profile)),
            ("inflow", Word(CaseKeys.Phases, (int)pump.Inflow))),
        Inlet inlet => Inline(("type", Quoted("inlet")), ("velocity", Vector(inlet.Velocity, inlet.VaryingVelocity)),
            ("inflow", Word(CaseKeys.Phases, (int)inlet.Inflow))),
        Periodic periodic => Inline(("type", Quoted("periodic")), ("partner", Quoted(periodic.Partner))),
        _ => Inline(("type", Quoted("symmetry"))),
    };

    private static string ContactAngleText(ContactAngle angle)
    {
        if (angle == new ContactAngle(angle.Advancing)) return AngleText(angle.Advancing);
        Entry[] angles = angle.Advancing == angle.Receding
            ? [("equilibrium", AngleText(angle.Advancing))]
            : [("advancing", AngleText(angle.Advancing)), ("receding", AngleText(angle.Receding))];

        // A law from a user's program cannot be written.
        // Its name stands in, so that reading fails rather than drop the law.
        Entry[] law = angle.Law switch
        {
            null => [("friction", Number(angle.Friction))],
            CoxVoinov cox =>
                [("model", Quoted("cox-voinov")), ("beta", Number(cox.Beta)), ("friction", Number(cox.Friction)),
                    ("max_angle", Number(cox.MaxAngle))],
            Kistler kistler => [("model", Quoted("kistler")), ("max_angle", Number(kistler.MaxAngle))],
            var custom => [("model", Quoted($"custom {custom.GetType().Name}"))],
        };
        return Inline([.. law, .. angles, ("velocity", Word(CaseKeys.LineVelocities, (int)angle.Velocity))]);
    }

    private static string AngleText(WallAngle angle) => Formula(angle.Pattern) ?? Number(angle.Degrees);

    private static string FluidText(Fluid fluid) =>
        Inline(("density", Number(fluid.Density)), ("viscosity", LawText(fluid.Law) ?? Number(fluid.Viscosity)));

    public static string? LawText(ViscosityLaw? law) => law switch
    {
        Carreau(var atRest, var sheared, var time, var index) => LawText("carreau", atRest, sheared, time, index),
        Cross(var atRest, var sheared, var time, var index) => LawText("cross", atRest, sheared, time, index),
        PowerLaw(var consistency, var index, var min, var max) => LawText("power-law", consistency, index, min, max),
        HerschelBulkley(var stress, var consistency, var index, var max) =>
            LawText("herschel-bulkley", stress, consistency, index, max),
        _ => null,
    };

    /// <param name="numbers">In the order of the model's keys.</param>
    private static string LawText(string model, params double[] numbers) =>
        Inline([.. CaseKeys.OfViscosity(model).Zip<string, string?>([Quoted(model), .. numbers.Select(Number)])]);

    private static string? Formula(Expression? expression) =>
        expression is null ? null : expression.Table is null ? Quoted(expression.Text) : expression.Text;

    /// <summary>A plain number needs no quotes.</summary>
    private static string? Value(Expression? expression) => Optional(expression?.Constant) ?? Formula(expression);

    private static string? Optional(double? number) => number is null ? null : Number(number.Value);

    private static string Word(string[] words, int index) => Quoted(words.ElementAtOrDefault(index) ?? Number(index));

    private static string Inline(params Entry[] entries) =>
        "{ " + string.Join(", ", entries.Where(entry => entry.Value is not null)
            .Select(entry => $"{entry.Key} = {entry.Value}")) + " }";

    private string Vector(Vector3D vector) =>
        Array(Enumerable.Range(0, isPlanar && vector.Z == 0 ? 2 : 3).Select(axis => Number(vector[axis])));

    private string Vector(Vector3D vector, VectorExpression? varying) =>
        varying is null ? Vector(vector) : Array(varying.Components.Select(component => Value(component)!));

    private string RelativePath(string path)
    {
        string relative = path.Length == 0 ? "" : Path.GetRelativePath(folder.Length == 0 ? "." : folder, path);
        return Quoted(relative.Replace(Path.DirectorySeparatorChar, '/'));
    }

    private void Section(string header, params Entry[] entries)
    {
        text.Append('\n').Append(header).Append('\n');
        foreach ((string key, string? value) in entries.Where(entry => entry.Value is not null))
            text.Append(key).Append(" = ").Append(value).Append('\n');
    }
}
