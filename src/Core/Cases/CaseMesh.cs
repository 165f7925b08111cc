using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Meshes;
using HpcVof.Meshes.Cutting;
using HpcVof.Shapes;

namespace HpcVof.Cases;

/// <summary>A case's mesh. Which fluid between solids is a closed pocket depends on the boundaries too.</summary>
internal static class CaseMesh
{
    public static Mesh LoadMesh(this CaseDefinition definition) =>
        MeshLoader.Load(definition.Mesh, definition.Source, definition.PatchRoles());

    public static bool IsAdaptive(this CaseDefinition definition) =>
        definition.Mesh is BoxMesh { Adaptation: not null };

    /// <summary>
    /// Whether a box plainly never holds an interface: only gas is there or enters, or the case seeks the steady flow
    /// of a liquid that fills it.
    /// </summary>
    public static bool HasOneFluid(this CaseDefinition definition)
    {
        if (definition.Mesh is not BoxMesh box) return false;
        IEnumerable<Boundary> boundaries = definition.Boundaries.Values;
        bool feedsLiquid = boundaries.Any(boundary => boundary
            is Inlet { Inflow: Phase.Liquid } or Opening { Inflow: Phase.Liquid } or Opening { Level: not null });
        if (definition.Initial.All(region => region.Phase == Phase.Gas)) return !feedsLiquid;

        Vector3D margin = 1e-9 * (box.Max - box.Min);
        bool isFilled = definition.Initial[^1] is { Phase: Phase.Liquid, Shape: Box or HalfSpace } last
            && last.Shape.Locate(box.Min + margin, box.Max - margin) == Side.Inside;
        return isFilled && feedsLiquid && definition.Time.SteadyTolerance is not null && !boundaries.Any(FeedsGas);

        // Fluid only leaves through the opening of the lowest pressure.
        bool FeedsGas(Boundary boundary) => boundary is Inlet { Inflow: Phase.Gas }
            || (boundary is Opening { Inflow: Phase.Gas } opening && (opening.VaryingPressure is not null
                || boundaries.OfType<Opening>().Any(other => other.Pressure < opening.Pressure)));
    }

    /// <summary>Mistakes in the boundaries are left for <see cref="BoundaryAssignment"/> to report.</summary>
    public static PatchRoles PatchRoles(this CaseDefinition definition)
    {
        return new(IsOpen, IsPeriodic);

        Boundary? Entry(string name) =>
            definition.Boundaries.FirstOrDefault(entry => TomlNode.Same(entry.Key, name)).Value;

        bool IsPeriodic(string name) => Entry(name) is Periodic
            || definition.Boundaries.Values.OfType<Periodic>().Any(periodic => TomlNode.Same(periodic.Partner, name));

        // Only a prescribed flow may leave a patch without an entry, and it is then open.
        bool IsOpen(string name) => !IsPeriodic(name) && (Entry(name) ?? Entry("default")) is Opening or null;
    }
}
