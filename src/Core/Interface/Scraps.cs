using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;

namespace HpcVof.Interface;

/// <summary>
/// A receding surface leaves scraps behind, above all in tetrahedra: small facets that stand off from the surface that
/// their neighbours agree on. No force reaches them, and they spoil the fits around. So a scrap passes its liquid, or
/// its gas, through its faces towards that surface, a cell per step. Volume is kept face by face. Drops that stand free
/// of any surface are left alone.
/// </summary>
internal sealed class Scraps(Subdomain domain, PhaseField phase, InterfaceState state)
{
    /// <summary>
    /// A facet begins to count as loose at this many cell sizes from the surface, and does so fully at twice that.
    /// </summary>
    private const double LeastGap = 0.05;

    /// <summary>It counts as small up to this area in cell sizes, and not at all from twice that.</summary>
    private const double LargestArea = 0.2;

    /// <summary>
    /// A scrap passes on this share of itself in a step. All of it would jump to and fro across the surface.
    /// </summary>
    private const double PassedShare = 0.5;

    /// <summary>
    /// Through one face, a scrap fills this share of a cell's room at most, so that a dozen cannot overfill it.
    /// </summary>
    private const double RoomShare = 0.08;

    /// <summary>In cell sizes squared. It keeps a facet's own surface from outvoting its neighbours'.</summary>
    private const double NearestVote = 0.25;

    /// <summary>Sets each owned facet's looseness and homing, from the surfaces of all facets.</summary>
    public void Find(Boundaries boundaries)
    {
        for (int index = 0; index < state.Facets.OwnedCount; index++)
        {
            ref Facet facet = ref state.Facets[index];
            double alpha = phase.Rounded(facet.Cell);
            (facet.Looseness, Vector3D home) = Judge(index, side: alpha < 0.5 ? 1 : -1);
            if (facet.Looseness == 0) continue;

            // Near an edge the fits miss the surface by more than a scrap does, and would pump liquid for ever.
            if (boundaries.HasWallEdges && boundaries.IsAnyAtWallEdge(domain.Stencils.Wide(facet.Cell)))
            {
                facet.Looseness = 0;
                continue;
            }

            double shadow = 0;
            foreach (int slot in domain.SlotsOf(facet.Cell))
                shadow += Math.Max(home.Dot(domain.Metrics.AreaOf(slot)), 0);
            double volume = PassedShare * facet.Looseness * Math.Min(alpha, 1 - alpha) * domain.Volumes[facet.Cell];
            if (shadow > 0) facet.Homing = volume / shadow * home;
        }
    }

    /// <summary>The liquid volume that a cell gains from scraps in a step, its own included.</summary>
    public double Gain(int cell)
    {
        double gain = 0;
        foreach (int slot in domain.SlotsOf(cell))
        {
            if (!domain.IsInternal(slot)) continue;
            int other = domain.Layout.Neighbours[slot];
            gain += Passed(other, cell, slot, -1) - Passed(cell, other, slot, 1);
        }

        return gain;
    }

    /// <param name="side">1 for a scrap of liquid, −1 for one of gas.</param>
    private (double Looseness, Vector3D Home) Judge(int index, int side)
    {
        ref Facet facet = ref state.Facets[index];
        double size = facet.Surface.Size;
        double smallness =
            Math.Clamp(2 - facet.Area / (LargestArea * (domain.Mesh.Dimensions == 3 ? size * size : 2 * size)), 0, 1);
        if (smallness == 0 || facet.IsWisp) return default;

        double gap = 0;
        double total = 1e-100;
        Vector3D normal = default;
        foreach (int neighbour in state.NeighboursOf(index))
        {
            ref Facet other = ref state.Facets[neighbour];
            Vector3D local = other.Surface.Local(facet.Centroid);
            double weight = other.Area * facet.AlignmentWith(other) / (NearestVote + local.LengthSquared);
            gap += weight * other.Surface.Value(local);
            total += weight;
            normal += weight * other.Normal;
        }

        return (smallness * Math.Clamp(side * gap / (total * LeastGap) - 1, 0, 1), -side * normal);
    }

    private double Passed(int from, int to, int slot, int sign)
    {
        int index = state.Facets.IndexOf(from);
        if (index < 0 || state.Facets[index].Homing == default) return 0;
        double volume = Math.Max(sign * state.Facets[index].Homing.Dot(domain.Metrics.AreaOf(slot)), 0);
        double room = RoomShare * domain.Volumes[to];
        return phase.Rounded(from) < 0.5
            ? Math.Min(volume, room * (1 - phase.Rounded(to)))
            : -Math.Min(volume, room * phase.Rounded(to));
    }
}
