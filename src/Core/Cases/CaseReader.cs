using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Meshes;
using HpcVof.Shapes;

namespace HpcVof.Cases;

/// <summary>
/// Turns the tables of a case file into a definition, checking all that can be checked without the mesh.
/// </summary>
internal sealed class CaseReader(string file)
{
    private readonly ValueReader values = new(file);

    public CaseDefinition Read(TomlNode root)
    {
        if (root["format"] is { } format && format.Integer(1, int.MaxValue) > CaseFile.Format)
            throw format.Error($"this file is from a later version; this one reads format {CaseFile.Format}");
        root.Allow(CaseKeys.Root);
        values.Origin.Boundaries = root["boundary"];
        MeshSource mesh = values.Origin.Mesh = AddSolids(ReadMesh(Section(root, "mesh")), root);
        var definition = new CaseDefinition
        {
            Source = file,
            Origin = values.Origin,
            Mesh = mesh,
            Fluids = root["flow"] is null || root["fluids"] is not null
                ? ReadFluids(Section(root, "fluids"), mesh)
                : null,
            Initial = [.. ValueReader.Entries(root["initial"]).Select(region => ReadRegion(region, mesh))],
            Boundaries = new BoundaryReader(values).Read(
                root["flow"] is null ? Section(root, "boundary") : root["boundary"]),
            Time = ReadTime(Section(root, "time")),
            Flow = root["flow"] is { } flow ? ReadFlow(flow) : null,
            Numerics = root["numerics"] is { } numerics ? ReadNumerics(numerics) : new(),
            Probes = root["probes"] is { } probes ? ReadProbes(probes) : [],
            Output = root["output"] is { } output ? ReadOutput(output) : new(),
        };
        if (mesh is BoxMesh box) definition.CheckDimensions(box.Cells.Count);
        else if (mesh.Axisymmetric) definition.CheckDimensions(2);
        return definition.HasOneFluid() ? WithStaircases(definition, root) : definition;
    }

    /// <summary>
    /// Images are smoothed for the sake of contact lines. Where there can be none, they keep their voxels by default.
    /// </summary>
    private static CaseDefinition WithStaircases(CaseDefinition definition, TomlNode root)
    {
        if (definition.Mesh is not BoxMesh { Solids.Count: > 0 } box) return definition;
        IEnumerable<Solid> solids = box.Solids.Zip(
            ValueReader.Entries(root["solid"]),
            (solid, table) => solid.Shape is ImageShape image && table["smooth"] is null
                ? solid with { Shape = image with { Smooth = false } }
                : solid);
        return definition with { Mesh = definition.Origin!.Mesh = box with { Solids = [.. solids] } };
    }

    private static TomlNode Section(TomlNode root, string name) =>
        root[name] ?? throw root.Error($"the table [{name}] is missing");

    private MeshSource ReadMesh(TomlNode table)
    {
        (string kind, TomlNode node) = table.Allow(CaseKeys.Mesh).OneOf(CaseKeys.MeshKinds);
        bool axisymmetric = table["axisymmetric"]?.Flag ?? false;
        if (kind == "file")
        {
            if (table["refine"] is { } refine) throw refine.Error("only a box mesh can be refined");
            if (table["adapt"] is { } adapt) throw adapt.Error("only a box mesh can adapt");
            return new MeshFile(values.FullPath(node), table["scale"]?.Positive ?? 1) { Axisymmetric = axisymmetric };
        }

        if (table["scale"] is { } scale) throw scale.Error("scale applies to a mesh file only; give a box in metres");
        TomlNode cells = node.Allow(CaseKeys.MeshBox).Required("cells");
        if (cells.Value is not List<TomlNode> { Count: 2 or 3 } counts)
            throw cells.Expected("two or three cell counts, such as [32, 32]");
        if (axisymmetric && counts.Count == 3)
            throw cells.Error("an axisymmetric mesh is 2D, so it has two cell counts");
        (Vector3D min, Vector3D max) = values.Corners(node);
        if (axisymmetric && min.X < 0)
            throw node.Required("min").Error("x is the radius of an axisymmetric mesh, and cannot be negative");
        var box = new BoxMesh(min, max, [.. counts.Select(count => count.Integer(1, int.MaxValue))])
        {
            Axisymmetric = axisymmetric,
            Refinements = [.. ValueReader.Entries(table["refine"]).Select(ReadRefinement)],
            Adaptation = table["adapt"] is { } adaptation ? ReadAdaptation(adaptation) : null,
        };
        if (node["grading"] is not { } grading) return box;
        if (grading.Value is not List<TomlNode> ratios || ratios.Count != counts.Count)
            throw grading.Expected($"{counts.Count} ratios, one for each axis");
        return box with
        {
            Grading = new(ratios[0].Positive, ratios[1].Positive, ratios.Count == 3 ? ratios[2].Positive : 1),
        };
    }

