using System.Runtime.CompilerServices;

namespace HpcVof.Vectors;

/// <summary>
/// A number for each slot. Most rows of a block mesh are runs, which rise by one step from lane to lane. Only the first
/// number of a run is stored.
/// </summary>
/// <param name="starts">For each row, its first number if it is a run, or else ~(its place in the list).</param>
/// <param name="listed">The numbers of the rows that are no runs.</param>
internal readonly struct SlotTable(int[] starts, int[] listed, int step)
{
    private const int Lanes = SlotLayout.Lanes;

    public int[] Starts => starts;

    public int[] Listed => listed;

    public int this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            int start = starts[slot >> 4], lane = slot & (Lanes - 1);
            return start >= 0 ? start + step * lane : listed[~start + lane];
        }
    }
}
