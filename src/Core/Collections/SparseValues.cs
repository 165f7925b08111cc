using System.Runtime.CompilerServices;

namespace HpcVof.Collections;

/// <summary>An array that is mostly zero. Only the pages in which a value was set take room.</summary>
internal sealed class SparseValues<T>(int length) where T : struct, IEquatable<T>
{
    private const int PageBits = 4, PageLength = 1 << PageBits;

    /// <summary>Small arrays get room for all their values at once, so that they never allocate.</summary>
    private const int FirstRoom = 1 << 17;

    /// <summary>For each page, where its values begin. The unused pages share the zeros at the start.</summary>
    private readonly int[] starts = new int[(length >> PageBits) + 1];

    private T[] values = new T[2 * PageLength + Math.Min(length, FirstRoom)];
    private int end = PageLength;

    public T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values[starts[index >> PageBits] + (index & (PageLength - 1))];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            if (starts[index >> PageBits] == 0)
            {
                if (value.Equals(default)) return;
                AddPage(index >> PageBits);
            }

            values[starts[index >> PageBits] + (index & (PageLength - 1))] = value;
        }
    }

    public void Clear()
    {
        Array.Clear(starts);
        Array.Clear(values, 0, end);
        end = PageLength;
    }

    private void AddPage(int page)
    {
        starts[page] = end;
        end += PageLength;
        if (end > values.Length) Array.Resize(ref values, Math.Min(2 * end, 2 * PageLength + length));
    }
}
