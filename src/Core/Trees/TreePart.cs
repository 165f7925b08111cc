using HpcVof.Collections;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Parts;
using HpcVof.Vectors;

namespace HpcVof.Trees;

/// <summary>
/// A rank's stretch of a <see cref="Trees.Forest"/> as the polyhedra that the solver works on. The rank builds it
/// itself. Its cells are ordered by their kind and then along the curve, so that the sixteen cells of a slice are
/// alike.
/// </summary>
internal sealed class TreePart
{
    private readonly long[] pointAddresses;

    /// <summary>Collective.</summary>
    public TreePart(Forest forest)
    {
        forest.CheckThatAllRanksHaveCells();
        Forest = forest;
        var cells = new LocalCells(forest);
        var faces = new FaceList(forest.Ground, cells);
        int[] order = Order(cells, faces.Irregularity);
        int[] numbers = new int[cells.All.Length];
        for (int number = 0; number < order.Length; number++)
        {
            if (order[number] >= 0) numbers[order[number]] = number;
        }

        CellOfLeaf = numbers[..cells.OwnedCount];
        Levels = Array.ConvertAll(order, cell => (byte)(cell < 0 ? 0 : cells.All[cell].Leaf.Level));
        pointAddresses = cells.Vertices.Addresses.Span.ToArray();
        Part = Assemble(cells, order, faces.ToMesh(numbers));
    }

    public Forest Forest { get; }

    /// <summary>Its points have no numbers in the whole mesh; those of <see cref="ForFiles"/> do.</summary>
    public MeshPart Part { get; }

    /// <summary>Of the owned, padding and halo cells.</summary>
    public byte[] Levels { get; }

    public int[] CellOfLeaf { get; }

    /// <summary>An owned cell's place among the forest's leaves.</summary>
    public int PlaceOf(int cell) => (int)(Part.GlobalCells[cell] - Forest.First);

    public Leaf LeafOf(int cell) => Forest.Leaves[PlaceOf(cell)];

    /// <summary>Collective.</summary>
    public MeshPart ForFiles() => Part with { GlobalPoints = Forest.Enumerate(pointAddresses) };

    /// <summary>
    /// For a run on one rank: its mesh with the cells in the order of the files, and with faces on periodic patches.
    /// </summary>
    public Mesh WholeMesh()
    {
        Mesh mesh = Part.Mesh;
        var assembler = new MeshAssembler();
        for (int face = 0; face < mesh.InternalFaceCount; face++)
        {
            int owner = mesh.Owner[face], neighbour = mesh.Neighbour[face];
            ReadOnlySpan<int> points = mesh.ListedPointsOf(face);
            if (neighbour >= mesh.CellCount) assembler.AddBoundary(points, Number(owner), Side(neighbour));
            else if (owner >= mesh.CellCount) assembler.AddBoundaryBehind(points, Number(neighbour), Side(owner));
            else assembler.AddInternal(points, Number(owner), Number(neighbour));
        }

        foreach ((int index, Patch patch) in mesh.Patches.Index())
        {
            foreach (int face in patch.Faces)
                assembler.AddBoundary(mesh.ListedPointsOf(face), Number(mesh.Owner[face]), index);
        }

        Mesh whole = assembler.Build(mesh.Space, mesh.Points, mesh.CellCount, mesh.Patches);
        return whole with { Cut = Forest.Ground.Cut?.Report };

        int Number(int cell) => (int)Part.GlobalCells[cell];

        int Side(int haloCell)
        {
            Index3 tile = Forest.Ground.Tiling.Tiles[Part.HaloMaps[haloCell - Part.HaloStart]];
            int axis = tile.X != 0 ? 0 : tile.Y != 0 ? 1 : 2;
            return tile[axis] < 0 ? 2 * axis : 2 * axis + 1;
        }
    }

    /// <summary>The local cell that takes each number: the owned ones, −1 for padding, and the halo.</summary>
    private static int[] Order(LocalCells cells, byte[] irregularity)
    {
        const int LevelCount = MeshLimits.RefinementLevels + 1;
        int owned = cells.OwnedCount;
        int[] kinds = new int[owned];
        for (int cell = 0; cell < owned; cell++)
            kinds[cell] = LevelCount * irregularity[cell] + cells.All[cell].Leaf.Level;
        var byKind = new Adjacency([.. Enumerable.Range(0, owned + 1)], kinds).Transpose(kinds.Max() + 1);
        return [.. byKind.Items, .. Enumerable.Repeat(-1, SlotLayout.Pad(owned) - owned),
            .. Enumerable.Range(owned, cells.All.Length - owned)];
    }

    private MeshPart Assemble(LocalCells cells, int[] order, (Mesh Mesh, long[] CoupledKeys) faces)
    {
        Ground ground = Forest.Ground;
        var centres = new Vector3D[order.Length];
        double[] volumes = new double[order.Length];
        int[] pointStart = new int[order.Length + 1];
        var points = new FlatList<int>(order.Length * ground.Lattice.ChildCount * 5 / 4);
        Array.Fill(volumes, 1);
        for (int number = 0; number < order.Length; pointStart[++number] = points.Count)
        {
            if (order[number] < 0) continue;
            (Leaf leaf, _, _, int tile) = cells.All[order[number]];
            (centres[number], volumes[number]) =
                leaf.IsCut ? ground.Cut![leaf.Address].Shape : ground.Lattice.Shape(leaf.Node);
            if (tile != 0) centres[number] = ground.Tiling.Maps[tile].Move(centres[number]);
            cells.ListVertices(order[number], points);
        }

        Guest[] halo = cells.All[cells.OwnedCount..];
        return new()
        {
            Mesh = faces.Mesh,
            GlobalCellCount = Forest.Count,
            GlobalCells = Array.ConvertAll(order, cell => cell < 0 ? -1 : cells.All[cell].Number),
            GlobalPoints = [],
            HaloRanks = Array.ConvertAll(halo, guest => guest.Rank),
            HaloMaps = Array.ConvertAll(halo, guest => guest.Tile),
            Maps = ground.Tiling.Maps,
            Centres = centres,
            Volumes = volumes,
            CellPoints = new(new Adjacency(pointStart, points.Span.ToArray())),
            CoupledFaceKeys = faces.CoupledKeys,
            Bounds = ground.Lattice.Bounds,
        };
    }
}
