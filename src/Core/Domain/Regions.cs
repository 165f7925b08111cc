using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HpcVof.Collections;
using HpcVof.Communication;

namespace HpcVof.Domain;

/// <summary>
/// Sorts a set of cells into the regions that hang together through faces, across ranks and periodic patches.
/// Each rank joins its own cells by union-find; all ranks then join the pieces that touch. Every rank gets the same
/// numbers for the regions, but their order depends on the partition.
/// </summary>
internal sealed class Regions(Subdomain domain)
{
    /// <summary>One more than each member's parent, and later its piece; zero for other cells.</summary>
    private readonly int[] marks = domain.NewField<int>();

    private readonly FlatList<int> members = new(3 * domain.SurfaceCapacity);
    private readonly QuietHalo<int> halo = new(domain.FaceHalo);
    private readonly FlatList<Link> links = new();

    private readonly Gathering<double> reports = new(domain.Communicator);

    private readonly int[] firstPiece = new int[domain.Communicator.Size + 1];

    /// <summary>For each piece of any rank, its parent, and later its region.</summary>
    private readonly FlatList<int> pieces = new();

    public int Count { get; private set; }

    /// <summary>This rank's pieces. A piece is a part of a region that hangs together within one rank.</summary>
    public int PieceCount { get; private set; }

    public void Clear()
    {
        foreach (int cell in members) marks[cell] = 0;
        members.Clear();
    }

    /// <summary>Adds an owned cell. Cells come in rising order.</summary>
    public void Add(int cell)
    {
        members.Add(cell);
        int root = cell;
        marks[cell] = cell + 1;
        foreach (int slot in domain.SlotsOf(cell))
        {
            int other = domain.Layout.Neighbours[slot];
            if (other >= cell || marks[other] == 0 || marks[other] == root + 1 || !domain.IsInternal(slot)) continue;
            while (marks[other] != other + 1) other = (marks[other] = marks[marks[other] - 1]) - 1;
            marks[Math.Max(root, other)] = Math.Min(root, other) + 1;
            root = Math.Min(root, other);
            marks[cell] = root + 1;
        }
    }

    /// <summary>Collective, once all cells are added.</summary>
    public void Connect()
    {
        FindPieces();
        Join([]);
    }

    /// <summary>Collective. The first half of the work, which <see cref="JoinAndSum"/> completes.</summary>
    public void FindPieces()
    {
        // A parent comes before its children, so it has its piece already.
        int count = 0;
        foreach (int cell in members) marks[cell] = marks[cell] == cell + 1 ? ++count : marks[marks[cell] - 1];
        PieceCount = count;
        halo.Update(marks);
    }

    /// <summary>Collective. Finds the regions, and sums values over each in the same gather.</summary>
    /// <param name="ofPieces">A struct of doubles for the cells in no piece, and then one for each piece.</param>
    /// <param name="ofRegions">Receives the same for the regions.</param>
    public void JoinAndSum<T>(ReadOnlySpan<T> ofPieces, FlatList<T> ofRegions) where T : unmanaged
    {
        ReadOnlySpan<double> rest = Join(MemoryMarshal.Cast<T, double>(ofPieces));
        ofRegions.Resize(1 + Count);
        ofRegions.Span.Clear();
        Span<double> sums = MemoryMarshal.Cast<T, double>(ofRegions.Span);
        int width = Unsafe.SizeOf<T>() / sizeof(double);
        for (int rank = 0; rank < domain.Communicator.Size; rank++)
        {
            ReadOnlySpan<double> values = Report.Take(ref rest).Values;
            for (int index = 0; index < values.Length; index++)
            {
                int piece = index / width - 1, region = piece < 0 ? -1 : pieces[firstPiece[rank] + piece];
                sums[(1 + region) * width + index % width] += values[index];
            }
        }
    }

    /// <summary>The piece of an owned cell, or −1.</summary>
    public int PieceOf(int cell) => marks[cell] - 1;

    /// <summary>The region of an owned cell, or −1.</summary>
    public int Of(int cell) => marks[cell] == 0 ? -1 : pieces[firstPiece[domain.Communicator.Rank] + marks[cell] - 1];

    /// <returns>The reports of all ranks.</returns>
    private ReadOnlySpan<double> Join(ReadOnlySpan<double> values)
    {
        ListLinks();
        reports.Mine.Clear();
        new Report(PieceCount, links.Span, values).AddTo(reports.Mine);
        ReadOnlySpan<double> all = reports.Share();
        JoinPieces(all);
        return all;
    }

    private void ListLinks()
    {
        int rank = domain.Communicator.Rank;
        links.Clear();
        foreach (int slot in domain.CoupledSlots)
        {
            int face = domain.FaceOf(slot), other = domain.Layout.Neighbours[slot];
            int cell = Math.Min(domain.Mesh.Owner[face], domain.Mesh.Neighbour[face]);
            if (marks[cell] == 0 || marks[other] == 0) continue;
            var link = new Link(PieceOf(cell), domain.Part.HaloRanks[other - domain.Part.HaloStart], PieceOf(other));
            if (link.OtherRank >= rank && links.Span.LastIndexOf(link) < 0) links.Add(link);
        }
    }

    private void JoinPieces(ReadOnlySpan<double> all)
    {
        ReadOnlySpan<double> rest = all;
        for (int rank = 0; !rest.IsEmpty; rank++)
            firstPiece[rank + 1] = firstPiece[rank] + Report.Take(ref rest).PieceCount;

        pieces.Resize(firstPiece[^1]);
        for (int piece = 0; piece < pieces.Count; piece++) pieces[piece] = piece;
        for (int rank = 0; !all.IsEmpty; rank++)
        {
            foreach (Link link in Report.Take(ref all).Links)
            {
                int one = RootOf(firstPiece[rank] + link.Piece);
                int other = RootOf(firstPiece[link.OtherRank] + link.OtherPiece);
                pieces[Math.Max(one, other)] = Math.Min(one, other);
            }
        }

        Count = 0;
        for (int piece = 0; piece < pieces.Count; piece++)
            pieces[piece] = pieces[piece] == piece ? Count++ : pieces[pieces[piece]];
    }

    private int RootOf(int piece)
    {
        while (pieces[piece] != piece) piece = pieces[piece] = pieces[pieces[piece]];
        return piece;
    }

    /// <summary>Padded to two words.</summary>
    [StructLayout(LayoutKind.Sequential, Size = 2 * sizeof(double))]
    private readonly record struct Link(int Piece, int OtherRank, int OtherPiece);

    /// <summary>What a rank tells the others. It travels as its three counts, its links and its values.</summary>
    private readonly ref struct Report(int pieceCount, ReadOnlySpan<Link> links, ReadOnlySpan<double> values)
    {
        public int PieceCount { get; } = pieceCount;

        public ReadOnlySpan<Link> Links { get; } = links;

        public ReadOnlySpan<double> Values { get; } = values;

        public static Report Take(scoped ref ReadOnlySpan<double> words)
        {
            int linksEnd = 3 + (int)words[1], end = linksEnd + (int)words[2];
            var report =
                new Report((int)words[0], MemoryMarshal.Cast<double, Link>(words[3..linksEnd]), words[linksEnd..end]);
            words = words[end..];
            return report;
        }

        public void AddTo(FlatList<double> words)
        {
            ReadOnlySpan<double> linkWords = MemoryMarshal.Cast<Link, double>(Links);
            words.Add(PieceCount);
            words.Add(linkWords.Length);
            words.Add(Values.Length);
            linkWords.CopyTo(words.Extend(linkWords.Length));
            Values.CopyTo(words.Extend(Values.Length));
        }
    }
}
