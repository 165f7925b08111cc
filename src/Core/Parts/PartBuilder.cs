using HpcVof.Collections;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Vectors;

namespace HpcVof.Parts;

/// <summary>
/// Cuts a whole mesh into <see cref="MeshPart"/>s. The constructor does the work that all ranks share; a part then
/// costs in proportion to its own size, and several may be built at once. Parts keep no hold on the builder.
/// Halo cells are sorted by rank, then map, then their order on that rank. All parts list the same maps.
/// </summary>
internal sealed class PartBuilder
{
    private readonly Mesh mesh;
    private readonly Seams seams;
    private readonly Vector3D[] centres;
    private readonly double[] volumes;
    private readonly int[] cellRanks, localCells;
    private readonly Adjacency rankCells;
    private readonly CompactAdjacency cellPoints;
    private readonly Adjacency? pointCells, rankFaces;
    private readonly bool keepsWholeMesh;

    /// <param name="shapes">The result of <see cref="MeshGeometry.CellShapes"/>.</param>
    /// <param name="cellRanks">The rank of each cell. No rank up to the highest may be left without one.</param>
    public PartBuilder(Mesh mesh, (Vector3D[] Centres, double[] Volumes) shapes, Seams seams, int[] cellRanks)
    {
        this.mesh = mesh;
        this.seams = seams;
        this.cellRanks = cellRanks;
        (centres, volumes) = shapes;
        rankCells =
            new Adjacency([.. Enumerable.Range(0, mesh.CellCount + 1)], cellRanks).Transpose(cellRanks.Max() + 1);
        bool keepsOrder = CellOrder.HasLongRuns(mesh);
        localCells = new int[mesh.CellCount];
        for (int rank = 0; rank < RankCount; rank++)
        {
            Span<int> cells = rankCells.Items.AsSpan(rankCells.Start[rank]..rankCells.Start[rank + 1]);
            if (cells.IsEmpty) throw new ArgumentException($"Rank {rank} has no cells.", nameof(cellRanks));
            if (!keepsOrder) CellOrder.SortAlongCurve(cells, centres, seams.Bounds);
            for (int local = 0; local < cells.Length; local++) localCells[cells[local]] = local;
        }

        cellPoints = ListCellPoints(mesh);
        if (RankCount > 1 || !seams.IsEmpty) pointCells = cellPoints.Transpose();
        if (RankCount > 1) rankFaces = ListRankFaces();
        keepsWholeMesh = RankCount == 1 && keepsOrder && seams.PeriodicPatches.Count == 0;
    }

    public int RankCount => rankCells.Count;

    public MeshPart Build(int rank)
    {
        ReadOnlySpan<int> owned = rankCells[rank];
        var points = new IndexSet(mesh.Points.Length, cellPoints, owned);
        var search = new HaloSearch(seams, cellPoints, points);
        Image[] halo = pointCells is null ? [] : search.FindCells(pointCells, cellRanks, rank);
        Array.Sort(Array.ConvertAll(halo, cell => ((long)cell.Map << 32) + localCells[cell.Index]), halo);
        halo = [.. halo.OrderBy(cell => cellRanks[cell.Index])];

        int haloStart = SlotLayout.Pad(owned.Length), count = haloStart + halo.Length;
        long[] globalCells = new long[count];
        var localCentres = new Vector3D[count];
        double[] localVolumes = new double[count];
        for (int local = 0; local < count; local++)
        {
            (int cell, int map) = local < owned.Length ? new(owned[local], MapTable.Identity)
                : local < haloStart ? new(-1, MapTable.Identity)
                : halo[local - haloStart];
            globalCells[local] = cell;
            localVolumes[local] = cell < 0 ? 1 : volumes[cell];
            if (cell >= 0)
                localCentres[local] = map == MapTable.Identity ? centres[cell] : seams.Maps[map].Move(centres[cell]);
        }

        var keys = new List<long>();
        bool sharesMesh = keepsWholeMesh && points.Members.Length == mesh.Points.Length;
        return new MeshPart
        {
            Mesh = sharesMesh ? mesh : CutMesh(rank, points, halo, keys),
            GlobalCellCount = mesh.CellCount,
            GlobalCells = globalCells,
            GlobalPoints = Array.ConvertAll(points.Members, point => (long)point),
            HaloRanks = Array.ConvertAll(halo, cell => cellRanks[cell.Index]),
            HaloMaps = Array.ConvertAll(halo, cell => cell.Map),
            Maps = seams.Maps.ToArray(),
            Centres = localCentres,
            Volumes = localVolumes,
            CellPoints = NumberVertices(globalCells, halo, points, search),
            CoupledFaceKeys = [.. keys],
            Bounds = seams.Bounds,
        };
    }

    /// <summary>Each cell's points in the order in which its faces first name them.</summary>
    private static CompactAdjacency ListCellPoints(Mesh mesh)
    {
        Adjacency cellFaces = Adjacency.CellFaces(mesh);
        int[] lastCell = new int[mesh.Points.Length];
        var points = new FlatList<int>();
        return new(mesh.CellCount, cell =>
        {
            points.Clear();
            foreach (int face in cellFaces[cell])
            {
                foreach (int point in mesh.PointsOf(face))
                {
                    if (lastCell[point] != cell + 1) points.Add(point);
                    lastCell[point] = cell + 1;
                }
            }

            return points.Span;
        });
    }

