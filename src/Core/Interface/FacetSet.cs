using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HpcVof.Collections;
using HpcVof.Communication;
using HpcVof.Domain;

namespace HpcVof.Interface;

/// <summary>The facets of one moment: those of owned cells in rising order, then those of the halo.</summary>
internal sealed class FacetSet(Subdomain domain)
{
    private readonly FlatList<Facet> facets = new(domain.SurfaceCapacity);
    private readonly FlatList<int> outgoing = new(domain.SurfaceCapacity);
    private readonly (int SendEnd, int ReceiveEnd)[] linkEnds = new (int, int)[domain.StencilHalo.Links.Length];
    private readonly bool[] hasFacet = domain.NewField<bool>();
    private readonly QuietHalo<bool> hasFacetHalo = new(domain.StencilHalo);
    private readonly QuietLink<Facet>[] links = QuietLink<Facet>.Along(domain.StencilHalo);

    /// <summary>One more than each cell's place in the list, so that a fresh array means no facets.</summary>
    private readonly SparseValues<int> places = new(domain.Layout.FieldLength);

    public int OwnedCount { get; private set; }

    public Span<Facet> All => facets.Span;

    public Span<Facet> Owned => facets.Span[..OwnedCount];

    public ref Facet this[int index] => ref facets[index];

    /// <summary>The index of a cell's facet, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(int cell) => places[cell] - 1;

    public void Clear()
    {
        foreach (ref Facet facet in facets) hasFacet[facet.Cell] = false;
        places.Clear();
        facets.Clear();
        OwnedCount = 0;
    }

    public ref Facet AddOwned(int cell)
    {
        OwnedCount++;
        return ref Add(cell);
    }

    /// <summary>Once all owned facets are added, makes room for those of the halo.</summary>
    public void Connect()
    {
        hasFacetHalo.Update(hasFacet);
        outgoing.Clear();
        for (int index = 0; index < linkEnds.Length; index++)
        {
            HaloLink link = domain.StencilHalo.Links[index];
            int sent = outgoing.Count;
            foreach (int cell in link.Send)
            {
                if (hasFacet[cell]) outgoing.Add(IndexOf(cell));
            }

            foreach (int cell in link.Receive)
            {
                if (hasFacet[cell]) Add(cell);
            }

            linkEnds[index] = (outgoing.Count, facets.Count);
            links[index].Reset(outgoing.Count - sent, facets.Count - ReceiveStart(index));
        }
    }

    /// <summary>Brings the halo's facets up to date. Only what has changed in them travels.</summary>
    public void Share()
    {
        if (linkEnds.Length == 0) return;
        int sent = 0, next = OwnedCount;
        foreach (QuietLink<Facet> link in links)
        {
            foreach (ref Facet facet in link.Outgoing) facet = facets[outgoing[sent++]];
            link.Start();
        }

        domain.Communicator.Complete();
        foreach (QuietLink<Facet> link in links)
        {
            foreach (ref readonly Facet received in link.Finish())
            {
                ref Facet facet = ref facets[next++];
                int cell = facet.Cell;
                facet = received;
                facet.Cell = cell;
                int map = domain.Part.HaloMaps[cell - domain.Part.HaloStart];
                if (map != 0) facet.Map(domain.Part.Maps[map]);
            }
        }
    }

    /// <summary>Fills the halo of a list with one value for each facet. Values are not mapped.</summary>
    public void Share<T>(Span<T> values) where T : unmanaged
    {
        if (linkEnds.Length == 0) return;
        Exchange<T>(values);
        for (int index = 0; index < linkEnds.Length; index++) Inbox<T>(index).CopyTo(values[ReceiveStart(index)..]);
    }

    private int ReceiveStart(int link) => link == 0 ? OwnedCount : linkEnds[link - 1].ReceiveEnd;

    private ReadOnlySpan<T> Inbox<T>(int link) where T : struct =>
        MemoryMarshal.Cast<byte, T>(domain.StencilHalo.Links[link].Inbox.AsSpan())
            [..(linkEnds[link].ReceiveEnd - ReceiveStart(link))];

    private void Exchange<T>(ReadOnlySpan<T> values) where T : struct
    {
        int sent = 0;
        for (int index = 0; index < linkEnds.Length; index++)
        {
            HaloLink link = domain.StencilHalo.Links[index];
            int sendBytes = (linkEnds[index].SendEnd - sent) * Unsafe.SizeOf<T>();
            int receiveBytes = (linkEnds[index].ReceiveEnd - ReceiveStart(index)) * Unsafe.SizeOf<T>();
            link.Reserve(sendBytes, receiveBytes);
            foreach (ref T value in MemoryMarshal.Cast<byte, T>(link.Outbox.AsSpan(0, sendBytes)))
                value = values[outgoing[sent++]];
            if (receiveBytes > 0) domain.Communicator.StartReceive(link.Rank, link.Inbox, receiveBytes);
            if (sendBytes > 0) domain.Communicator.StartSend(link.Rank, link.Outbox, sendBytes);
        }

        domain.Communicator.Complete();
    }

    private ref Facet Add(int cell)
    {
        facets.Add(new() { Cell = cell });
        places[cell] = facets.Count;
        hasFacet[cell] = true;
        return ref facets[facets.Count - 1];
    }
}
