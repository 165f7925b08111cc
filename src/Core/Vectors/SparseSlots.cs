using System.Runtime.CompilerServices;
using HpcVof.Collections;

namespace HpcVof.Vectors;

/// <summary>
/// A value per slot that is zero away from the interface. Only the slices that hold one take room, and kernels skip
/// the others.
/// </summary>
internal sealed class SparseSlots<T>(SlotLayout layout) where T : struct
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>Small meshes get room for all their slots at once, so that their steps never allocate.</summary>
    private const int FirstRoom = 1 << 18;

    /// <summary>For each row, where its values begin. The rows of unused slices share the zeros at the start.</summary>
    private readonly int[] starts = new int[layout.SlotCount / Lanes];

    private readonly FlatList<int> usedSlices = new(layout.SliceCount);
    private T[] values = new T[Lanes + Math.Min(layout.SlotCount, FirstRoom)];
    private int end = Lanes;

    public T this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values[starts[slot >> 4] + (slot & (Lanes - 1))];
    }

    /// <summary>For each slice, whether any of its slots has been set.</summary>
    public bool[] IsUsed { get; } = new bool[layout.SliceCount];

    /// <summary>As many of a row's values as fit in a vector, from this lane on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<T> Load(int row, int lane = 0) => values.Load(starts[row] + lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int cell, int slot, T value)
    {
        if (!IsUsed[cell / Lanes]) MakeRoom(cell / Lanes);
        values[starts[slot >> 4] + (slot & (Lanes - 1))] = value;
    }

    public void Clear()
    {
        foreach (int slice in usedSlices)
        {
            starts.AsSpan(layout.FirstRow[slice]..layout.FirstRow[slice + 1]).Clear();
            IsUsed[slice] = false;
        }

        usedSlices.Clear();
        Array.Clear(values, 0, end);
        end = Lanes;
    }

    private void MakeRoom(int slice)
    {
        IsUsed[slice] = true;
        usedSlices.Add(slice);
        for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++, end += Lanes) starts[row] = end;
        if (end > values.Length) Array.Resize(ref values, Math.Min(2 * end, Lanes + layout.SlotCount));
    }
}
