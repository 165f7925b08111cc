using System.Numerics;
using HpcVof.Meshes;

namespace HpcVof.Parts;

/// <summary>
/// A set of indices that numbers its members in rising order, in a bit and a half per possible index.
/// </summary>
internal sealed class IndexSet
{
    private readonly ulong[] words;
    private readonly int[] before;

    /// <summary>The union of some rows of a table whose items are below <paramref name="limit"/>.</summary>
    public IndexSet(int limit, CompactAdjacency table, ReadOnlySpan<int> rows)
    {
        words = new ulong[limit / 64 + 1];
        foreach (int row in rows)
        {
            foreach (int index in table[row]) words[index >> 6] |= 1UL << index;
        }

        before = new int[words.Length + 1];
        for (int word = 0; word < words.Length; word++)
            before[word + 1] = before[word] + BitOperations.PopCount(words[word]);
        Members = new int[before[^1]];
        for (int word = 0, next = 0; word < words.Length; word++)
        {
            for (ulong rest = words[word]; rest != 0; rest &= rest - 1)
                Members[next++] = 64 * word + BitOperations.TrailingZeroCount(rest);
        }
    }

    public int[] Members { get; }

    public bool Contains(int index) => (words[index >> 6] >> index & 1) != 0;

    /// <summary>Where a member stands in <see cref="Members"/>.</summary>
    public int NumberOf(int member) =>
        before[member >> 6] + BitOperations.PopCount(words[member >> 6] & ((1UL << member) - 1));
}
