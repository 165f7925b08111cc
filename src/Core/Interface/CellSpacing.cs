using HpcVof.Domain;
using HpcVof.Geometry;

namespace HpcVof.Interface;

/// <summary>
/// How finely the cells divide the interface. With T = Σ |S| n nᵀ/(2Vd) over a cell's inner faces, the spacing along a
/// unit vector t is (t·T t)^(−1/2): the side of a cube, and the thickness of a flat cell that stands edge-on to t.
/// A wave of the least spacing s₁ moves the liquid of a share c of each cell, whose depth is V/(s₁s₂). It is therefore
/// as fast as the shortest wave among cubes of the size h, with h³ = s₁² · max(s₁, c · depth).
/// </summary>
internal static class CellSpacing
{
    /// <summary>The squared cosine of 8°, by which a box's face may lean from the line between the centres.</summary>
    private const double Square = 0.98;

    /// <summary>
    /// c. The interface lies anywhere within a deep cell, which then holds less liquid. A drop that drifts through
    /// cells of 2:1 to 8:1 is stable with 0.8 and not with 1; this leaves it the room that cubes have.
    /// </summary>
    private const double MovedShare = 0.65;

    /// <summary>Whether an owned cell is a box among its like, or nearly one.</summary>
    public static bool IsBox(Subdomain domain, int cell)
    {
        int faces = 0;
        foreach (int slot in domain.SlotsOf(cell))
        {
            faces++;
            double conductance = domain.Metrics.ConductanceOf(slot);
            if (conductance == 0) continue;
            Vector3D line = domain.Centres[domain.Layout.Neighbours[slot]] - domain.Centres[cell];
            double alongLine = conductance * conductance * line.LengthSquared;
            if (domain.Metrics.AreaOf(slot).LengthSquared < Square * alongLine) return false;
        }

        return faces == 2 * domain.Mesh.Dimensions;
    }

    /// <summary>From 0 to 1: an owned facet's area over that of a side of the cells around it.</summary>
    public static double Fullness(Subdomain domain, in Facet facet)
    {
        double size = domain.Stencils.ShapeOf(facet.Cell).Size;
        return Math.Min(Math.Min(facet.Area, facet.CurvedArea) / (domain.Mesh.Dimensions == 3 ? size * size : size), 1);
    }

    /// <summary>Sets an owned facet's spacing and wave size, and whether it lies in a box.</summary>
    public static void Measure(Subdomain domain, ref Facet facet)
    {
        (Vector3D first, Vector3D second) = Frame.Tangents(facet.Normal);
        double alongFirst = 0, alongSecond = 0, mixed = 0;
        int faces = 0;
        foreach (int slot in domain.SlotsOf(facet.Cell))
        {
            double conductance = domain.Metrics.ConductanceOf(slot);
            faces++;
            if (conductance == 0) continue;
            Vector3D area = domain.Metrics.AreaOf(slot);
            double weight = conductance / (2 * domain.Volumes[facet.Cell] * area.LengthSquared);
            alongFirst += weight * area.Dot(first) * area.Dot(first);
            alongSecond += weight * area.Dot(second) * area.Dot(second);
            mixed += weight * area.Dot(first) * area.Dot(second);
        }

        facet.IsInBox = faces == 2 * domain.Mesh.Dimensions && IsBox(domain, facet.Cell);

        // The two eigenvalues of T within the facet are 1/s₁² and 1/s₂².
        double mean = 0.5 * (alongFirst + alongSecond);
        double spread = Math.Sqrt(0.25 * (alongFirst - alongSecond) * (alongFirst - alongSecond) + mixed * mixed);
        ref readonly StencilShape shape = ref domain.Stencils.ShapeOf(facet.Cell);
        double size = shape.Size;
        facet.Spacing = double.MinNative(1 / Math.Sqrt(mean + spread), Math.Sqrt(2 * shape.Spread.Trace));
        double depth = size * size / facet.Spacing;
        if (domain.Mesh.Dimensions == 3) depth *= size * Math.Sqrt(double.MaxNative(mean - spread, 0));

        // A triangle or tetrahedron is deeper than its spacing even when it is regular, and is stable without c.
        double movedShare = faces == domain.Mesh.Dimensions + 1 ? 1 : MovedShare;
        double movedDepth = double.MaxNative(facet.Spacing, movedShare * depth);
        facet.WaveSize = Math.Cbrt(facet.Spacing * facet.Spacing * movedDepth);
    }
}
