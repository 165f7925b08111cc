using HpcVof.Geometry;

namespace HpcVof.Meshes.Cutting;

/// <summary>A face while a mesh is being cut. Its normal points from its owner to what lies behind.</summary>
internal sealed class CutFace(int[] points, int owner, int behind, int origin)
{
    public int[] Points { get; set; } = points;

    public int Owner { get; set; } = owner;

    /// <summary>A piece, or the complement of a patch.</summary>
    public int Behind { get; set; } = behind;

    /// <summary>Shared by the faces that were once one.</summary>
    public int Origin => origin;

    public int Across(int piece) => piece == Owner ? Behind : Owner;
}

/// <summary>
/// A mesh whose cells can be split into pieces, and stays conforming meanwhile. A cell is its own first piece. Only
/// what is touched is copied from the uncut mesh, so the cost follows the solids' surface and not the box's volume.
/// </summary>
internal sealed class PieceMesh
{
    /// <summary>In <see cref="SolidOf"/>, a piece that no solid holds.</summary>
    public const int Fluid = -1;

    private readonly Adjacency cellFaces;
    private readonly CutFace?[] copies;
    private readonly List<CutFace> added = [];
    private readonly List<List<CutFace>?> facesOfPiece;
    private readonly List<int> cellOfAddedPiece = [];
    private readonly Dictionary<int, List<int>> piecesOfCell = [];
    private readonly Dictionary<(int, int), int> edgeSplits = [];
    private readonly List<bool> endsSplitEdge;

    public PieceMesh(Mesh uncut)
    {
        Uncut = uncut;
        Points = [.. uncut.Points];
        SolidOf = [.. Enumerable.Repeat(Fluid, uncut.CellCount)];
        cellFaces = Adjacency.CellFaces(uncut);
        copies = new CutFace?[uncut.FaceCount];
        facesOfPiece = [.. new List<CutFace>?[uncut.CellCount]];
        endsSplitEdge = [.. new bool[uncut.Points.Length]];
        Cells = new(uncut, cellFaces);
    }

    public Mesh Uncut { get; }

    public CellTree Cells { get; }

    public List<Vector3D> Points { get; }

    /// <summary>For each piece, the number of the solid that holds it, or <see cref="Fluid"/>.</summary>
    public List<int> SolidOf { get; }

    public int PieceCount => SolidOf.Count;

    public bool IsPlanar => Uncut.Dimensions == 2;

    /// <summary>The cells that are in several pieces, in rising order.</summary>
    public IEnumerable<int> SplitCells => piecesOfCell.Keys.Order();

    /// <summary>All faces but those of the uncut mesh for which <see cref="IsUntouched"/> holds.</summary>
    public IEnumerable<CutFace> TouchedFaces => copies.OfType<CutFace>().Concat(added);

    public bool IsUntouched(int face) => copies[face] is null;

    public int CellOf(int piece) => piece < Uncut.CellCount ? piece : cellOfAddedPiece[piece - Uncut.CellCount];

    public int[] PiecesOf(int cell) => piecesOfCell.TryGetValue(cell, out List<int>? pieces) ? [.. pieces] : [cell];

    public List<CutFace> FacesOf(int piece)
    {
        if (facesOfPiece[piece] is { } known) return known;
        List<CutFace> faces = [];
        foreach (int face in cellFaces[piece]) faces.Add(Touch(face));
        return facesOfPiece[piece] = faces;
    }

    /// <summary>What lies behind a face of the uncut mesh: a cell, or the complement of a patch.</summary>
    public int BehindUncut(int face)
    {
        if (face < Uncut.InternalFaceCount) return Uncut.Neighbour[face];
        int patch = 0;
        while (face >= Uncut.Patches[patch].FirstFace + Uncut.Patches[patch].FaceCount) patch++;
        return ~patch;
    }

    /// <summary>Visits both sides of every face.</summary>
    public void ForEachFace(Action<int, int> visit)
    {
        for (int face = 0; face < copies.Length; face++)
        {
            if (IsUntouched(face)) visit(Uncut.Owner[face], BehindUncut(face));
        }

        foreach (CutFace face in TouchedFaces) visit(face.Owner, face.Behind);
    }

