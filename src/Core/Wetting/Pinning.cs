using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Meshes;

namespace HpcVof.Wetting;

/// <summary>
/// Holds a contact line at a sharp convex edge, at any angle between those of the edge's two sides (Gibbs):
///   θ = θ_free + k d/h,   kept between the angle on this side and the one beyond the edge.
/// θ_free is the angle of a surface fitted without an imposed one, and d is how deep the edge lies in the liquid by
/// that surface. The surface is thus turned until it passes through the edge, and rests only when it does.
/// The rim of an inlet or opening is the lip of a hole that holds the fluid from outside. No line passes it.
/// </summary>
internal sealed class Pinning(
    Subdomain domain, Boundaries boundaries, PhaseField phase, InterfaceState state, PinningEdges edges)
{
    private const double Stiffness = AngleSpring.Stiffness;

    /// <summary>
    /// A surface whose normal leans along an edge by this much begins to cross it, and by twice that does so.
    /// </summary>
    private const double Crossing = 0.35;

    /// <summary>
    /// Gives an owned facet its share of the line that runs along an edge: wherever one side is wet and the other dry.
    /// The halo's facets must be current.
    /// </summary>
    public void AddContacts(ref Facet facet)
    {
        if (facet.IsWisp) return;
        foreach (ref readonly PinningEdge edge in edges.Of(facet.Cell))
        {
            (double Share, double Moment) near = WetPart(edge, edge.Wall);
            double outside = boundaries.Patches[edge.Beyond.Patch].Inflow;
            (double Share, double Moment) far = edge.IsRim ? (outside, 0.5 * outside) : WetPart(edge, edge.Beyond);
            double share = near.Share - far.Share;
            Vector3D from = domain.Mesh.Points[edge.From], line = domain.Mesh.Points[edge.To] - from;
            double along = Math.Min(2 - Math.Abs(facet.Normal.Dot(line.Normalized())) / Crossing, 1);
            double length = along * Math.Abs(share) * ShareOf(facet, edge);
            if (length < 1e-9 || facet.ContactCount == ContactList.Capacity) continue;

            EdgeSide side = share > 0 || edge.IsRim ? edge.Wall : edge.Beyond;
            facet.Contacts[facet.ContactCount++] = new()
            {
                Point = from + Math.Clamp((near.Moment - far.Moment) / share, 0, 1) * line,
                WallNormal = side.Normal,
                Outward = share < 0 && edge.IsRim ? side.Inward : -side.Inward,
                Length = length * (edge.From == edge.To ? 1 : line.Length),
                Angle = double.NaN,
                Patch = side.Patch,
                IsOnEdge = true,
            };
        }
    }

    /// <summary>
    /// Changes the angle that a contact would have on an endless wall to the one that the edges ask for.
    /// </summary>
    public void Hold(int cell, ref Contact contact, in Quadric free)
    {
        double onWall = contact.Angle;
        foreach (ref readonly PinningEdge edge in edges.Of(cell))
        {
            bool isOnFirst = edge.Wall.Holds(contact.Patch, contact.WallNormal);
            if (!isOnFirst && !edge.Beyond.Holds(contact.Patch, contact.WallNormal)) continue;
            (EdgeSide side, EdgeSide other) = isOnFirst ? (edge.Wall, edge.Beyond) : (edge.Beyond, edge.Wall);
            Vector3D from = domain.Mesh.Points[edge.From], line = domain.Mesh.Points[edge.To] - from;
            double along =
                edge.From == edge.To ? 0 : Math.Clamp(line.Dot(contact.Point - from) / line.LengthSquared, 0, 1);
            Vector3D point = from + along * line;
            Vector3D local = free.Local(point), gradient = free.Gradient(local);
            double angle =
                contact.AngleOf(free.GlobalDirection(gradient)) - Stiffness * free.Value(local) / gradient.Length;

            // The edge holds a line that runs along it in full, and one that crosses it not at all.
            double facing = -contact.Outward.Dot(side.Inward);
            double beyond = boundaries.AngleOn(other.Patch) is { } wall
                ? boundaries.StaticAngle(facing > 0 ? wall.Advancing : wall.Receding, point)
                : onWall;
            double limit = onWall + Math.Abs(facing) * (beyond - onWall) + facing * edge.Bend;
            if ((angle - contact.Angle) * facing <= 0 || (limit - contact.Angle) * facing <= 0) continue;
            contact.IsHeld = (limit - angle) * facing > 0;
            contact.Angle = contact.IsHeld ? angle : limit;
            if (contact.IsHeld) contact.LinePoint = point;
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

    /// <summary>The facets around an edge share its line by their areas.</summary>
    private double ShareOf(in Facet facet, in PinningEdge edge)
    {
        double total = 1e-100;
        foreach (int cell in domain.Stencils[facet.Cell])
        {
            int index = state.Facets.IndexOf(cell);
            CompactRow points = domain.Part.CellPoints[cell];
            if (index >= 0 && !state.Facets[index].IsWisp && points.Contains(edge.From) && points.Contains(edge.To))
                total += state.Facets[index].Area;
        }

        return facet.Area / total;
    }
}
