using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HpcVof.Communication;
using HpcVof.Vectors;

namespace HpcVof.LinearAlgebra;

/// <summary>
/// Joins the ranks' shares of a small level, in rank order, into a whole copy on every rank. All ranks then repeat the
/// coarser work without messages. Every method is collective.
/// </summary>
internal sealed class Merger(ICommunicator communicator)
{
    private const int Lanes = SlotLayout.Lanes;

    private readonly int[] cellCounts = new int[communicator.Size], valueCounts = new int[communicator.Size];
    private readonly int[] counts = new int[communicator.Size], byteCounts = new int[communicator.Size];
    private byte[] outgoing = [];
    private float[] values = [];

    /// <summary>Where this rank's cells begin in the whole level.</summary>
    public int Offset { get; private set; }

    public int Total { get; private set; }

    private int OwnCount => cellCounts[communicator.Rank];

    public void Count(int ownCount)
    {
        Total = ShareCounts(ownCount, cellCounts);
        Offset = 0;
        for (int rank = 0; rank < communicator.Rank; rank++) Offset += cellCounts[rank];
    }

    /// <summary>Joins one value per cell. The two spans may overlap.</summary>
    public void JoinCells<T>(ReadOnlySpan<T> mine, Span<T> all) where T : unmanaged =>
        Join(mine[..OwnCount], all[..Total], cellCounts);

    /// <summary>Replaces this rank's neighbour lists by those of all ranks.</summary>
    public void JoinLists(ref int[] start, ref int[] neighbours)
    {
        int own = start[OwnCount], total = ShareCounts(own, counts);
        Buffers.Extend(ref neighbours, total);
        Join(neighbours.AsSpan(0, own), neighbours.AsSpan(0, total), counts);
        Buffers.Extend(ref start, Total + 1);
        for (int cell = OwnCount; cell > 0; cell--) start[cell] -= start[cell - 1];
        JoinCells<int>(start.AsSpan(1), start.AsSpan(1));
        for (int cell = 0; cell < Total; cell++) start[cell + 1] += start[cell];
    }

    /// <summary>Gives every rank the coefficients and the source that each has worked out for its own cells.</summary>
    /// <param name="isChanged">Set to one for the cells of other ranks that get new values.</param>
    public void JoinCoefficients(Level level, int[] isChanged)
    {
        Buffers.Extend(ref values, level.FirstRow[level.SliceCount] * Lanes + 2 * Total);
        int next = 0;
        for (int cell = Offset; cell < Offset + OwnCount; cell++)
        {
            values[next++] = level.Source[cell];
            values[next++] = level.Anchor[cell];
            for (int slot = level.FirstSlot(cell); slot < level.EndSlot(cell); slot += Lanes)
                values[next++] = level.Coupling[slot];
        }

        int total = 0;
        for (int rank = 0, cell = 0; rank < valueCounts.Length; total += valueCounts[rank++])
        {
            valueCounts[rank] = 0;
            for (int end = cell + cellCounts[rank]; cell < end; cell++)
                valueCounts[rank] += 2 + level.FirstRow[cell / Lanes + 1] - level.FirstRow[cell / Lanes];
        }

        Join(values.AsSpan(0, next), values.AsSpan(0, total), valueCounts);
        next = 0;
        for (int cell = 0; cell < Total; cell++)
        {
            level.Source[cell] = values[next++];
            bool differs = Replace(ref level.Anchor[cell], values[next++]);
            for (int slot = level.FirstSlot(cell), end = level.EndSlot(cell); slot < end; slot += Lanes)
                differs |= Replace(ref level.Coupling[slot], values[next++]);
            if (differs) isChanged[cell] = 1;
        }
    }

    private static bool Replace(ref float old, float value)
    {
        bool differs = old != value;
        old = value;
        return differs;
    }

    private int ShareCounts(int mine, int[] all)
    {
        Array.Fill(byteCounts, sizeof(int));
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(new ReadOnlySpan<int>(in mine));
        communicator.AllGather(bytes, MemoryMarshal.AsBytes(all.AsSpan()), byteCounts);
        int total = 0;
        foreach (int count in all) total += count;
        return total;
    }

    private void Join<T>(ReadOnlySpan<T> mine, Span<T> all, int[] lengths) where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(mine);
        Buffers.Extend(ref outgoing, bytes.Length);
        bytes.CopyTo(outgoing);
        for (int rank = 0; rank < lengths.Length; rank++) byteCounts[rank] = lengths[rank] * Unsafe.SizeOf<T>();
        communicator.AllGather(outgoing.AsSpan(0, bytes.Length), MemoryMarshal.AsBytes(all), byteCounts);
    }
}
