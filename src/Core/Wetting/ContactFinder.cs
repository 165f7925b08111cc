using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Meshes;

namespace HpcVof.Wetting;

/// <summary>
/// Finds the contact line: where a facet's plane separates the corners of a wall face (the test of Asghar et al.).
/// Planes do not join up, so the line can also fall between a cell's plane and a pure neighbour. It then runs along
/// their common wall edge; without that piece it would feel no force there and could stick.
/// </summary>
internal sealed class ContactFinder(
    Subdomain domain, Boundaries boundaries, PhaseField phase, InterfaceState state, BoundaryPoints faces,
    WallNormals walls, PinningEdges edges)
{
    /// <summary>Wall faces of one cell whose normals differ by less than 40° are one curved wall.</summary>
    private const double SameWall = 0.766;

    private readonly bool isSolid = domain.Mesh.Space == Space.Solid;

    /// <summary>For each owned cell, whether it has an edge on a wall; in 2D, a corner.</summary>
    private readonly bool[] meetsWall = FindCellsAtWalls(domain, boundaries, faces);

    public void Find(ref Facet facet, ReadOnlySpan<RimEdge> rim)
    {
        facet.ContactCount = 0;
        if (facet.IsWisp) return;
        if (!boundaries.TouchesWall[facet.Cell])
        {
            if (meetsWall[facet.Cell]) FindBetweenOthers(ref facet);
            return;
        }

        Vector3D centre = domain.Centres[facet.Cell];
        bool cutsWall = false;
        foreach (ref readonly RimEdge edge in rim)
        {
            if (!IsWall(edge.Slot)) continue;
            cutsWall = true;
            Add(ref facet, edge.Slot, new(centre + edge.From, centre + edge.To, facet.Normal));
        }

        if (!cutsWall) FindOnEdges(ref facet, besidePlanes: false);
        Finish(ref facet);
    }

    /// <summary>
    /// Once the neighbours' planes are known: where a facet leaves its wall all wet and the next one leaves their
    /// common edge dry, the line lies between the two. The wet cell takes it.
    /// </summary>
    public void FindBetweenPlanes(ref Facet facet)
    {
        if (facet.ContactCount > 0 || facet.IsWisp || !boundaries.TouchesWall[facet.Cell]) return;
        FindOnEdges(ref facet, besidePlanes: true);
        Finish(ref facet);
    }

    /// <summary>
    /// Beside an edge, specks linger whose own planes mean nothing. There the fitted surface cuts the walls.
    /// </summary>
    public void FindOnSurface(ref Facet facet)
    {
        facet.ContactCount = 0;
        if (!boundaries.TouchesWall[facet.Cell] || facet.IsWisp) return;
        foreach (int slot in domain.SlotsOf(facet.Cell))
        {
            if (!IsWall(slot)) continue;
            CompactRow points = domain.Mesh.PointsOf(domain.FaceOf(slot));
            Vector3D? pending = null;
            for (int to = isSolid ? 0 : 1, from = isSolid ? points.Length - 1 : 0; to < points.Length; from = to++)
            {
                Vector3D start = domain.Mesh.Points[points[from]], end = domain.Mesh.Points[points[to]];
                double before = facet.Surface.Value(facet.Surface.Local(start));
                double after = facet.Surface.Value(facet.Surface.Local(end));
                if (before < 0 == after < 0) continue;
                Vector3D crossing = start + before / (before - after) * (end - start);
                if (!isSolid || pending is not null)
                    Add(ref facet, slot, new(pending ?? crossing, crossing, facet.Normal));
                pending = pending is null ? crossing : null;
            }

            CloseLine(ref facet, slot);
        }

        Finish(ref facet);
    }

    /// <summary>
    /// A surface that meets a wall face at a flat angle can pass over all of it, and end at a neighbour that is pure or
    /// holds only a film. The line then runs along their common wall edge, wherever the two disagree on what is wet.
    /// </summary>
    private void CloseLine(ref Facet facet, int wall)
    {
        Mesh mesh = domain.Mesh;
        CompactRow points = mesh.PointsOf(domain.FaceOf(wall));
        Vector3D middle = mesh.FaceMean(domain.FaceOf(wall));
        foreach (int side in domain.SlotsOf(facet.Cell))
        {
            if (!domain.IsInternal(side)) continue;
            int other = domain.Layout.Neighbours[side], index = state.Facets.IndexOf(other);
            double share = index < 0 || state.Facets[index].IsWisp ? 1 : 1 - state.Facets[index].Attachment;
            if (share == 0) continue;
            int wetBeyond = phase.Alpha[other] > 0.5 ? 1 : -1;
            CompactRow shared = mesh.PointsOf(domain.FaceOf(side));
            for (int to = 0, from = points.Length - 1; to < points.Length; from = to++)
            {
                int first = points[isSolid ? from : to];
                if (!shared.Contains(first) || !shared.Contains(points[to])) continue;
                Vector3D start = mesh.Points[first], end = mesh.Points[points[to]];
                double before = wetBeyond * facet.Surface.Value(facet.Surface.Local(start));
                double after = wetBeyond * facet.Surface.Value(facet.Surface.Local(end));
                if (before <= 0 && after <= 0) continue;

                // The facet's normal is nearly the wall's, and cannot tell which way the line faces.
                Vector3D outward = wetBeyond * (middle - start).Tangential((end - start).Normalized());
                if (before < 0) start += before / (before - after) * (end - start);
                else if (after < 0) end = start + before / (before - after) * (end - start);
                Add(ref facet, wall, new(start, end, outward, share));
            }
        }
    }

    private static void Finish(ref Facet facet)
    {
        foreach (ref Contact contact in facet.Contacts[..facet.ContactCount])
        {
            contact.Point /= contact.Length;
            contact.WallNormal = contact.WallNormal.Normalized();
            contact.Outward = contact.Outward.Tangential(contact.WallNormal).Normalized();
            contact.Angle = double.NaN;
            contact.Length *= facet.Attachment;
        }
    }

    private static bool[] FindCellsAtWalls(Subdomain domain, Boundaries boundaries, BoundaryPoints faces)
    {
        bool[] isOnWall = new bool[domain.Mesh.Points.Length];
        foreach (BoundaryPoint face in faces.All.Where(face => boundaries.IsWettable(face.Patch)))
        {
            foreach (int point in domain.Part.CellPoints[face.Cell])
            {
                if (point < isOnWall.Length && faces.Has(face, point)) isOnWall[point] = true;
            }
        }

        bool[] found = new bool[domain.OwnedCount];
        for (int cell = 0; cell < found.Length; cell++)
        {
            int count = 0;
            foreach (int point in domain.Part.CellPoints[cell]) count += isOnWall[point] ? 1 : 0;
            found[cell] = count >= domain.Mesh.Dimensions - 1;
        }

        return found;
    }

    /// <summary>Among triangles and tetrahedra, a wet and a dry wall cell can meet without sharing a face.</summary>
    private void FindBetweenOthers(ref Facet facet)
    {
        ReadOnlySpan<BoundaryPoint> around = faces.Around(facet.Cell);
        foreach (ref readonly BoundaryPoint wet in around)
        {
            if (!IsPure(wet, 1)) continue;
            foreach (ref readonly BoundaryPoint dry in around)
            {
                if (!IsPure(dry, 0) || wet.Normal.Dot(dry.Normal) < PinningEdges.SharpBend) continue;
                (int first, int last) = (-1, -1);
                foreach (int point in domain.Part.CellPoints[facet.Cell])
                {
                    if (faces.Has(wet, point) && faces.Has(dry, point))
                        (first, last) = (first < 0 ? point : first, point);
                }

                if (first < 0) continue;
                var piece = new Piece(domain.Mesh.Points[first], domain.Mesh.Points[last], facet.Normal);
                Add(ref facet, dry.Patch, (wet.Normal + dry.Normal).Normalized(), piece);
            }
        }

        Finish(ref facet);
    }

    private bool IsPure(in BoundaryPoint face, double alpha) =>
        boundaries.IsWettable(face.Patch) && phase.Rounded(face.Cell) == alpha && state.Facets.IndexOf(face.Cell) < 0;

    private bool IsWall(int slot) =>
        !domain.IsInternal(slot) && boundaries.IsWettable(boundaries[domain.FaceOf(slot)].Patch);

    /// <param name="besidePlanes">Looks at the neighbours that have a facet, and else at the pure ones.</param>
    private void FindOnEdges(ref Facet facet, bool besidePlanes)
    {
        Mesh mesh = domain.Mesh;
        foreach (int wall in domain.SlotsOf(facet.Cell))
        {
            if (!IsWall(wall)) continue;
            CompactRow points = mesh.PointsOf(domain.FaceOf(wall));
            bool isWet = Wets(facet, mesh.Points[points[0]]);
            foreach (int side in domain.SlotsOf(facet.Cell))
            {
                if (!domain.IsInternal(side)) continue;
                int other = domain.Layout.Neighbours[side];
                if (besidePlanes ? !isWet || !phase.IsMixed(other) : phase.Rounded(other) != (isWet ? 0 : 1)) continue;
                CompactRow shared = mesh.PointsOf(domain.FaceOf(side));
                for (int to = 0, from = points.Length - 1; to < points.Length; from = to++)
                {
                    int start = points[isSolid ? from : to];
                    if (!shared.Contains(start) || !shared.Contains(points[to])) continue;
                    var piece = new Piece(mesh.Points[start], mesh.Points[points[to]], facet.Normal);
                    if (!besidePlanes || LeavesDry(other, piece)) Add(ref facet, wall, piece);
                }
            }
        }
    }

    private static bool Wets(in Facet facet, Vector3D point) => facet.Normal.Dot(point - facet.Centroid) < 0;

    /// <summary>Whether a mixed cell is mostly empty, and its plane leaves an edge dry.</summary>
    private bool LeavesDry(int cell, in Piece edge)
    {
        ref Facet facet = ref state.Facets[state.Facets.IndexOf(cell)];
        return phase.Alpha[cell] < 0.5 && !facet.IsWisp && !Wets(facet, edge.From) && !Wets(facet, edge.To);
    }

    /// <summary>Cuts off what lies within the margin of a rim, which <see cref="RimLines"/> takes over.</summary>
    private bool TryKeepOff(in PinningEdge edge, in EdgeSide side, in BoundaryFace face, ref Piece piece)
    {
        if (side.Cell != face.Cell || !side.Holds(face.Patch, face.Normal)) return true;
        double start = side.Inward.Dot(piece.From - domain.Mesh.Points[edge.From]) - side.Margin;
        double end = side.Inward.Dot(piece.To - domain.Mesh.Points[edge.From]) - side.Margin;
        if (start < 0 == end < 0) return start >= 0;
        Vector3D crossing = piece.From + start / (start - end) * (piece.To - piece.From);
        piece = start < 0 ? piece with { From = crossing } : piece with { To = crossing };
        return true;
    }

    /// <summary>Adds to length-weighted sums, which <see cref="Finish"/> turns into means.</summary>
    private void Add(ref Facet facet, int slot, Piece piece)
    {
        ref readonly BoundaryFace face = ref boundaries[domain.FaceOf(slot)];
        foreach (ref readonly PinningEdge edge in edges.Of(facet.Cell))
        {
            if (edge.IsRim && !TryKeepOff(edge, edge.Wall, face, ref piece)) return;
        }

        Add(ref facet, face.Patch, walls.At(face, 0.5 * (piece.From + piece.To)), piece);
    }

    private void Add(ref Facet facet, int patch, Vector3D normal, in Piece piece)
    {
        double length = piece.Share * (isSolid ? (piece.To - piece.From).Length : 1);
        Vector3D outward = piece.Outward.Tangential(normal);
        if (length == 0 || outward.LengthSquared <= 1e-20 * piece.Outward.LengthSquared) return;
        int index = 0;
        while (index < facet.ContactCount && !Continues(facet.Contacts[index], patch, normal, outward)) index++;
        if (index == ContactList.Capacity) return;
        if (index == facet.ContactCount) facet.Contacts[facet.ContactCount++] = new() { Patch = patch };
        ref Contact contact = ref facet.Contacts[index];
        contact.Length += length;
        contact.Point += 0.5 * length * (piece.From + piece.To);
        contact.WallNormal += length * normal;
        contact.Outward += length * piece.Outward.Normalized();
    }

    private static bool Continues(in Contact contact, int patch, Vector3D normal, Vector3D outward) =>
        contact.Patch == patch && contact.WallNormal.Normalized().Dot(normal) >= SameWall
        && contact.Outward.Dot(outward) > 0;

    /// <summary>A straight piece of line.</summary>
    /// <param name="Outward">Points away from the liquid; only its part along the wall counts.</param>
    /// <param name="Share">The share of its length that counts.</param>
    private readonly record struct Piece(Vector3D From, Vector3D To, Vector3D Outward, double Share = 1);
}
