using System.Runtime.CompilerServices;
using HpcVof.Cases;
using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Vectors;

namespace HpcVof.Diagnostics;

/// <summary>A part of a body that hangs together within one rank.</summary>
/// <param name="FirstCell">The least of its cells' numbers in the whole mesh.</param>
/// <param name="HasCore">Whether one of its cells is at least half full.</param>
internal record struct Piece(int Rank, long FirstCell, bool HasCore);

/// <summary>
/// Sorts this rank's share of one fluid into pieces. Cells that are at least half full, the core, join through their
/// faces. Every other cell with some of the fluid joins its fullest neighbour alone. So each body gets all of its
/// volume, yet neither traces nor a narrow gap join two bodies.
/// </summary>
internal sealed class BodyPieces(Subdomain domain, PhaseField phase, Phase fluid)
{
    private const double Core = 0.5;

    /// <summary>
    /// Each cell's parent in the union-find, and afterwards its piece; −1 for a cell without the fluid.
    /// </summary>
    private readonly int[] labels = domain.NewField<int>();

    /// <summary>A cell's piece among those of the rank that owns it, or −1. Face halos are current.</summary>
    public int this[int cell] => labels[cell];

    /// <summary>The share of a cell that the fluid fills.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ShareOf(int cell) => fluid == Phase.Liquid ? phase.Rounded(cell) : 1 - phase.Rounded(cell);

    /// <summary>Collective. Fills the list with this rank's pieces.</summary>
    public void Find(FlatList<Piece> pieces)
    {
        for (int first = 0; first < domain.OwnedCount; first += SlotLayout.Lanes) JoinCores(first);
        foreach (int cell in phase.Band)
        {
            if (ShareOf(cell) is > 0 and < Core && FullestBeside(cell) is var other && other < domain.OwnedCount)
                Join(cell, other);
        }

        Number(pieces);
        domain.FaceHalo.Update(labels);
    }

    /// <summary>Whether an owned cell joins the halo cell behind one of its faces.</summary>
    public bool Joins(int cell, int other) =>
        ShareOf(cell) >= Core ? ShareOf(other) >= Core : ShareOf(cell) > 0 && FullestBeside(cell) == other;

    /// <summary>The fullest of an owned cell and its face neighbours. Ties go the same way on any partition.</summary>
    public int FullestBeside(int cell)
    {
        long[] numbers = domain.Part.GlobalCells;
        int fullest = cell;
        foreach (int slot in domain.SlotsOf(cell))
        {
            if (!domain.IsInternal(slot)) continue;
            int other = domain.Layout.Neighbours[slot];
            double lead = ShareOf(other) - ShareOf(fullest);
            if (lead > 0 || (lead == 0 && numbers[other] < numbers[fullest])) fullest = other;
        }

        return fullest;
    }

    /// <summary>Starts the cells of a slice, and joins those of the core to the earlier ones beside them.</summary>
    private void JoinCores(int first)
    {
        SlotLayout layout = domain.Layout;
        int[] parents = labels;
        SlotTable neighbours = layout.Neighbours;
        int firstSlot = layout.FirstSlot(first), endSlot = layout.EndSlot(first);
        int end = Math.Min(first + SlotLayout.Lanes, domain.OwnedCount);
        for (int cell = first; cell < end; cell++)
        {
            double share = ShareOf(cell);
            int root = parents[cell] = share > 0 ? cell : -1;
            if (share < Core) continue;
            bool isInBand = phase.IsInBand(cell);
            for (int slot = firstSlot + cell - first; slot < endSlot; slot += SlotLayout.Lanes)
            {
                // Most neighbours have this cell's root already, which is the cheapest thing to ask.
                int other = neighbours[slot];
                if (other >= cell || parents[other] == root) continue;
                if (domain.IsInternal(slot) && (!isInBand || ShareOf(other) >= Core)) root = Join(root, other);
            }
        }
    }

    /// <summary>Returns the common root. A parent is always an earlier cell than its child.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Join(int cell, int other)
    {
        int one = RootOf(cell), two = RootOf(other);
        labels[Math.Max(one, two)] = Math.Min(one, two);
        return Math.Min(one, two);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RootOf(int cell)
    {
        while (labels[cell] != cell)
        {
            labels[cell] = labels[labels[cell]];
            cell = labels[cell];
        }

        return cell;
    }

    private void Number(FlatList<Piece> pieces)
    {
        long[] numbers = domain.Part.GlobalCells;
        pieces.Clear();
        for (int cell = 0; cell < domain.OwnedCount; cell++)
        {
            int parent = labels[cell];
            if (parent < 0) continue;
            if (parent == cell) pieces.Add(new(domain.Communicator.Rank, numbers[cell], HasCore: false));
            labels[cell] = parent == cell ? pieces.Count - 1 : labels[parent];

            ref Piece piece = ref pieces[labels[cell]];
            if (numbers[cell] < piece.FirstCell) piece.FirstCell = numbers[cell];
            if (!piece.HasCore) piece.HasCore = ShareOf(cell) >= Core;
        }
    }
}
