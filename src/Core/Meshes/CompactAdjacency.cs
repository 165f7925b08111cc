using System.Runtime.CompilerServices;
using HpcVof.Collections;

namespace HpcVof.Meshes;

/// <summary>
/// An <see cref="Adjacency"/> that is kept for a whole run. A row holds its items as offsets from an origin, and shares
/// them with a row shortly before it if they are the same. In a block mesh, a row then costs four bytes.
/// </summary>
internal sealed class CompactAdjacency
{
    /// <summary>The faces of a block mesh repeat after three.</summary>
    private const int LongestPeriod = 3;

    private readonly int[]? origins;

    /// <summary>For each row, where its pattern begins.</summary>
    private readonly int[] places;

    /// <summary>Each pattern is its length, and then the offsets.</summary>
    private readonly int[] patterns;

    /// <param name="itemsOf">Called once for each row, in order.</param>
    /// <param name="origins">For each row; by default its own number.</param>
    public CompactAdjacency(int count, Func<int, ReadOnlySpan<int>> itemsOf, int[]? origins = null)
    {
        this.origins = origins;
        places = new int[count];
        var found = new FlatList<int>();
        int limit = 0;
        for (int row = 0; row < count; row++)
        {
            ReadOnlySpan<int> items = itemsOf(row);
            int place = found.Count, origin = OriginOf(row);
            Span<int> pattern = found.Extend(1 + items.Length);
            pattern[0] = items.Length;
            for (int index = 0; index < items.Length; index++)
            {
                pattern[1 + index] = items[index] - origin;
                limit = Math.Max(limit, items[index] + 1);
            }

            places[row] = FindEarlier(row, pattern, found.Span) ?? place;
            if (places[row] != place) found.Resize(place);
            ItemCount += items.Length;
        }

        ItemLimit = limit;
        patterns = found.Span.ToArray();
    }

    public CompactAdjacency(Adjacency table) : this(table.Count, row => table[row])
    {
    }

    public int Count => places.Length;

    /// <summary>In all rows together.</summary>
    public int ItemCount { get; }

    /// <summary>One more than the largest item.</summary>
    public int ItemLimit { get; }

    public CompactRow this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(OriginOf(row), patterns.AsSpan(places[row] + 1, patterns[places[row]]));
    }

    public Adjacency Expand()
    {
        int[] start = new int[Count + 1], items = new int[ItemCount];
        for (int row = 0, next = 0; row < Count; start[++row] = next)
        {
            foreach (int item in this[row]) items[next++] = item;
        }

        return new(start, items);
    }

    /// <summary>For each item, the rows that list it, in rising order.</summary>
    public Adjacency Transpose()
    {
        int[] start = new int[ItemLimit + 1], rows = new int[ItemCount];
        for (int row = 0; row < Count; row++)
        {
            foreach (int item in this[row]) start[item]++;
        }

        for (int item = 0; item < ItemLimit; item++) start[item + 1] += start[item];
        for (int row = Count - 1; row >= 0; row--)
        {
            foreach (int item in this[row]) rows[--start[item]] = row;
        }

        return new(start, rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int OriginOf(int row) => origins is null ? row : origins[row];

    private int? FindEarlier(int row, ReadOnlySpan<int> pattern, ReadOnlySpan<int> found)
    {
        for (int earlier = Math.Max(row - LongestPeriod, 0); earlier < row; earlier++)
        {
            if (found[places[earlier]..].StartsWith(pattern)) return places[earlier];
        }

        return null;
    }
}
