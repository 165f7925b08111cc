using System.Runtime.CompilerServices;

namespace HpcVof.Meshes;

/// <summary>The items of one row of a <see cref="CompactAdjacency"/>. It is used like a span.</summary>
internal ref struct CompactRow(int origin, ReadOnlySpan<int> offsets)
{
    private readonly ReadOnlySpan<int> offsets = offsets;
    private int position = -1;

    public readonly int Length => offsets.Length;

    public readonly int Current => this[position];

    public readonly int this[int index] => origin + offsets[index];

    public static implicit operator CompactRow(ReadOnlySpan<int> items) => new(0, items);

    /// <summary>Rows are so short that a plain loop beats the library's search.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int IndexOf(int item)
    {
        for (int index = 0; index < offsets.Length; index++)
        {
            if (offsets[index] == item - origin) return index;
        }

        return -1;
    }

    public readonly bool Contains(int item) => IndexOf(item) >= 0;

    public readonly int[] ToArray()
    {
        int[] items = new int[Length];
        for (int index = 0; index < items.Length; index++) items[index] = this[index];
        return items;
    }

    public readonly CompactRow GetEnumerator() => this;

    public bool MoveNext() => ++position < offsets.Length;
}
