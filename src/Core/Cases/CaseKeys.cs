namespace HpcVof.Cases;

/// <summary>
/// The keys of each table of a case file, and the words for enumerated values in the order of their enums.
/// </summary>
internal static class CaseKeys
{
    public static readonly string[] Root =
        ["format", "mesh", "solid", "fluids", "initial", "boundary", "time", "flow", "numerics", "probes", "output"];

    public static readonly string[] MeshKinds = ["box", "file"];
    public static readonly string[] Mesh = [.. MeshKinds, "scale", "axisymmetric", "refine", "adapt", "fluid_at"];
    public static readonly string[] Adapt = ["levels", "contact_line_levels", "flow_tolerance"];
    public static readonly string[] MeshBox = ["min", "max", "cells", "grading"];

    public static readonly string[] Shapes =
        ["sphere", "box", "ellipsoid", "cylinder", "half_space", "implicit", "stl", "image"];
    public static readonly string[] Image = ["threshold", "voxel_size", "origin", "smooth"];
    public static readonly string[] BesideShape = ["scale", .. Image];
    public static readonly string[] InitialShapes = [.. Shapes, "fractions"];
    public static readonly string[] Initial = [.. InitialShapes, .. BesideShape, "phase", "velocity"];
    public static readonly string[] Refine = [.. Shapes, .. BesideShape, "levels"];
    public static readonly string[] Solid =
        [.. Shapes, .. BesideShape, "name", "invert", "repeat", "levels", "parts"];
    public static readonly string[] Repeat = ["step", "count"];
    public static readonly string[] Sphere = ["center", "radius"];
    public static readonly string[] Box = ["min", "max"];
    public static readonly string[] Ellipsoid = ["center", "radii"];
    public static readonly string[] Cylinder = ["from", "to", "radius"];
    public static readonly string[] HalfSpace = ["point", "normal"];

    public static readonly string[] Fluids = ["liquid", "gas", "surface_tension", "gravity"];
    public static readonly string[] Fluid = ["density", "viscosity"];
    public static readonly string[] Viscosity =
    [
        "model", "index", "zero_shear", "infinite_shear", "time_constant", "consistency", "yield_stress", "min", "max",
    ];
    public static readonly string[] Table = ["table"];

    public static readonly string[] Boundary =
    [
        "type", "contact_angle", "slip_length", "subgrid", "velocity", "flow_rate", "profile", "pressure",
        "static_pressure", "inflow", "level", "partner",
    ];
    public static readonly string[] ContactAngle =
        ["model", "equilibrium", "advancing", "receding", "velocity", "beta", "friction", "max_angle"];

    public static readonly string[] Time =
        ["end", "step", "courant", "max_step", "capillary_factor", "rest_speed", "rest_duration", "steady_tolerance"];
    public static readonly string[] FlowKinds = ["stream_function", "vector_potential"];
    public static readonly string[] Flow = [.. FlowKinds, "time_factor"];
    public static readonly string[] Numerics =
        ["curvature", "reconstruction", "interface_tolerance", "pressure_tolerance", "velocity_tolerance"];
    public static readonly string[] Probe = ["from", "direction"];
    public static readonly string[] Output = ["interval", "checkpoint_interval"];

    public static readonly string[] BoundaryTypes = ["wall", "symmetry", "open", "inlet", "periodic"];
    public static readonly string[] AngleModels = ["constant", "cox-voinov", "kistler"];
    public static readonly string[] ViscosityModels = ["carreau", "cross", "power-law", "herschel-bulkley"];
    public static readonly string[] Profiles = ["uniform", "developed"];
    public static readonly string[] Phases = ["liquid", "gas"];
    public static readonly string[] LineVelocities = ["cell", "interface", "line"];
    public static readonly string[] Curvatures = ["volume-fit", "parabolic-fit", "rdf", "height-function"];
    public static readonly string[] Reconstructions = ["plic-rdf-fit", "plic-rdf"];

    /// <summary>The keys of a boundary entry that apply to its type.</summary>
    public static string[] OfBoundary(string type) => type switch
    {
        "wall" => ["type", "contact_angle", "slip_length", "subgrid", "velocity"],
        "open" => ["type", "pressure", "static_pressure", "inflow", "level"],
        "inlet" => ["type", "velocity", "flow_rate", "profile", "inflow"],
        "periodic" => ["type", "partner"],
        _ => ["type"],
    };

    /// <summary>The keys of a viscosity that apply to its model.</summary>
    public static string[] OfViscosity(string model) => model switch
    {
        "power-law" => ["model", "consistency", "index", "min", "max"],
        "herschel-bulkley" => ["model", "yield_stress", "consistency", "index", "max"],
        _ => ["model", "zero_shear", "infinite_shear", "time_constant", "index"],
    };

    /// <summary>The keys of a contact angle that apply to its model.</summary>
    public static string[] OfAngle(string model) => model switch
    {
        "cox-voinov" => ContactAngle,
        "kistler" => [.. ContactAngle.Except(["beta", "friction"])],
        _ => [.. ContactAngle.Except(["beta", "max_angle"])],
    };
}
