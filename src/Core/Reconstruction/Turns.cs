using System.Runtime.CompilerServices;
using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;

namespace HpcVof.Reconstruction;

/// <summary>
/// Each facet has a fitted surface of its own, so the interface turns by an angle δ where two of them meet. That turn
/// counts as curvature of both:
///   κ = Σ_edges ℓ · 2 sin(δ/2)/(A + A′).
/// The pulls of two facets on each other then cancel, so wrinkles cannot drive the whole body. At a mirror the surface
/// turns to its image, at a pool to the level, and at a wall to the contact angle, which makes the line's pull Young's.
/// The turns vanish on a sphere.
/// </summary>
internal sealed class Turns(Subdomain domain, Boundaries boundaries, InterfaceState state)
{
    /// <summary>An owned facet's curvature from its turns. Sets its <see cref="Facet.Excess"/>.</summary>
    public double At(int index)
    {
        ref Facet facet = ref state.Facets[index];
        facet.Excess = 0;
        if (facet.IsWisp) return 0;
        double curvature = AtEdges(ref facet) + (state.IsInitial ? 0 : AtWalls(ref facet));
        if (facet.Excess == 0) return curvature;

        double area = 0;
        foreach (int neighbour in state.NeighboursOf(index))
            area += state.Facets[neighbour].CurvedArea * facet.AlignmentWith(state.Facets[neighbour]);
        facet.Excess = area > 1e-9 * facet.Section ? facet.Excess / area : 0;
        return curvature;
    }

    /// <summary>An owned facet's share of the excess around it, once that is shared.</summary>
    public double ExcessAround(int index)
    {
        double curvature = 0;
        foreach (int neighbour in state.NeighboursOf(index))
            curvature += state.Facets[neighbour].Excess * state.Facets[index].AlignmentWith(state.Facets[neighbour]);
        return curvature;
    }

    /// <summary>
    /// The curvature of a pull on an area. A strip narrower than a cell bears only its part of the pull, or it would be
    /// stiffer than the step allows. The excess goes to the facets around.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Bear(ref Facet facet, double pull, double area, double length)
    {
        double strip = facet.Spacing * length;
        if (pull == 0) return 0;
        if (area >= strip) return pull / area;
        facet.Excess += pull * (area > 0 ? facet.CurvedArea / area : 0.5) * (1 - area / strip);
        return pull / strip;
    }

    private double AtEdges(ref Facet facet)
    {
        double curvature = 0;
        foreach (ref readonly RimEdge edge in state.RimOf(facet))
        {
            Vector3D point = domain.Centres[facet.Cell] + edge.Middle;
            Vector3D across = edge.Across(facet.Normal, domain.Mesh.Space);
            if (!domain.IsInternal(edge.Slot))
            {
                if (ImageAt(edge, facet, point) is not { } image) continue;
                double pull = Fold(facet, across, point, image, -edge.FaceNormal);
                curvature += Bear(ref facet, facet.Attachment * pull, 2 * facet.CurvedArea, across.Length);
            }
            else if (state.Facets.IndexOf(domain.Layout.Neighbours[edge.Slot]) is >= 0 and int far)
            {
                ref Facet other = ref state.Facets[far];
                double area = facet.CurvedArea + other.CurvedArea;
                Vector3D beyond = other.Surface.NormalAt(point);
                double pull = Fold(facet, across, point, beyond, facet.Centroid - other.Centroid);

                // Where the surface ends at a film, the contact pulls in its place.
                curvature += Bear(ref facet, facet.Attachment * other.Attachment * pull, area, across.Length);
            }
        }

        return curvature;
    }

    /// <summary>The normal with which the surface goes on behind a boundary, where that is known.</summary>
    private Vector3D? ImageAt(in RimEdge edge, in Facet facet, Vector3D point)
    {
        BoundaryPatch patch = boundaries.Patches[boundaries[domain.FaceOf(edge.Slot)].Patch];
        if (patch.Condition is not Symmetry && !Pools.Joins(facet, patch, boundaries.Up)) return null;
        Vector3D own = facet.Surface.NormalAt(point);
        return patch.Condition is Symmetry
            ? own - 2 * own.Dot(edge.FaceNormal) * edge.FaceNormal
            : 2 * own.Dot(boundaries.Up) * boundaries.Up - own;
    }

    /// <summary>The pull of a turn along one edge.</summary>
    /// <param name="apart">From the other facet towards this one.</param>
    private static double Fold(in Facet facet, Vector3D across, Vector3D point, Vector3D beyond, Vector3D apart)
    {
        Vector3D own = facet.Surface.NormalAt(point);
        double alignment = own.Dot(beyond);

        // Past a right angle, only the places of the two facets tell which way the fold goes.
        return alignment > 0
            ? across.Tangential(own).Dot(beyond) / Math.Sqrt(0.5 * (1 + alignment))
            : Math.CopySign(across.Length * (beyond - own).Length, apart.Dot(own - beyond));
    }

    private static double AtWalls(ref Facet facet)
    {
        double curvature = 0;
        ref readonly Quadric surface = ref facet.Surface;
        foreach (ref readonly Contact contact in facet.Contacts[..facet.ContactCount])
        {
            if (double.IsNaN(contact.Angle)) continue;
            Vector3D point = surface.Local(contact.Point);
            if (!contact.IsOnEdge) point = SurfaceFit.Meeting(surface, point, surface.LocalDirection(contact.Outward));
            double own = contact.AngleOf(surface.GlobalDirection(surface.Gradient(point)));
            double flat = contact.AngleOf(facet.Normal);
            double turn = Math.Sin(SurfaceFit.Within(contact.Angle, flat) - flat) - Math.Sin(own - flat);
            curvature += Bear(ref facet, contact.Length * turn, facet.CurvedArea, contact.Length);
        }

        return curvature;
    }
}