    public int AddPoint(Vector3D point)
    {
        Points.Add(point);
        endsSplitEdge.Add(false);
        return Points.Count - 1;
    }

    /// <summary>Each face along the edge gains the point when it is next brought up to date.</summary>
    public void SplitEdge(int from, int to, int point)
    {
        edgeSplits.Add((Math.Min(from, to), Math.Max(from, to)), point);
        endsSplitEdge[from] = endsSplitEdge[to] = true;
    }

    /// <summary>Adds the points at which the edges of a 3D face have been split.</summary>
    public void Update(CutFace face)
    {
        if (!HasSplitEdge(face.Points)) return;
        List<int> ring = [];
        for (int corner = 0; corner < face.Points.Length; corner++)
            AddEdge(face.Points[corner], face.Points[(corner + 1) % face.Points.Length]);
        face.Points = [.. ring];

        void AddEdge(int from, int to)
        {
            if (SplitOf(from, to) is not int middle)
            {
                ring.Add(from);
                return;
            }

            AddEdge(from, middle);
            AddEdge(middle, to);
        }
    }

    public void UpdateAllFaces()
    {
        for (int face = 0; face < copies.Length; face++)
        {
            if (IsUntouched(face) && HasSplitEdge(Uncut.ListedPointsOf(face))) Touch(face);
        }

        foreach (CutFace face in TouchedFaces) Update(face);
    }

    /// <summary>Adds a face to the pieces on both its sides.</summary>
    /// <param name="origin">That of the face which it is a part of, if any.</param>
    public void AddFace(int[] points, int owner, int behind, int? origin = null)
    {
        var face = new CutFace(points, owner, behind, origin ?? copies.Length + added.Count);
        added.Add(face);
        FacesOf(owner).Add(face);
        if (behind >= 0) FacesOf(behind).Add(face);
    }

    /// <summary>Moves some faces of a piece to a new one. Both are open until a face is added between them.</summary>
    public int SplitOff(int piece, IReadOnlyCollection<CutFace> faces)
    {
        int cell = CellOf(piece), made = PieceCount;
        SolidOf.Add(SolidOf[piece]);
        cellOfAddedPiece.Add(cell);
        facesOfPiece.Add([.. faces]);
        if (!piecesOfCell.TryGetValue(cell, out List<int>? pieces)) piecesOfCell[cell] = pieces = [cell];
        pieces.Add(made);
        foreach (CutFace face in faces)
        {
            FacesOf(piece).Remove(face);
            if (face.Owner == piece) face.Owner = made;
            else face.Behind = made;
        }

        return made;
    }

    public Vector3D Mean(ReadOnlySpan<int> ring)
    {
        Vector3D sum = default;
        foreach (int point in ring) sum += Points[point];
        return sum / ring.Length;
    }

    /// <summary>The mean of a piece's faces, which lies inside it if it is convex.</summary>
    public Vector3D Middle(int piece)
    {
        Vector3D sum = default;
        foreach (CutFace face in FacesOf(piece)) sum += Mean(face.Points);
        return sum / FacesOf(piece).Count;
    }

    /// <summary>The area vector of a polygon; of an edge in 2D, its normal to the right.</summary>
    public Vector3D Area(ReadOnlySpan<int> ring)
    {
        Vector3D first = Points[ring[0]], sum = default;
        if (ring.Length == 2) return (Points[ring[1]] - first).Cross(Axes.Unit(2));
        for (int corner = 2; corner < ring.Length; corner++)
            sum += (Points[ring[corner - 1]] - first).Cross(Points[ring[corner]] - first);
        return 0.5 * sum;
    }

    private CutFace Touch(int face) =>
        copies[face] ??= new(Uncut.PointsOf(face).ToArray(), Uncut.Owner[face], BehindUncut(face), face);

    private int? SplitOf(int from, int to) =>
        endsSplitEdge[from] && endsSplitEdge[to]
            && edgeSplits.TryGetValue((Math.Min(from, to), Math.Max(from, to)), out int middle) ? middle : null;

    private bool HasSplitEdge(ReadOnlySpan<int> ring)
    {
        int from = ring[^1];
        foreach (int to in ring)
        {
            if (SplitOf(from, to) is not null) return true;
            from = to;
        }

        return false;
    }
}
