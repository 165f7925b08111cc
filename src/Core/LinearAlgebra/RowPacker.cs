using HpcVof.Vectors;

namespace HpcVof.LinearAlgebra;

/// <summary>
/// Lays neighbour lists out in slices. Neighbours that lie at the same offset from several cells of a slice share a
/// row that loads as one run; the others fill rows that are gathered.
/// </summary>
internal sealed class RowPacker
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>A gathered row costs about as much as this many runs.</summary>
    private const int GatherCost = 4;

    private readonly List<int> runs = new(64);
    private int[] uses = [];

    /// <param name="start">Where each cell's neighbours begin, and one more entry for the end.</param>
    public void Pack(Level level, int count, int haloCount, int[] start, int[] neighbours)
    {
        int slices = SlotLayout.Pad(count) / Lanes;
        Buffers.Reset(ref level.FirstRow, slices + 1);
        Buffers.Reset(ref uses, SlotLayout.Pad(count) + haloCount);
        for (int slice = 0, listed = 0; slice < slices; slice++)
        {
            int first = slice * Lanes, row = level.FirstRow[slice];
            ReadOnlySpan<int> starts = start.AsSpan(first, Math.Min(Lanes, count - first) + 1);
            int gathered = ChooseRuns(starts, neighbours), end = row + runs.Count + gathered;
            level.FirstRow[slice + 1] = end;
            Buffers.Extend(ref level.RunStart, end);
            Buffers.Extend(ref level.Scattered, listed + gathered * Lanes);
            runs.CopyTo(level.RunStart, row);
            Span<int> scattered = level.Scattered.AsSpan(listed, gathered * Lanes);
            for (int slot = 0; slot < scattered.Length; slot++) scattered[slot] = first + slot % Lanes;
            for (row += runs.Count; row < end; row++, listed += Lanes) level.RunStart[row] = ~listed;
            for (int lane = 0; lane < starts.Length - 1; lane++)
            {
                int free = 0;
                for (int entry = starts[lane]; entry < starts[lane + 1]; entry++)
                {
                    if (!runs.Contains(neighbours[entry] - lane)) scattered[free++ * Lanes + lane] = neighbours[entry];
                }
            }
        }

        level.Resize(count, haloCount);
    }

    /// <summary>Takes all runs, the well-filled ones or none, whichever is cheapest.</summary>
    /// <returns>The number of gathered rows that remain.</returns>
    private int ChooseRuns(ReadOnlySpan<int> starts, int[] neighbours)
    {
        Tally(starts, neighbours, 1);
        int best = 0, leastCost = int.MaxValue;
        foreach (int leastUses in (ReadOnlySpan<int>)[Lanes + 1, 4, 1])
        {
            int cost = GatherCost * ListRuns(starts, neighbours, leastUses) + runs.Count;
            if (cost < leastCost) (best, leastCost) = (leastUses, cost);
        }

        int gathered = ListRuns(starts, neighbours, best);
        Tally(starts, neighbours, -1);
        return gathered;
    }

    private void Tally(ReadOnlySpan<int> starts, int[] neighbours, int step)
    {
        for (int lane = 0; lane < starts.Length - 1; lane++)
        {
            for (int entry = starts[lane]; entry < starts[lane + 1]; entry++)
            {
                if (neighbours[entry] >= lane) uses[neighbours[entry] - lane] += step;
            }
        }
    }

    private int ListRuns(ReadOnlySpan<int> starts, int[] neighbours, int leastUses)
    {
        runs.Clear();
        int gathered = 0;
        for (int lane = 0; lane < starts.Length - 1; lane++)
        {
            int left = 0;
            for (int entry = starts[lane]; entry < starts[lane + 1]; entry++)
            {
                int run = neighbours[entry] - lane;
                if (run < 0 || uses[run] < leastUses) left++;
                else if (runs.Contains(run)) continue;
                else if (runs.Count < runs.Capacity) runs.Add(run);
                else left++;
            }

            gathered = Math.Max(gathered, left);
        }

        return gathered;
    }
}
