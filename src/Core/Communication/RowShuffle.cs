using System.Runtime.InteropServices;

namespace HpcVof.Communication;

/// <summary>Some of this rank's cells or points, with their places in a file.</summary>
/// <param name="Items">Local numbers, ordered by their keys.</param>
/// <param name="Keys">By local number: the number in the whole mesh.</param>
/// <param name="Total">One more than the largest key of any rank.</param>
internal sealed record KeyedItems(int[] Items, long[] Keys, long Total)
{
    /// <summary>The items from 0 up to a count.</summary>
    public static KeyedItems Sort(long[] keys, int count, long total)
    {
        int[] items = new int[count];
        bool isSorted = true;
        for (int item = 0; item < count; item++)
        {
            items[item] = item;
            isSorted &= item == 0 || keys[item - 1] < keys[item];
        }

        if (!isSorted) Array.Sort(keys[..count], items);
        return new(items, keys, total);
    }
}

/// <summary>
/// Moves rows between the ranks that own them and the order of the whole mesh. The keys are dealt in blocks to the
/// ranks that touch the file, one block each per round, so no rank ever holds more than a block of foreign rows.
/// </summary>
/// <param name="fileRanks">How many ranks, from rank 0 on, touch the file.</param>
internal sealed class RowShuffle(ICommunicator communicator, int fileRanks, int largestBlock = 16384)
{
    /// <summary>Wide rows go in smaller blocks, so that the buffers stay at about a megabyte.</summary>
    private const int BlockWords = 1 << 17;

    private readonly WordBuffer[] outboxes = NewBuffers(communicator.Size), inboxes = NewBuffers(communicator.Size);
    private readonly (int Rank, int Start, int Length)[] rows = new (int, int, int)[largestBlock];
    private readonly WordBuffer block = new();

    /// <summary>
    /// A row of the block that <see cref="ToFileOrder"/> has just brought; empty if no rank has that key.
    /// </summary>
    public ReadOnlySpan<long> this[int row] => inboxes[rows[row].Rank].Words.Slice(rows[row].Start, rows[row].Length);

    /// <summary>Collective. Where several ranks have one key, any of their rows is taken.</summary>
    /// <param name="pack">Adds the row of an item, of any length.</param>
    /// <param name="take">Called on every rank once a round, with the number of rows in its block.</param>
    /// <param name="width">The usual number of words per key.</param>
    public void ToFileOrder(KeyedItems items, Action<int, WordBuffer> pack, Action<int> take, int width = 1)
    {
        int size = BlockSize(items.Total, width), next = 0;
        for (long first = 0; first < items.Total; first += (long)size * fileRanks)
        {
            next = Deal(items, next, first, size, pack);
            Swap();
            int count = MyRowCount(items.Total, first, size);
            Array.Clear(rows, 0, count);
            for (int rank = 0; rank < inboxes.Length; rank++)
            {
                ReadOnlySpan<long> words = inboxes[rank].Words;
                for (int at = 0; at < words.Length; at += 1 + (int)words[at])
                    rows[words[at] >> 32] = (rank, at + 1, (int)words[at]);
            }

            take(count);
        }
    }

    /// <summary>Collective. Fills a dataset with rows of one length; a key that no rank has gets zeros.</summary>
    public void Write(KeyedItems items, int width, Action<int, WordBuffer> pack, Action<ReadOnlyMemory<byte>> append)
    {
        if (communicator.Size == 1 && items.Items.Length == items.Total)
        {
            // One rank with every key has its rows in order already.
            for (int first = 0, size = BlockSize(items.Total, width); first < items.Total; first += size)
            {
                block.Clear();
                foreach (int item in items.Items.AsSpan(first, MyRowCount(items.Total, first, size))) pack(item, block);
                append(block.Content);
            }

            return;
        }

        ToFileOrder(items, pack, count =>
        {
            block.Clear();
            Span<long> words = block.Extend(count * width);
            words.Clear();
            for (int row = 0; row < count; row++) this[row].CopyTo(words[(row * width)..]);
            append(block.Content);
        }, width);
    }

