using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Meshes;

namespace HpcVof.Wetting;

/// <summary>One of the two boundary faces that meet in an edge.</summary>
/// <param name="Normal">Unit, out of the domain.</param>
/// <param name="Inward">Unit, from the edge into the face.</param>
/// <param name="Margin">A line nearer to a rim than this runs along the rim.</param>
internal readonly record struct EdgeSide(int Cell, int Patch, Vector3D Normal, Vector3D Inward, double Margin)
{
    /// <summary>Whether a piece of wall near the edge is part of this side.</summary>
    public bool Holds(int patch, Vector3D normal) =>
        patch == Patch && normal.Dot(Normal) > 0.5 * (1 + PinningEdges.SharpBend);
}

/// <summary>
/// An edge of the mesh that can hold a contact line. In 2D it is a point, and its two ends are the same.
/// </summary>
/// <param name="Wall">A side that is a wall.</param>
/// <param name="Beyond">The other side: a wall too, or at a rim an inlet or an opening.</param>
/// <param name="Bend">The angle by which the second wall falls away from the first.</param>
internal readonly record struct PinningEdge(int From, int To, EdgeSide Wall, EdgeSide Beyond, double Bend, bool IsRim);

/// <summary>
/// The sharp convex edges of the walls and the rims of inlets and openings, by the cells that have them.
/// </summary>
internal sealed class PinningEdges
{
    /// <summary>The cosine of 30°. Faces whose normals differ by less stand for one curved wall.</summary>
    public const double SharpBend = 0.866;

    /// <summary>
    /// A line runs along a rim within this share of the way to the next face's centre, which is a quarter of a cell.
    /// A fit cannot place it better than that on one side or the other.
    /// </summary>
    private const double MarginShare = 0.5;

    private readonly Subdomain domain;
    private readonly Boundaries boundaries;
    private readonly Dictionary<int, PinningEdge[]> byCell = [];

    /// <summary>Collective.</summary>
    public PinningEdges(Subdomain domain, Boundaries boundaries, BoundaryPoints faces)
    {
        this.domain = domain;
        this.boundaries = boundaries;
        HashSet<int> corners = FindCorners(faces);
        for (int cell = 0; cell < domain.OwnedCount && corners.Count > 0; cell++)
        {
            int count = 0;
            foreach (int point in domain.Part.CellPoints[cell]) count += corners.Contains(point) ? 1 : 0;
            if (count >= domain.Mesh.Dimensions - 1 && EdgesOf(cell, corners, faces) is [_, ..] edges)
                byCell[cell] = edges;
        }

        foreach ((int cell, PinningEdge[] edges) in byCell)
        {
            boundaries.TouchesEdge[cell] = true;
            boundaries.TouchesWallEdge[cell] = edges.Any(edge => !edge.IsRim);
            boundaries.DrawsIn[cell] = DrawsIn(edges);
            if (edges.Any(edge => edge.IsRim && boundaries.AngleOn(edge.Wall.Patch) is { UsesTime: true }))
                boundaries.ChangingRims.Add((cell, () => DrawsIn(edges)));
        }

        domain.StencilHalo.Update(boundaries.TouchesEdge);
        domain.StencilHalo.Update(boundaries.TouchesWallEdge);
        Span<double> isAny = [boundaries.TouchesWallEdge.Contains(true) ? 1 : 0];
        domain.Communicator.Max(isAny);
        boundaries.HasWallEdges = isAny[0] > 0;
    }

    /// <summary>Those of an owned cell.</summary>
    public ReadOnlySpan<PinningEdge> Of(int cell) =>
        boundaries.TouchesEdge[cell] && byCell.TryGetValue(cell, out PinningEdge[]? edges) ? edges : default;

    /// <summary>The facets around an edge share its line by their areas.</summary>
    public double ShareOf(in Facet facet, in PinningEdge edge, FacetSet facets)
    {
        double total = 1e-100;
        foreach (int cell in domain.Stencils[facet.Cell])
        {
            int index = facets.IndexOf(cell);
            CompactRow points = domain.Part.CellPoints[cell];
            if (index >= 0 && !facets[index].IsWisp && points.Contains(edge.From) && points.Contains(edge.To))
                total += facets[index].Area;
        }

        return facet.Area / total;
    }

