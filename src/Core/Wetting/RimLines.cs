using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;

namespace HpcVof.Wetting;

/// <summary>
/// Finds the contact line that runs along the rim of an inlet or opening: wherever the wall beside the rim has the
/// other fluid than the outside.
/// </summary>
internal sealed class RimLines(
    Subdomain domain, Boundaries boundaries, PhaseField phase, InterfaceState state, PinningEdges edges)
{
    /// <summary>Gives an owned facet its share of the lines on its cell's rims. The halo must be current.</summary>
    public void AddContacts(ref Facet facet)
    {
        if (facet.IsWisp) return;
        foreach (ref readonly PinningEdge edge in edges.Of(facet.Cell))
        {
            if (!edge.IsRim) continue;
            (double wet, double moment) = WetPart(edge, edge.Wall);
            double outside = boundaries.Patches[edge.Beyond.Patch].Inflow, share = wet - outside;
            Vector3D from = domain.Mesh.Points[edge.From], line = domain.Mesh.Points[edge.To] - from;
            double along = EdgeLines.RunsAlong(facet.Normal, line.Normalized());
            double length = along * Math.Abs(share) * edges.ShareOf(facet, edge, state.Facets);
            if (length < 1e-9 || facet.ContactCount == ContactList.Capacity) continue;

            facet.Contacts[facet.ContactCount++] = new()
            {
                Point = from + Math.Clamp((moment - 0.5 * outside) / share, 0, 1) * line,
                WallNormal = edge.Wall.Normal,
                Outward = share < 0 ? edge.Wall.Inward : -edge.Wall.Inward,
                Length = length * (edge.From == edge.To ? 1 : line.Length),
                Angle = double.NaN,
                Patch = edge.Wall.Patch,
                IsOnEdge = true,
            };
        }
    }

    /// <summary>
    /// The share of an edge that is wet at a side's margin, and its first moment from the edge's start.
    /// </summary>
    private (double Share, double Moment) WetPart(in PinningEdge edge, in EdgeSide side)
    {
        int cell = side.Cell;
        int index = state.Facets.IndexOf(cell);
        if (index < 0 || state.Facets[index].IsWisp) return phase.Alpha[cell] > 0.5 ? (1, 0.5) : (0, 0);
        ref Facet facet = ref state.Facets[index];
        double start =
            facet.Surface.Value(facet.Surface.Local(domain.Mesh.Points[edge.From] + side.Margin * side.Inward));
        double end = facet.Surface.Value(facet.Surface.Local(domain.Mesh.Points[edge.To] + side.Margin * side.Inward));
        double crossing = start < 0 == end < 0 ? 1 : start / (start - end), bulk = Math.Round(phase.Alpha[cell]);
        (double share, double moment) =
            start < 0 ? (crossing, crossing * crossing) : (1 - crossing, 1 - crossing * crossing);
        return (double.Lerp(bulk, share, facet.Attachment), 0.5 * double.Lerp(bulk, moment, facet.Attachment));
    }
}
