using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;

namespace HpcVof.Wetting;

/// <summary>
/// Holds a contact line at a sharp convex edge, at any angle between those of the edge's two sides (Gibbs):
///   θ = θ_free + k d/h,   kept between the angle on this side and the one beyond the edge.
/// θ_free is the angle of a surface fitted without an imposed one, and d is how deep the edge lies in the liquid by
/// that surface. The surface is thus turned until it passes through the edge, and rests only when it does.
/// The rim of an inlet or opening is the lip of a hole that holds the fluid from outside. No line passes it.
/// </summary>
internal sealed class Pinning(Subdomain domain, Boundaries boundaries, PinningEdges edges)
{
    /// <summary>k.</summary>
    public const double Stiffness = AngleSpring.Stiffness;

    /// <summary>d/h.</summary>
    public static double DepthOf(Vector3D point, in Quadric surface)
    {
        Vector3D local = surface.Local(point);
        return -surface.Value(local) / surface.Gradient(local).Length;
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
            double angle = contact.AngleOf(free.NormalAt(point)) + Stiffness * DepthOf(point, free);

            // The edge holds a line that runs along it in full, and one that crosses it not at all.
            double facing = -contact.Outward.Dot(side.Inward);

            // Between two walls it holds only its own line.
            if (!edge.IsRim && !(contact.IsOnEdge && facing > PinningEdges.SharpBend)) continue;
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
}