    private Adjacency ListRankFaces()
    {
        int[] start = new int[RankCount + 1];
        for (int face = 0; face < mesh.FaceCount; face++)
        {
            start[cellRanks[mesh.Owner[face]]]++;
            if (IsCut(face)) start[cellRanks[mesh.Neighbour[face]]]++;
        }

        for (int rank = 0; rank < RankCount; rank++) start[rank + 1] += start[rank];
        int[] faces = new int[start[^1]];
        for (int face = mesh.FaceCount - 1; face >= 0; face--)
        {
            faces[--start[cellRanks[mesh.Owner[face]]]] = face;
            if (IsCut(face)) faces[--start[cellRanks[mesh.Neighbour[face]]]] = face;
        }

        return new(start, faces);
    }

    private bool IsCut(int face) =>
        face < mesh.InternalFaceCount && cellRanks[mesh.Owner[face]] != cellRanks[mesh.Neighbour[face]];

    private CompactAdjacency NumberVertices(long[] globalCells, Image[] halo, IndexSet points, HaloSearch search)
    {
        int haloStart = globalCells.Length - halo.Length;
        var vertices = new FlatList<int>();
        return new(globalCells.Length, local =>
        {
            if (globalCells[local] < 0) return [];
            vertices.Clear();
            int map = local < haloStart ? MapTable.Identity : halo[local - haloStart].Map;
            foreach (int point in cellPoints[(int)globalCells[local]])
                vertices.Add(local < haloStart ? points.NumberOf(point) : search.VertexNumber(point, map));

            return vertices.Span;
        });
    }

    /// <summary>
    /// A rank's faces: the internal ones, the periodic ones, which become internal, and then the other patches'.
    /// </summary>
    private (int[] Faces, int InternalCount, Patch[] Patches) ArrangeFaces(int rank)
    {
        ReadOnlySpan<int> mine = rankFaces is null ? Enumerable.Range(0, mesh.FaceCount).ToArray() : rankFaces[rank];
        int[] faces = new int[mine.Length];
        int next = Append(mine, 0, mesh.InternalFaceCount, faces);
        foreach (int index in seams.PeriodicPatches.Order())
            next += Append(mine, mesh.Patches[index].FirstFace, mesh.Patches[index].FaceCount, faces.AsSpan(next));

        int internalCount = next;
        var patches = new Patch[mesh.Patches.Length];
        for (int index = 0; index < patches.Length; index++)
        {
            Patch patch = mesh.Patches[index];
            int count = seams.PeriodicPatches.Contains(index)
                ? 0
                : Append(mine, patch.FirstFace, patch.FaceCount, faces.AsSpan(next));
            patches[index] = patch with { FirstFace = next, FaceCount = count };
            next += count;
        }

        return (faces, internalCount, patches);

        static int Append(ReadOnlySpan<int> sorted, int first, int count, Span<int> target)
        {
            int from = sorted.BinarySearch(first), to = sorted.BinarySearch(first + count);
            ReadOnlySpan<int> run = sorted[(from < 0 ? ~from : from)..(to < 0 ? ~to : to)];
            run.CopyTo(target);
            return run.Length;
        }
    }

    /// <param name="keys">Receives the keys of the coupled faces.</param>
    private Mesh CutMesh(int rank, IndexSet points, Image[] halo, List<long> keys)
    {
        (int[] faces, int internalCount, Patch[] patches) = ArrangeFaces(rank);
        var haloCells = new Dictionary<Image, int>(halo.Length);
        foreach (Image cell in halo) haloCells.Add(cell, SlotLayout.Pad(rankCells[rank].Length) + haloCells.Count);

        int[] start = new int[faces.Length + 1], owner = new int[faces.Length], neighbour = new int[internalCount];
        for (int local = 0; local < faces.Length; local++)
        {
            int face = faces[local];
            start[local + 1] = start[local] + mesh.PointsOf(face).Length;
            owner[local] = LocalCell(mesh.Owner[face]);
            if (face < mesh.InternalFaceCount)
            {
                neighbour[local] = LocalCell(mesh.Neighbour[face]);
                if (IsCut(face)) keys.Add(face);
            }
            else if (local < internalCount)
            {
                (int twin, int map) = seams.TwinOf(face);
                neighbour[local] = haloCells[new(mesh.Owner[twin], map)];
                keys.Add(Math.Min(face, twin));
            }
        }

        int[] facePoints = new int[start[^1]];
        int next = 0;
        foreach (int face in faces)
        {
            foreach (int point in mesh.PointsOf(face)) facePoints[next++] = points.NumberOf(point);
        }

        return mesh with
        {
            CellCount = rankCells[rank].Length,
            Points = Array.ConvertAll(points.Members, point => mesh.Points[point]),
            FaceStart = start,
            FacePoints = facePoints,
            Owner = owner,
            Neighbour = neighbour,
            Patches = patches,
        };

        int LocalCell(int cell) => cellRanks[cell] == rank ? localCells[cell] : haloCells[new(cell, MapTable.Identity)];
    }
}