    private static Adaptation ReadAdaptation(TomlNode table)
    {
        int levels = table.Allow(CaseKeys.Adapt).Required("levels").Integer(0, MeshLimits.RefinementLevels);
        var adaptation = new Adaptation(levels);
        return adaptation with
        {
            ContactLineLevels = table["contact_line_levels"]?.Integer(levels, MeshLimits.RefinementLevels),
            FlowTolerance = table["flow_tolerance"]?.Positive ?? adaptation.FlowTolerance,
        };
    }

    private MeshSource AddSolids(MeshSource mesh, TomlNode root)
    {
        List<TomlNode> tables = ValueReader.Entries(root["solid"]);
        TomlNode? fluidAt = Section(root, "mesh")["fluid_at"];
        if (tables.Count == 0) return fluidAt is null ? mesh : throw fluidAt.Error("this needs a [[solid]]");
        if (mesh is not BoxMesh box) throw tables[0].Error("solids can be cut from a box mesh only");
        List<Solid> solids = [];
        foreach (TomlNode table in tables)
        {
            // Names are free of letter case, so the first spelling serves for all.
            string name = table.Allow(CaseKeys.Solid).Required("name").Text;
            name = solids.Find(earlier => TomlNode.Same(earlier.Name, name))?.Name ?? name;
            var solid = new Solid(name, values.ReadShape(table, CaseKeys.Shapes))
            {
                Invert = table["invert"]?.Flag ?? false,
                Repeat = table["repeat"] is { } repeat ? ReadRepetition(repeat) : null,
                Levels = table["levels"]?.Integer(0, MeshLimits.RefinementLevels) ?? 0,
                Parts = (table["parts"]?.Table ?? []).ToDictionary(part => part.Key, part => part.Value.Text),
            };
            solids.Add(solid.Fault(box.Cells.Count) is { } fault ? throw table.Error(fault) : solid);
        }

        return box with { Solids = solids, FluidAt = fluidAt is null ? null : values.Vector(fluidAt) };
    }

    private Repetition ReadRepetition(TomlNode table) => new(
        values.Vector(table.Allow(CaseKeys.Repeat).Required("step")),
        [.. table.Required("count").Items.Select(count => count.Integer(1, Solid.MostCopies))]);

    private Refinement ReadRefinement(TomlNode table) =>
        new(values.ReadShape(table.Allow(CaseKeys.Refine), CaseKeys.Shapes),
            table.Required("levels").Integer(0, MeshLimits.RefinementLevels));

    private Fluids ReadFluids(TomlNode table, MeshSource mesh)
    {
        table.Allow(CaseKeys.Fluids);
        Fluid liquid = ReadFluid(table.Required("liquid")), gas = ReadFluid(table.Required("gas"));
        double tension = table.Required("surface_tension").NonNegative;
        (Vector3D gravity, VectorExpression? varying) = values.VaryingVector(table["gravity"], values.TimeExpression);
        return mesh.Axisymmetric && (gravity.X != 0 || varying is { X.Constant: not 0 })
            ? throw table.Required("gravity").Error(
                "in an axisymmetric problem gravity must point along the axis, which is y")
            : new(liquid, gas, tension, gravity) { VaryingGravity = varying };
    }

    private static Fluid ReadFluid(TomlNode table)
    {
        double density = table.Allow(CaseKeys.Fluid).Required("density").Positive;
        TomlNode viscosity = table.Required("viscosity");
        return viscosity.IsTable
            ? new(density, 0) { Law = ViscosityReader.Read(viscosity) }
            : new(density, viscosity.NonNegative);
    }

