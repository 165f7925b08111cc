using System.Runtime.InteropServices;
using HpcVof.Vectors;

namespace HpcVof.LinearAlgebra;

/// <summary>
/// Which of a level's owned cells become one coarse cell. An aggregate is a box of <see cref="Pairing"/>, or a piece of
/// one. A box may straddle the interface, but it is split where heavy fluid parts two pockets of light fluid, whose
/// pressures are independent. Two pieces join across a face if D₁D₂/(D₁ + D₂) ≤ limit·coupling, with D the sum of a
/// piece's diagonals: the left side over the coupling bounds the two-grid condition number of the pair.
/// </summary>
/// <param name="parentBoxes">For each box of this level, the box of the next level that holds it.</param>
internal sealed class Aggregates(int[] parentBoxes, int boxCount)
{
    private const int Lanes = SlotLayout.Lanes;

    private const double SplitLimit = 50;

    private int[] memberStart = [], members = [], boxes = [];
    private int cellCount;

    /// <summary>
    /// The first piece of a box has the box's number, which keeps regular meshes regular; others follow the last box.
    /// </summary>
    public int Count { get; private set; }

    /// <summary>The box of each aggregate.</summary>
    public Span<int> Boxes => boxes.AsSpan(0, Count);

    public ReadOnlySpan<int> MembersOf(int aggregate) =>
        members.AsSpan(memberStart[aggregate]..memberStart[aggregate + 1]);

    /// <summary>Sorts cells by group, in rising order within each.</summary>
    public static void ListMembers(ReadOnlySpan<int> groups, int groupCount, ref int[] start, ref int[] members)
    {
        int cellCount = groups.Length;
        Buffers.Reset(ref start, groupCount + 1);
        Buffers.Extend(ref members, cellCount);
        for (int cell = 0; cell < cellCount; cell++) start[groups[cell]]++;
        for (int group = 0; group < groupCount; group++) start[group + 1] += start[group];
        for (int cell = cellCount - 1; cell >= 0; cell--) members[--start[groups[cell]]] = cell;
    }

    /// <summary>Makes each box one aggregate.</summary>
    public void KeepWhole()
    {
        Count = boxCount;
        cellCount = parentBoxes.Length;
        Buffers.Reset(ref boxes, Count);
        for (int box = 0; box < Count; box++) boxes[box] = box;
        ListMembers(parentBoxes, Count, ref memberStart, ref members);
    }

    /// <summary>Splits the boxes by the current coefficients.</summary>
    /// <param name="cellBoxes">The box of each cell; empty on the finest level, where each cell is its own.</param>
    /// <returns>Whether the aggregates differ from those before.</returns>
    public bool Split(Level level, ReadOnlySpan<int> cellBoxes)
    {
        // The level's own fields are idle between solves.
        Span<int> roots = MemoryMarshal.Cast<float, int>(level.Solution.AsSpan());
        JoinPieces(level, cellBoxes, roots, diagonals: level.Source);
        (int oldCellCount, int oldCount) = (cellCount, Count);
        cellCount = level.Count;
        Count = boxCount;
        boxes.AsSpan(0, boxCount).Fill(-1);

        // The pieces take the place of the roots. A cell's parent comes before it, and so has its piece already.
        Span<int> pieces = roots[..cellCount];
        for (int cell = 0; cell < cellCount; cell++)
            pieces[cell] = roots[cell] == cell ? NewPiece(ParentBox(cell, cellBoxes)) : pieces[roots[cell]];

        bool hasChanged = cellCount != oldCellCount || Count != oldCount || !KeepsMembers(pieces);
        if (hasChanged) ListMembers(pieces, Count, ref memberStart, ref members);
        return hasChanged;
    }

    private bool KeepsMembers(ReadOnlySpan<int> pieces)
    {
        for (int aggregate = 0; aggregate < Count; aggregate++)
        {
            foreach (int cell in MembersOf(aggregate))
            {
                if (pieces[cell] != aggregate) return false;
            }
        }

        return true;
    }

    private int NewPiece(int box)
    {
        int piece = boxes[box] < 0 ? box : Count++;
        Buffers.Extend(ref boxes, Count);
        boxes[piece] = box;
        return piece;
    }

    private int ParentBox(int cell, ReadOnlySpan<int> cellBoxes) =>
        parentBoxes[cellBoxes.IsEmpty ? cell : cellBoxes[cell]];

    /// <summary>Union-find, in which a piece's root is its first cell.</summary>
    private void JoinPieces(Level level, ReadOnlySpan<int> cellBoxes, Span<int> roots, float[] diagonals)
    {
        for (int cell = 0; cell < level.Count; cell++)
        {
            roots[cell] = cell;
            diagonals[cell] = level.Diagonal(cell);
            int box = ParentBox(cell, cellBoxes), root = cell;
            for (int slot = level.FirstSlot(cell), end = level.EndSlot(cell); slot < end; slot += Lanes)
            {
                int neighbour = level.Neighbours[slot];
                if (neighbour >= cell || ParentBox(neighbour, cellBoxes) != box) continue;
                int other = RootOf(neighbour, roots);
                double mine = diagonals[root], theirs = diagonals[other];
                if (other == root || !(mine * theirs < SplitLimit * level.Coupling[slot] * (mine + theirs))) continue;
                root = roots[Math.Max(root, other)] = Math.Min(root, other);
                diagonals[root] = (float)(mine + theirs);
            }
        }
    }

    private static int RootOf(int cell, ReadOnlySpan<int> roots)
    {
        while (roots[cell] != cell) cell = roots[cell];
        return cell;
    }
}
