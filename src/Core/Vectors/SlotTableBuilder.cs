using HpcVof.Collections;

namespace HpcVof.Vectors;

/// <summary>Makes a <see cref="SlotTable"/> row by row.</summary>
internal sealed class SlotTableBuilder(int rowCount, int step)
{
    private readonly int[] starts = new int[rowCount];
    private readonly FlatList<int> listed = new();
    private int row;

    public void AddRow(ReadOnlySpan<int> lanes)
    {
        bool isRun = lanes[0] >= 0;
        for (int lane = 1; lane < lanes.Length; lane++) isRun &= lanes[lane] == lanes[0] + step * lane;
        starts[row++] = isRun ? lanes[0] : ~listed.Count;
        if (!isRun) lanes.CopyTo(listed.Extend(lanes.Length));
    }

    public SlotTable Finish() => new(starts, listed.Span.ToArray(), step);
}