    private InitialRegion ReadRegion(TomlNode table, MeshSource mesh)
    {
        if (mesh is BoxMesh { Adaptation: not null } && table["fractions"] is { } fractions)
            throw fractions.Error("fractions belong to the cells of a fixed mesh; with [mesh.adapt] give a shape");
        var region = new InitialRegion(values.ReadShape(table.Allow(CaseKeys.Initial), CaseKeys.InitialShapes));
        Phase phase = ValueReader.ReadPhase(table["phase"], region.Phase);
        return values.Origin.Note(region with { Phase = phase, Velocity = values.Vector(table["velocity"]) }, table);
    }

    private static TimeControl ReadTime(TomlNode table)
    {
        var time = new TimeControl(table.Allow(CaseKeys.Time).Required("end").Positive);
        if (table["courant"] is { Positive: > 1 } courant) throw courant.Expected("a number above 0 and at most 1");
        if (table["steady_tolerance"] is { Positive: >= 1 } share) throw share.Expected("a share below 1, as 1e-3");
        return time with
        {
            Step = table["step"]?.Positive ?? time.Step,
            Courant = table["courant"]?.Positive ?? time.Courant,
            MaxStep = table["max_step"]?.Positive ?? time.MaxStep,
            CapillaryFactor = table["capillary_factor"]?.Positive ?? time.CapillaryFactor,
            RestSpeed = table["rest_speed"]?.Positive ?? time.RestSpeed,
            RestDuration = table["rest_duration"]?.NonNegative ?? time.RestDuration,
            SteadyTolerance = table["steady_tolerance"]?.Positive,
        };
    }

    private PrescribedFlow ReadFlow(TomlNode table)
    {
        (string kind, TomlNode node) = table.Allow(CaseKeys.Flow).OneOf(CaseKeys.FlowKinds);
        bool isPlanar = kind == "stream_function";
        if (!isPlanar && node.Value is not List<TomlNode> { Count: 3 })
            throw node.Expected("three expressions, such as [\"0\", \"0\", \"x * y\"]");
        var flow = new PrescribedFlow
        {
            StreamFunction = isPlanar ? ValueReader.SpaceExpression(node) : null,
            VectorPotential = isPlanar ? null : [.. node.Items.Select(ValueReader.SpaceExpression)],
            TimeFactor = table["time_factor"] is { } factor ? values.TimeExpression(factor) : null,
        };
        return values.Origin.Note(flow, node);
    }

    private static Numerics ReadNumerics(TomlNode table)
    {
        table.Allow(CaseKeys.Numerics);
        var numerics = new Numerics();
        return numerics with
        {
            Curvature = (CurvatureModel?)table["curvature"]?.Choice(CaseKeys.Curvatures) ?? numerics.Curvature,
            Reconstruction = (ReconstructionModel?)table["reconstruction"]?.Choice(CaseKeys.Reconstructions)
                ?? numerics.Reconstruction,
            InterfaceTolerance = Tolerance("interface_tolerance") ?? numerics.InterfaceTolerance,
            PressureTolerance = Tolerance("pressure_tolerance") ?? numerics.PressureTolerance,
            VelocityTolerance = Tolerance("velocity_tolerance") ?? numerics.VelocityTolerance,
        };

        double? Tolerance(string key) => table[key]?.Within(1e-16, 0.1);
    }

    private List<Probe> ReadProbes(TomlNode table)
    {
        if (table.Table.Count > Limits.TableKeys) throw table.Error($"there may be at most {Limits.TableKeys} probes");
        List<Probe> probes = [];
        foreach ((string name, TomlNode node) in table.Table)
        {
            if (ColumnNames.Fault(name, probes.Select(probe => probe.Name)) is { } fault) throw node.Error(fault);
            probes.Add(new(
                name, values.Vector(node.Allow(CaseKeys.Probe).Required("from")),
                values.Direction(node.Required("direction"))));
        }

        return probes;
    }

    private static OutputControl ReadOutput(TomlNode table)
    {
        table.Allow(CaseKeys.Output);
        var output = new OutputControl();
        return output with
        {
            Interval = table["interval"]?.Positive ?? output.Interval,
            CheckpointInterval = table["checkpoint_interval"]?.Positive ?? output.CheckpointInterval,
        };
    }
}