    /// <summary>The points at which the boundary changes its kind or its direction.</summary>
    private HashSet<int> FindCorners(BoundaryPoints faces)
    {
        int[] first = new int[domain.Mesh.Points.Length];
        HashSet<int> corners = [];
        foreach ((int index, BoundaryPoint face) in faces.All.Index())
        {
            CompactRow points = domain.Part.CellPoints[face.Cell];
            for (int vertex = 0; vertex < points.Length; vertex++)
            {
                int point = points[vertex];
                if ((face.Corners >> vertex & 1) == 0 || point >= first.Length) continue;
                if (first[point] == 0) first[point] = index + 1;
                BoundaryPoint other = faces.All[first[point] - 1];
                if (IsWall(other) != IsWall(face) || (IsWall(face) && other.Normal.Dot(face.Normal) <= SharpBend))
                    corners.Add(point);
            }
        }

        return corners;
    }

    private PinningEdge[] EdgesOf(int cell, HashSet<int> corners, BoundaryPoints faces)
    {
        List<(int From, int To)> ends = [];
        foreach (int slot in domain.SlotsOf(cell))
        {
            CompactRow points = domain.Mesh.PointsOf(domain.FaceOf(slot));
            for (int to = 0, from = points.Length - 1; to < points.Length; from = to++)
            {
                int start = points[domain.Mesh.Space == Space.Solid ? from : to];
                (int From, int To) pair = (Math.Min(start, points[to]), Math.Max(start, points[to]));
                if (corners.Contains(pair.From) && corners.Contains(pair.To) && !ends.Contains(pair)) ends.Add(pair);
            }
        }

        BoundaryPoint[] around = ends.Count == 0 ? [] : faces.Around(cell).ToArray();
        List<PinningEdge> edges = [];
        foreach ((int from, int to) in ends)
        {
            BoundaryPoint[] sides =
                [.. around.Where(face => faces.Has(face, from) && faces.Has(face, to)).OrderByDescending(IsWall)];
            if (sides.Length == 2 && Judge(from, to, sides[0], sides[1]) is { } edge) edges.Add(edge);
        }

        return [.. edges];
    }

    private PinningEdge? Judge(int from, int to, BoundaryPoint wall, BoundaryPoint beyond)
    {
        if (!IsWall(wall)) return null;
        Vector3D start = domain.Mesh.Points[from], along = (domain.Mesh.Points[to] - start).Normalized();
        var edge = new PinningEdge(from, to, SideOf(wall), SideOf(beyond), Math.PI, IsRim: !IsWall(beyond));

        // Where a pool goes on beyond the patch, so does the wall.
        if (edge.IsRim)
            return boundaries.Patches[beyond.Patch] is { Level: null, Condition: Opening or Inlet } ? edge : null;
        double cosine = wall.Normal.Dot(beyond.Normal);
        bool isConvex = edge.Beyond.Inward.Dot(wall.Normal) > 0;
        return isConvex && cosine <= SharpBend ? edge with { Bend = Math.Acos(Math.Max(cosine, -1)) } : null;

        EdgeSide SideOf(BoundaryPoint face)
        {
            Vector3D across = (face.Centre - start).Tangential(along).Tangential(face.Normal);
            return new(face.Cell, face.Patch, face.Normal, across.Normalized(), MarginShare * across.Length);
        }
    }

    private bool DrawsIn(PinningEdge[] edges)
    {
        bool any = false;
        foreach (PinningEdge edge in edges) any |= DrawsIn(edge);
        return any;
    }

    private bool DrawsIn(PinningEdge edge)
    {
        if (!edge.IsRim || boundaries.AngleOn(edge.Wall.Patch) is not { } angle) return false;
        Vector3D point = domain.Mesh.Points[edge.From];
        return boundaries.Patches[edge.Beyond.Patch].Inflow == 1
            ? angle.Advancing.At(point, boundaries.Time) < 90
            : angle.Receding.At(point, boundaries.Time) > 90;
    }

    private bool IsWall(BoundaryPoint face) => boundaries.AngleOn(face.Patch) is not null;
}
