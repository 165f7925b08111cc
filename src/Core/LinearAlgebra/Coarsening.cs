using HpcVof.Vectors;

namespace HpcVof.LinearAlgebra;

/// <summary>
/// The step from one level to the next. The coarse operator is PᵀAP, with P copying an aggregate's value to its
/// members: couplings between two aggregates add up, and so do anchors.
/// </summary>
/// <param name="merger">Given if every rank is to hold the whole coarse level.</param>
internal sealed class Coarsening(Level fine, Aggregates aggregates, Merger? merger, Smoother smoother)
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>Marks a coarse cell in the list of changed ones. Any other mark but zero waits to be shared.</summary>
    private const int Listed = 2;

    private readonly RowPacker packer = new();
    private int[] parents = [], start = [], neighbours = [], marks = [], changed = [], mergedBoxes = [];
    private double[] sums = [];
    private int boxOffset = -1;

    public Level Fine => fine;

    public Level Coarse { get; } = new(new LevelHalo(fine.Halo.Communicator));

    public Aggregates Aggregates => aggregates;

    public Smoother Smoother => smoother;

    /// <summary>The box of each coarse cell.</summary>
    public ReadOnlySpan<int> CoarseBoxes => merger is null ? aggregates.Boxes : mergedBoxes.AsSpan(0, merger.Total);

    /// <summary>Whether this rank has summed rows of a merged level that it has not shared yet.</summary>
    public bool HasRowsToShare { get; private set; }

    private int Offset => merger?.Offset ?? 0;

    /// <summary>
    /// Lays out the coarse level for the current aggregates. Collective while the fine level is distributed.
    /// </summary>
    public void Connect()
    {
        merger?.Count(aggregates.Count);
        Buffers.Reset(ref parents, fine.Length);
        for (int aggregate = 0; aggregate < aggregates.Count; aggregate++)
        {
            foreach (int cell in aggregates.MembersOf(aggregate)) parents[cell] = Offset + aggregate;
        }

        int count = merger?.Total ?? aggregates.Count, haloCount = 0;
        if (merger is null) haloCount = fine.Halo.Coarsen(parents, count, Coarse.Halo, ref marks);
        else fine.Halo.Update(parents);
        ListNeighbours(SlotLayout.Pad(count) + haloCount);
        merger?.JoinLists(ref start, ref neighbours);
        packer.Pack(Coarse, count, haloCount, start, neighbours);
        parents.AsSpan(fine.Count..fine.PaddedCount).Fill(Coarse.SpareCell);
        Buffers.Reset(ref sums, Coarse.Length);
        Buffers.Reset(ref marks, count);
        Buffers.Reset(ref changed, count);
    }

    /// <summary>Call after the aggregates were made, and the level connected if they changed.</summary>
    public void ShareBoxes()
    {
        if (merger is null) return;

        // The first aggregates are the boxes themselves.
        if (boxOffset < 0) boxOffset = merger.Offset;
        Buffers.Extend(ref mergedBoxes, merger.Total);
        for (int aggregate = 0; aggregate < aggregates.Count; aggregate++)
            mergedBoxes[aggregate] = boxOffset + aggregates.Boxes[aggregate];
        merger.JoinCells<int>(mergedBoxes, mergedBoxes);
    }

    public void RefreshAll()
    {
        for (int aggregate = 0; aggregate < aggregates.Count; aggregate++) changed[aggregate] = Offset + aggregate;
        SumRows(aggregates.Count);
        if (HasRowsToShare) ShareRows();
    }

    /// <summary>
    /// Sums the rows of these cells' parents afresh, so that the result does not depend on earlier values.
    /// </summary>
    /// <returns>The coarse cells that changed. Those of a merged level wait for <see cref="ShareRows"/>.</returns>
    public ReadOnlySpan<int> Refresh(ReadOnlySpan<int> changedCells)
    {
        int count = 0;
        foreach (int cell in changedCells)
        {
            if (marks[parents[cell]] != Listed) marks[changed[count++] = parents[cell]] = Listed;
        }

        return SumRows(count);
    }

    /// <summary>Smooths the fine level, and makes its residual this rank's share of the coarse source.</summary>
    public void Descend()
    {
        Array.Clear(Coarse.Source, 0, Coarse.PaddedCount);
        Smoother.Descend(parents, Coarse.Source);
    }

    /// <summary>Completes the source of a merged level.</summary>
    public void ShareSource() => merger?.JoinCells<float>(Coarse.Source.AsSpan(Offset), Coarse.Source);

    /// <summary>Completes the coefficients of a merged level, and its source in the same gather.</summary>
    /// <returns>The coarse cells that changed.</returns>
    public ReadOnlySpan<int> ShareRows()
    {
        merger!.JoinCoefficients(Coarse, marks);
        HasRowsToShare = false;
        int count = 0;
        for (int cell = 0; cell < Coarse.Count; cell++)
        {
            if (marks[cell] != 0) changed[count++] = cell;
        }

        return Adopt(count);
    }

    /// <summary>
    /// Adds a multiple of the coarse solution, whose halo must be current, to the fine one, and smooths.
    /// </summary>
    public void Ascend(float factor)
    {
        LevelKernels.Prolong(fine, parents, Coarse.Solution, factor);

        // The halo takes the same correction as its owners, which saves an exchange.
        foreach (int cell in fine.Halo.Cells) fine.Solution[cell] += factor * Coarse.Solution[parents[cell]];
        Smoother.Ascend();
    }

    private void ListNeighbours(int coarseLength)
    {
        Buffers.Reset(ref start, aggregates.Count + 1);
        Buffers.Reset(ref marks, coarseLength);
        int next = 0;
        for (int aggregate = 0; aggregate < aggregates.Count; start[++aggregate] = next)
        {
            marks[Offset + aggregate] = aggregate + 1;
            foreach (int cell in aggregates.MembersOf(aggregate))
            {
                for (int slot = fine.FirstSlot(cell), end = fine.EndSlot(cell); slot < end; slot += Lanes)
                {
                    if (!(fine.Coupling[slot] > 0)) continue;
                    int other = parents[fine.Neighbours[slot]];
                    if (marks[other] == aggregate + 1) continue;
                    marks[other] = aggregate + 1;
                    Buffers.Extend(ref neighbours, next + 1);
                    neighbours[next++] = other;
                }
            }
        }
    }

    private ReadOnlySpan<int> SumRows(int count)
    {
        foreach (int cell in changed.AsSpan(0, count)) SumRow(cell);
        if (merger is null) return Adopt(count);
        foreach (int cell in changed.AsSpan(0, count)) marks[cell] = 1;
        HasRowsToShare = true;
        return [];
    }

    private ReadOnlySpan<int> Adopt(int count)
    {
        foreach (int cell in changed.AsSpan(0, count))
        {
            Coarse.RefreshRelaxation(cell);
            marks[cell] = 0;
        }

        return changed.AsSpan(0, count);
    }

    /// <summary>Sums in double precision, so that both sides of a coarse face round to the same value.</summary>
    private void SumRow(int parent)
    {
        Level coarse = Coarse;
        float[] coupling = fine.Coupling;
        SlotTable fineNeighbours = fine.Neighbours;
        int firstSlot = coarse.FirstSlot(parent), endSlot = coarse.EndSlot(parent);
        for (int slot = firstSlot; slot < endSlot; slot += Lanes) sums[coarse.Neighbours[slot]] = 0;
        double anchor = 0;
        foreach (int cell in aggregates.MembersOf(parent - Offset))
        {
            anchor += fine.Anchor[cell];
            for (int slot = fine.FirstSlot(cell), end = fine.EndSlot(cell); slot < end; slot += Lanes)
            {
                int other = parents[fineNeighbours[slot]];
                if (other != parent) sums[other] += coupling[slot];
            }
        }

        coarse.Anchor[parent] = (float)anchor;
        for (int slot = firstSlot; slot < endSlot; slot += Lanes)
        {
            // A run may pass over a neighbour that has a slot already.
            ref double sum = ref sums[coarse.Neighbours[slot]];
            coarse.Coupling[slot] = (float)sum;
            sum = 0;
        }
    }
}