    /// <summary>Collective. Fills a dataset with rows of any length, one straight after the other.</summary>
    public void WriteJoined(
        KeyedItems items, long words, Action<int, WordBuffer> pack, Action<ReadOnlyMemory<byte>> append)
    {
        ToFileOrder(items, pack, count =>
        {
            block.Clear();
            for (int row = 0; row < count; row++) this[row].CopyTo(block.Extend(rows[row].Length));
            append(block.Content);
        }, (int)(1 + words / items.Total));
    }

    /// <summary>Collective. The reverse of <see cref="Write"/>.</summary>
    /// <param name="read">
    /// Reads the rows from a key on. It is called on every rank once a round, if need be for none.
    /// </param>
    /// <param name="unpack">Takes the row of an item.</param>
    public void Read(
        KeyedItems items, int width, Action<long, Memory<double>> read, Action<int, ReadOnlySpan<double>> unpack)
    {
        int size = BlockSize(items.Total, width), next = 0;
        double[] stored = new double[size * width];
        for (long first = 0; first < items.Total; first += (long)size * fileRanks)
        {
            int count = MyRowCount(items.Total, first, size);
            long myFirst = first + (long)size * communicator.Rank;
            read(myFirst, stored.AsMemory(0, count * width));
            Deal(items, next, first, size, static (_, _) => { });
            Swap();
            for (int rank = 0; rank < inboxes.Length; rank++)
            {
                outboxes[rank].Clear();
                foreach (long request in inboxes[rank].Words)
                    stored.AsSpan((int)(request >> 32) * width, width).CopyTo(outboxes[rank].ExtendReals(width));
            }

            // The answers come in the order of the requests, which is that of the keys.
            Swap();
            foreach (WordBuffer inbox in inboxes)
            {
                ReadOnlySpan<double> values = MemoryMarshal.Cast<long, double>(inbox.Words);
                for (int at = 0; at < values.Length; at += width) unpack(items.Items[next++], values.Slice(at, width));
            }
        }
    }

    private static WordBuffer[] NewBuffers(int count) => Array.ConvertAll(new WordBuffer[count], _ => new WordBuffer());

    private int BlockSize(long total, int width) =>
        (int)Math.Min(Math.Clamp(BlockWords / (width + 1), 1, largestBlock), (total + fileRanks - 1) / fileRanks);

    private int MyRowCount(long total, long first, int size) =>
        communicator.Rank < fileRanks ? (int)Math.Clamp(total - first - (long)size * communicator.Rank, 0, size) : 0;

    /// <summary>
    /// Packs the items of one round. Each row follows a word that holds its place in the block and its length.
    /// </summary>
    private int Deal(KeyedItems items, int next, long first, int size, Action<int, WordBuffer> pack)
    {
        foreach (WordBuffer outbox in outboxes) outbox.Clear();
        for (int rank = 0; rank < fileRanks; rank++, first += size)
        {
            WordBuffer outbox = outboxes[rank];
            for (; next < items.Items.Length && items.Keys[items.Items[next]] < first + size; next++)
            {
                int item = items.Items[next], head = outbox.Count;
                outbox.Add(0);
                pack(item, outbox);
                outbox.Words[head] = ((items.Keys[item] - first) << 32) + (outbox.Count - head - 1);
            }
        }

        return next;
    }

    /// <summary>Delivers every rank's outboxes to the inboxes.</summary>
    private void Swap()
    {
        int me = communicator.Rank;
        int[] counts = communicator.Collect<int>(Array.ConvertAll(outboxes, outbox => outbox.Count));
        (inboxes[me], outboxes[me]) = (outboxes[me], inboxes[me]);
        for (int rank = 0; rank < inboxes.Length; rank++)
        {
            if (rank == me) continue;
            WordBuffer inbox = inboxes[rank], outbox = outboxes[rank];
            inbox.Clear();
            inbox.Extend(counts[rank * inboxes.Length + me]);
            if (inbox.Count > 0) communicator.StartReceive(rank, inbox.Bytes, 8 * inbox.Count);
            if (outbox.Count > 0) communicator.StartSend(rank, outbox.Bytes, 8 * outbox.Count);
        }

        communicator.Complete();
    }
}
