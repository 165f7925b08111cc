using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Meshes;
using HpcVof.Wetting;

namespace HpcVof.Reconstruction;

/// <summary>Gives a facet with a normal its polygon, its contacts and its lift.</summary>
internal sealed class FacetPlacer(
    Subdomain domain, PhaseField phase, InterfaceState state, ContactFinder contacts, ContactAngles angles)
{
    /// <summary>
    /// A quadric can be cut with a cell up to this curvature times the cell's radius, which is a sphere of three cubes'
    /// radius. It counts for less from there on, and for nothing at twice that.
    /// </summary>
    private const double GentleBend = 0.3;

    /// <summary>The cosine of 60°. A quadric that leans further from its facet is no height above it.</summary>
    private const double LeastSteepness = 0.5;

    private readonly CellCutter cutter = CellCutter.For(domain);

    public void Place(ref Facet facet)
    {
        cutter.Load(facet.Cell);
        cutter.Place(ref facet, FractionIn(facet.Cell));
        facet.Area *= facet.Attachment;
        facet.CurvedArea = facet.Area;

        // A facet that is placed again keeps the room of its rim, if that is enough.
        if (cutter.Rim.Count > facet.RimCount)
        {
            facet.RimStart = state.Rims.Count;
            state.Rims.Extend(cutter.Rim.Count);
        }

        facet.RimCount = cutter.Rim.Count;
        cutter.Rim.Span.CopyTo(state.Rims.Span[facet.RimStart..]);
        contacts.Find(ref facet, cutter.Rim.Span);
        angles.Carry(ref facet);
    }

    /// <summary>
    /// A curved surface that holds the cell's liquid does not quite have the polygon's mean height: it meets other
    /// parts of the faces. The lift is the difference. With it the fit finds a sphere wherever that lies among the
    /// cells; without it the mesh would hold a slow bubble back. Call right after <see cref="Place"/>.
    /// </summary>
    public void Lift(ref Facet facet)
    {
        facet.LiquidMoment = cutter.MomentBelow(facet.Normal.Dot(facet.Centroid - domain.Centres[facet.Cell]));
        Quadric surface = facet.Surface;
        double radius = cutter.Radius() / surface.Size;

        // A wisp's fit means nothing, and could give it an area with which it would shake the fits around.
        double trust = facet.IsWisp ? 0 : Math.Clamp(2 - 2 * surface.LargestBend * radius / GentleBend, 0, 1);
        Vector3D centroid = surface.Local(facet.Centroid);
        double steepness = surface.Gradient(centroid).Dot(surface.LocalDirection(facet.Normal));
        double lastLift = facet.Lift;
        facet.Lift = 0;
        facet.IsCurved = trust == 1;
        if (trust == 0 || !(steepness > LeastSteepness)) return;

        double level = surface.A0 + surface.Value(centroid) - surface.MeanBend(facet.Moments);
        surface.A0 = level + lastLift * steepness / surface.Size;
        double area = cutter.Place(ref surface, FractionIn(facet.Cell), radius);
        area *= surface.Size * (domain.Mesh.Dimensions == 3
            ? surface.Size
            : 1 / domain.Mesh.Space.Depth(facet.Centroid));
        facet.Lift = trust * surface.Size * (surface.A0 - level) / steepness;
        if (area >= 0 && double.IsFinite(area)) facet.CurvedArea += trust * (facet.Attachment * area - facet.Area);
    }

    private double FractionIn(int cell) => Math.Clamp(phase.Alpha[cell], phase.Tolerance, 1 - phase.Tolerance);
}
