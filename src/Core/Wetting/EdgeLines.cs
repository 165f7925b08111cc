using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;

namespace HpcVof.Wetting;

/// <summary>
/// Finds the contact line that runs along a sharp convex edge. Where a surface cuts the walls there says little, for it
/// may lie flush with one of them. How far it passes from the edge is always well defined. So the edge has a grip on
/// the surface, from 0 to 1, which is full where the surface passes close by, runs along the edge, and ends there.
/// The grip fades gradually in each of these respects. A line that came and went would keep the fluids astir.
/// </summary>
internal sealed class EdgeLines(Subdomain domain, Boundaries boundaries, InterfaceState state, PinningEdges edges)
{
    /// <summary>A fit places a surface no better than this, in cell sizes. Twice as far off there is no grip.</summary>
    public const double Reach = 0.25;

    /// <summary>
    /// The normal of a surface that holds an edge is square to it, up to this error of the fit. With twice this lean
    /// along the edge there is no grip, so a line that crosses a pillar's top at up to 160° keeps its own pull.
    /// </summary>
    public const double Lean = 0.175;

    /// <summary>
    /// A facet whose normal leans along an edge by this much begins to cross it, and by twice that does so.
    /// </summary>
    private const double Crossing = 0.35;

    /// <summary>The facets within this many cell sizes tell on which side of an edge the surface lies.</summary>
    private const double WitnessRadius = 2;

    /// <summary>
    /// A surface ends at an edge if the mean of these facets lies this far off it, in cell sizes. The mean lies 0.7 off
    /// a straight edge, and 0.2 off a square's corner.
    /// </summary>
    private const double LeastOffset = 0.1;

    /// <summary>From 1 for a facet that runs along a unit direction to 0 for one that crosses it.</summary>
    public static double RunsAlong(Vector3D normal, Vector3D along) => Fade(normal.Dot(along), Crossing);

    /// <summary>One up to the given size, and zero from twice that on.</summary>
    public static double Fade(double value, double size) => Math.Clamp(2 - Math.Abs(value) / size, 0, 1);

    /// <summary>Gives an owned facet its share of the lines on its cell's edges. The halo must be current.</summary>
    /// <param name="free">The surface as fitted without any imposed angle.</param>
    public void AddContacts(int index, in Quadric free)
    {
        ref Facet facet = ref state.Facets[index];
        foreach (ref readonly PinningEdge edge in edges.Of(facet.Cell))
        {
            if (edge.IsRim) continue;
            Vector3D from = domain.Mesh.Points[edge.From], line = domain.Mesh.Points[edge.To] - from;
            Vector3D middle = from + 0.5 * line, normal = free.NormalAt(middle);
            double depth = Pinning.DepthOf(middle, free);
            double grip = Fade(depth, Reach) * Fade(normal.Dot(line.Normalized()), Lean);
            if (grip == 0) continue;

            double offset = MeanOffset(index, middle, normal, edge.Wall) / free.Size;
            (EdgeSide wet, EdgeSide dry) = offset > 0 ? (edge.Wall, edge.Beyond) : (edge.Beyond, edge.Wall);
            var contact = new Contact
            {
                Point = middle,
                WallNormal = wet.Normal,
                Outward = -wet.Inward,
                Angle = double.NaN,
                Patch = wet.Patch,
                IsOnEdge = true,
            };
            grip *= Math.Min(Math.Abs(offset) / LeastOffset, 1);

            // A line that has pulled free is handed to the wall, which knows its true place.
            double room = Room(contact, normal, dry.Patch, edge.Bend, isBuried: depth > 0);
            grip *= Math.Clamp(1 - (Math.Abs(depth) - room / Pinning.Stiffness) / Reach, 0, 1);
            contact.Length = grip * edges.ShareOf(facet, edge, state.Facets) * (edge.From == edge.To ? 1 : line.Length);
            if (contact.Length > 0) Join(ref facet, contact);
        }
    }

    /// <summary>The chords of a curved edge make one contact. If there is no room, the shortest contact goes.</summary>
    private static void Join(ref Facet facet, in Contact piece)
    {
        int shortest = 0;
        for (int index = 0; index < facet.ContactCount; index++)
        {
            ref Contact contact = ref facet.Contacts[index];
            if (contact.Length < facet.Contacts[shortest].Length) shortest = index;
            if (!contact.IsOnEdge || contact.Patch != piece.Patch) continue;
            double alignment = Math.Min(contact.WallNormal.Dot(piece.WallNormal), contact.Outward.Dot(piece.Outward));
            if (alignment < PinningEdges.SharpBend) continue;

            contact.Length += piece.Length;
            double share = piece.Length / contact.Length;
            contact.Point += share * (piece.Point - contact.Point);
            contact.WallNormal = (contact.WallNormal + share * (piece.WallNormal - contact.WallNormal)).Normalized();
            contact.Outward += share * (piece.Outward - contact.Outward);
            contact.Outward = contact.Outward.Tangential(contact.WallNormal).Normalized();
            return;
        }

        if (facet.ContactCount < ContactList.Capacity) facet.Contacts[facet.ContactCount++] = piece;
        else if (facet.Contacts[shortest].Length < piece.Length) facet.Contacts[shortest] = piece;
    }

    /// <summary>The angle by which a surface can still turn before it leaves the edge for one of its sides.</summary>
    private double Room(in Contact contact, Vector3D normal, int dryPatch, double bend, bool isBuried)
    {
        double angle = contact.AngleOf(normal);
        double room = isBuried
            ? boundaries.StaticAngle(boundaries.AngleOn(dryPatch)!.Advancing, contact.Point) + bend - angle
            : angle - boundaries.StaticAngle(boundaries.AngleOn(contact.Patch)!.Receding, contact.Point);
        return Math.Max(room, 0);
    }

    /// <summary>
    /// How far the facets around lie off a point of the edge, along the way that the surface takes if this side is wet.
    /// </summary>
    private double MeanOffset(int index, Vector3D point, Vector3D normal, in EdgeSide side)
    {
        Vector3D way = normal.Dot(side.Inward) * side.Normal - normal.Dot(side.Normal) * side.Inward;
        double radius = WitnessRadius * domain.Stencils.ShapeOf(state.Facets[index].Cell).Size;
        double sum = 0, total = 1e-100;
        foreach (int neighbour in state.WideNeighboursOf(index))
        {
            ref Facet other = ref state.Facets[neighbour];
            Vector3D line = other.Centroid - point;
            double nearness = Math.Max(1 - line.LengthSquared / (radius * radius), 0);
            double weight = other.Area * Math.Max(other.Normal.Dot(normal), 0) * nearness;
            sum += weight * line.Dot(way);
            total += weight;
        }

        return sum / total;
    }
}
