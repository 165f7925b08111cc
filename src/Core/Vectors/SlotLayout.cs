using HpcVof.Meshes;

namespace HpcVof.Vectors;

/// <summary>
/// Cell-to-neighbour connections in sliced ELLPACK form, the shape of every vector loop.
/// A slot is one face as one of its cells sees it. Sixteen consecutive cells form a slice; the k-th slots of its
/// cells form a row, so slot = 16·row + lane. Slots without a neighbour (boundary faces, and padding in cells with
/// fewer faces) point at some valid cell, and must be given zero coefficients.
/// </summary>
internal sealed class SlotLayout
{
    public const int Lanes = 16;

    /// <param name="neighbours">For each owned cell, the cell behind each of its faces, or −1.</param>
    /// <param name="localCount">Owned, padding and halo cells.</param>
    public SlotLayout(Adjacency neighbours, int localCount)
    {
        OwnedCount = neighbours.Count;
        FieldLength = Pad(localCount) + Lanes;
        FirstRow = new int[Pad(OwnedCount) / Lanes + 1];
        for (int cell = 0; cell < OwnedCount; cell++)
            FirstRow[cell / Lanes + 1] = Math.Max(FirstRow[cell / Lanes + 1], neighbours[cell].Length);
        for (int slice = 0; slice < SliceCount; slice++) FirstRow[slice + 1] += FirstRow[slice];

        var table = new SlotTableBuilder(FirstRow[^1], step: 1);
        Span<int> lanes = stackalloc int[Lanes];
        for (int slice = 0; slice < SliceCount; slice++)
        {
            for (int row = FirstRow[slice]; row < FirstRow[slice + 1]; row++)
            {
                ReadRow(neighbours, slice, row, lanes);
                CompleteRow(slice, lanes);
                table.AddRow(lanes);
            }
        }

        Neighbours = table.Finish();
    }

    public int OwnedCount { get; }

    /// <summary>The length of a cell field: owned, padding and halo cells, and slack for whole-vector loads.</summary>
    public int FieldLength { get; }

    public int SliceCount => FirstRow.Length - 1;

    public int SlotCount => FirstRow[^1] * Lanes;

    /// <summary>The first row of each slice, and one more entry for the end.</summary>
    public int[] FirstRow { get; }

    /// <summary>The cell behind each slot.</summary>
    public SlotTable Neighbours { get; }

    /// <summary>
    /// For a row whose neighbours are consecutive cells, the first of them, so that they load at once. It is
    /// negative for other rows.
    /// </summary>
    public int[] RunStart => Neighbours.Starts;

    public static int Pad(int count) => (count + Lanes - 1) / Lanes * Lanes;

    /// <summary>A cell's slots run from here to <see cref="EndSlot"/> in steps of <see cref="Lanes"/>.</summary>
    public int FirstSlot(int cell) => FirstRow[cell >> 4] * Lanes + (cell & (Lanes - 1));

    public int EndSlot(int cell) => FirstRow[(cell >> 4) + 1] * Lanes;

    /// <summary>Lays out one value for each face of each owned cell, with −1 for padding.</summary>
    /// <param name="step">What the values usually rise by from one cell to the next.</param>
    public SlotTable Tabulate(Adjacency values, int step)
    {
        var table = new SlotTableBuilder(FirstRow[^1], step);
        Span<int> lanes = stackalloc int[Lanes];
        for (int slice = 0; slice < SliceCount; slice++)
        {
            for (int row = FirstRow[slice]; row < FirstRow[slice + 1]; row++)
            {
                ReadRow(values, slice, row, lanes);
                table.AddRow(lanes);
            }
        }

        return table.Finish();
    }

    /// <summary>Fills a row's free lanes so that it becomes a run if it can.</summary>
    private static void CompleteRow(int slice, Span<int> lanes)
    {
        if (!lanes.Contains(-1)) return;
        int used = lanes.IndexOfAnyExcept(-1);
        int start = used < 0 ? slice * Lanes : lanes[used] - used;
        bool isRun = start >= 0;
        for (int lane = 0; lane < Lanes; lane++) isRun &= lanes[lane] < 0 || lanes[lane] == start + lane;
        for (int lane = 0; lane < Lanes; lane++)
        {
            if (lanes[lane] < 0) lanes[lane] = (isRun ? start : slice * Lanes) + lane;
        }
    }

    private void ReadRow(Adjacency values, int slice, int row, Span<int> lanes)
    {
        int index = row - FirstRow[slice];
        for (int lane = 0, cell = slice * Lanes; lane < Lanes; lane++, cell++)
        {
            bool hasFace = cell < OwnedCount && values.Start[cell] + index < values.Start[cell + 1];
            lanes[lane] = hasFace ? values.Items[values.Start[cell] + index] : -1;
        }
    }
}
