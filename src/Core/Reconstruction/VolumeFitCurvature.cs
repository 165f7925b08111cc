using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;

namespace HpcVof.Reconstruction;

/// <summary>
/// The curvature of a facet is the pull of the surface around it, per area:
///   κ = (1/A) Σ_edges ℓ N·m + turns + films + anchor,   plus n_x/x about an axis.
/// N is the normal of the facet's fitted surface at an edge of length ℓ, and m points out across the edge. This is
/// exact for spheres, and for a meniscus that spans a slit one cell deep. <see cref="Turns"/> adds what lies between
/// the fits. A least-squares fit cannot see wrinkles of the size of a cell, which would then grow. The anchor, in
/// proportion to the facet's height above its own fit, pulls them flat.
/// </summary>
internal sealed class VolumeFitCurvature(
    Subdomain domain, Boundaries boundaries, InterfaceState state, SurfaceFit fit, Scraps scraps) : ICurvature
{
    /// <summary>No curvature exceeds this per cell spacing: a drop as small as that is not resolved at all.</summary>
    public const double Sharpest = 3;

    /// <summary>
    /// The anchor's curvature per height, both in cell spacings. A stiffer one makes the flow iron out more wrinkles,
    /// which damps a water drop on uneven triangles by a tenth more.
    /// </summary>
    private const double Anchor = 0.3;

    /// <summary>A facet is smooth up to this height above its fit, and this curvature, in cell sizes.</summary>
    private const double SmoothHeight = 0.02, SmoothBend = 0.5;

    /// <summary>The cosine of 8°, by which a smooth facet's normal may miss that of its fit.</summary>
    private const double SmoothTilt = 0.99;

    /// <summary>The rim of a facet below this share of its cell's section is all round-off.</summary>
    private const double LeastShare = 1e-6;

    /// <summary>A facet below this share of its cell's section weighs next to nothing in a fit.</summary>
    private const double SpeckShare = 0.05;

    /// <summary>
    /// A facet at a line below this share is the tip of a wedge. One ring around it holds a single row of facets, which
    /// cannot tell how the surface bends away from the line, unless boxes on a wall without edges cut it all alike.
    /// </summary>
    private const double TipShare = 0.3;

    /// <summary>A stencil whose centre is off by more than a fifth of its radius lies against a boundary.</summary>
    private const double Lopsided = 0.04;

    /// <summary>Within this many cell sizes of the axis, n_x/x is all round-off.</summary>
    private const double Core = 0.1;

    private readonly Turns turns = new(domain, boundaries, state);
    private readonly Films films = new(domain, state);

    /// <summary>
    /// The surface from which an owned facet takes its normal. It is fitted over two rings where one would be
    /// one-sided, as at an edge, whose angle is not known yet.
    /// </summary>
    public Quadric Fit(int index)
    {
        int cell = state.Facets[index].Cell;
        return fit.Fit(index, boundaries.TouchesEdge[cell] || NeedsTwoRings(index), imposeAngles: !state.IsInitial);
    }

    public void Update()
    {
        FacetSet facets = state.Facets;
        for (int index = 0; index < facets.OwnedCount; index++) facets[index].Surface = FitForCurvature(index);
        facets.Share();

        for (int index = 0; index < facets.OwnedCount; index++) Evaluate(index);
        scraps.Find(boundaries);
        facets.Share();

        for (int index = 0; index < facets.OwnedCount; index++)
        {
            double most = Sharpest / facets[index].Spacing;
            facets[index].Curvature = Math.Clamp(facets[index].Curvature + turns.ExcessAround(index), -most, most);
        }

        facets.Share();
    }

    /// <summary>
    /// The curvature of the turn about the axis, n_x/x. On the axis itself it equals the one in the plane.
    /// </summary>
    public static double AboutAxis(double normalX, double x, double inPlane, double size)
    {
        double core = Core * Core * size * size;
        return (normalX * x + inPlane * core) / (x * x + core);
    }

    /// <summary>At an edge the fit widens gradually as the facet shrinks, since a switch would jolt the line.</summary>
    private Quadric FitForCurvature(int index)
    {
        ref Facet facet = ref state.Facets[index];
        if (!boundaries.TouchesWallEdge[facet.Cell] || domain.Mesh.Dimensions < 3 || IsOneSided(facet.Cell))
            return fit.Fit(index, NeedsTwoRings(index), imposeAngles: !state.IsInitial);
        return fit.Fit(index, isWide: true, imposeAngles: !state.IsInitial, CellSpacing.Fullness(domain, facet));
    }

    private void Evaluate(int index)
    {
        ref Facet facet = ref state.Facets[index];
        ref readonly Quadric surface = ref facet.Surface;
        CellSpacing.Measure(domain, ref facet);
        Vector3D foot = surface.Project(default), gradient = surface.Gradient(foot);
        facet.Foot = surface.Global(foot);
        facet.Offset = surface.Value(new(0, 0, facet.Lift / surface.Size)) - surface.MeanBend(facet.Moments);
        double bend = surface.Curvature(foot, domain.Mesh.Dimensions);
        facet.IsSmooth = !facet.IsWisp && Math.Abs(bend) < SmoothBend && Math.Abs(facet.Offset) < SmoothHeight
            && gradient.Z > SmoothTilt * gradient.Length;
        facet.IsCurved &= facet.IsSmooth;

        double curvature = facet.Area > LeastShare * facet.Section ? OwnPull(facet) / facet.Area : bend / surface.Size;
        if (domain.Mesh.Space == Space.Axisymmetric)
            curvature += AboutAxis(surface.NormalAt(facet.Foot).X, facet.Foot.X, curvature, facet.Spacing);
        double anchor = Anchor * Math.Sqrt(facet.CurvedArea / facet.Section) * facet.Wrinkle;
        facet.Curvature = curvature + turns.At(index) + films.CurvatureAt(index) + anchor;
    }

    private double OwnPull(in Facet facet)
    {
        double pull = 0;
        ref readonly Quadric surface = ref facet.Surface;
        foreach (ref readonly RimEdge edge in state.RimOf(facet))
        {
            Vector3D lean = surface.LeanAbove(surface.Local(domain.Centres[facet.Cell] + edge.Middle));
            pull += lean.Dot(surface.LocalDirection(edge.Across(facet.Normal, domain.Mesh.Space)));
        }

        return facet.Attachment * pull;
    }

    private bool NeedsTwoRings(int index) =>
        IsOneSided(state.Facets[index].Cell) || HasFewWitnesses(index) || IsTip(state.Facets[index]);

    private bool IsTip(in Facet facet) =>
        domain.Mesh.Dimensions == 3 && facet.ContactCount > 0 && facet.Area < TipShare * facet.Section
        && !IsOnPlainWall(facet.Cell);

    private bool IsOnPlainWall(int cell)
    {
        foreach (int other in domain.Stencils[cell])
        {
            if (boundaries.TouchesEdge[other]) return false;
        }

        return CellSpacing.IsBox(domain, cell);
    }

    /// <summary>A speck in the corner of a cell can have too few facets around it to settle a quadric.</summary>
    private bool HasFewWitnesses(int index)
    {
        if (!IsSpeck(state.Facets[index])) return false;
        int witnesses = 0;
        foreach (int neighbour in state.NeighboursOf(index))
            witnesses += (IsSpeck(state.Facets[neighbour]) ? 0 : 1) + state.Facets[neighbour].ContactCount;
        return witnesses > 0 && witnesses < (domain.Mesh.Dimensions == 3 ? 6 : 3);
    }

    private static bool IsSpeck(in Facet facet) => facet.Area < SpeckShare * facet.Section;

    private bool IsOneSided(int cell)
    {
        if (boundaries.LacksAngle[cell]) return true;
        ref readonly StencilShape shape = ref domain.Stencils.ShapeOf(cell);
        if (shape.Bias.LengthSquared < Lopsided * shape.Spread.Trace) return false;
        if (state.IsInitial) return true;
        foreach (int other in domain.Stencils[cell])
        {
            if (boundaries.LacksAngle[other]) return true;
        }

        return false;
    }
}
