using System.Runtime.CompilerServices;
using HpcVof.Collections;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Parts;

namespace HpcVof.Domain;

/// <summary>The extent of a cell's stencil.</summary>
/// <param name="Size">The side of a cube, or a square, of the stencil's mean cell volume.</param>
/// <param name="Spread">The mean of d dᵀ over the lines d to the other cells.</param>
/// <param name="Bias">The mean of d, which is far from zero beside a boundary.</param>
/// <param name="IsRegular">Whether it has as many cells as a full block of 3 × 3 × 3, or 3 × 3.</param>
internal readonly record struct StencilShape(
    double Size, SymmetricTensor Spread, Vector3D Bias, bool IsRegular = false);

/// <summary>
/// The cells that share a vertex with a cell, itself included. They are listed in the order of the whole mesh, so sums
/// over them do not depend on the partition. Only cells near the interface need a stencil: each is found on first use,
/// and all are forgotten when the store fills up.
/// </summary>
internal sealed class Stencils
{
    private readonly MeshPart part;
    private readonly CompactAdjacency pointCells;
    private readonly SparseValues<int> entryOf;
    private readonly bool[] isListed;
    private readonly FlatList<Entry> entries;
    private readonly FlatList<int> cells;
    private readonly FlatList<long> keys = new(1024);
    private int limit;

    public Stencils(MeshPart part)
    {
        this.part = part;
        pointCells = new(part.CellPoints.Transpose());
        entryOf = new(part.LocalCount);
        isListed = new bool[part.LocalCount];
        limit = Math.Min(part.LocalCount, 192 + Subdomain.SurfaceCapacityOf(part));
        entries = new(2 * limit);
        cells = new(limit * (part.Mesh.Dimensions == 3 ? 160 : 48));
    }

    /// <summary>For an owned cell or one of the halo's first ring.</summary>
    public ReadOnlySpan<int> this[int cell]
    {
        get
        {
            ref Entry entry = ref Find(cell);
            return cells.Span.Slice(entry.Start, entry.Count);
        }
    }

    /// <summary>Whether a halo cell is in the stencil of an owned one.</summary>
    public bool IsInFirstRing(int haloCell)
    {
        // The cells of a point are in rising order, so owned ones come first.
        foreach (int point in part.CellPoints[haloCell])
        {
            if (pointCells[point][0] < part.OwnedCount) return true;
        }

        return false;
    }

    public ref readonly StencilShape ShapeOf(int cell) => ref Find(cell).Shape;

    /// <summary>Two rings around an owned cell.</summary>
    public ReadOnlySpan<int> Wide(int cell)
    {
        if (Find(cell).WideCount == 0)
        {
            int start = cells.Count;
            foreach (int near in this[cell]) AddTouching(near);
            Sort(start);
            Find(cell).WideStart = start;
            Find(cell).WideCount = cells.Count - start;
        }

        return cells.Span.Slice(Find(cell).WideStart, Find(cell).WideCount);
    }

    /// <summary>Forgets all stencils if the store is full, which ends the life of the spans handed out.</summary>
    public void Tidy(int interfaceCells)
    {
        limit = Math.Max(limit, 4 * interfaceCells);
        if (entries.Count <= limit) return;
        entryOf.Clear();
        entries.Clear();
        cells.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry Find(int cell)
    {
        if (entryOf[cell] == 0) Build(cell);
        return ref entries[entryOf[cell] - 1];
    }

    private void Build(int cell)
    {
        int start = cells.Count;
        AddTouching(cell);
        Sort(start);

        double volume = 0;
        SymmetricTensor spread = default;
        Vector3D bias = default;
        foreach (int other in cells.Span[start..])
        {
            Vector3D line = part.Centres[other] - part.Centres[cell];
            volume += part.Volumes[other] / Math.Abs(part.Mesh.Space.Depth(part.Centres[other]));
            spread += SymmetricTensor.Square(line);
            bias += line;
        }

        int count = cells.Count - start;
        double size = part.Mesh.Dimensions == 3 ? Math.Cbrt(volume / count) : Math.Sqrt(volume / count);
        bool isRegular = count == (part.Mesh.Dimensions == 3 ? 27 : 9);
        var shape = count > 1
            ? new StencilShape(size, 1.0 / (count - 1) * spread, bias / (count - 1), isRegular)
            : new StencilShape(size, SymmetricTensor.Square(new(size, 0)), default);
        entries.Add(new() { Start = start, Count = count, Shape = shape });
        entryOf[cell] = entries.Count;
    }

    private void AddTouching(int cell)
    {
        foreach (int point in part.CellPoints[cell])
        {
            foreach (int other in pointCells[point])
            {
                if (!isListed[other]) cells.Add(other);
                isListed[other] = true;
            }
        }
    }

    private void Sort(int start)
    {
        keys.Clear();
        foreach (int cell in cells.Span[start..])
        {
            isListed[cell] = false;
            int map = cell < part.HaloStart ? MapTable.Identity : part.HaloMaps[cell - part.HaloStart];
            keys.Add(part.GlobalCells[cell] << 16 | (uint)map);
        }

        keys.Span.Sort(cells.Span[start..]);
    }

    private struct Entry
    {
        public int Start, Count, WideStart, WideCount;
        public StencilShape Shape;
    }
}
