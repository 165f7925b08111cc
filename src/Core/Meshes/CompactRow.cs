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

    public readonly int IndexOf(int item) => offsets.IndexOf(item - origin);

    public readonly bool Contains(int item) => offsets.Contains(item - origin);

    public readonly int[] ToArray()
    {
        int[] items = new int[Length];
        for (int index = 0; index < items.Length; index++) items[index] = this[index];
        return items;
    }

    public readonly CompactRow GetEnumerator() => this;

    public bool MoveNext() => ++position < offsets.Length;
}
