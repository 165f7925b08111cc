using System.Runtime.CompilerServices;
using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.States;

namespace HpcVof.Interface;

/// <summary>
/// The reconstructed interface: this step's facets with their neighbours, and the last step's facets.
/// </summary>
internal sealed class InterfaceState(Subdomain domain, Boundaries boundaries, PhaseField phase, VelocityField velocity)
    : IUndoable
{
    /// <summary>A neighbour counts as real interface when its α is further than this from 0 and from 1.</summary>
    private const double WispTolerance = 1e-3;

    /// <summary>A facet near an edge is fully attached if its cell holds this much of the rarer fluid.</summary>
    private const double AttachedShare = 0.1;

    private readonly FlatList<int> neighbours = new(16 * domain.SurfaceCapacity);
    private readonly FlatList<int> neighbourStart = new(domain.SurfaceCapacity);
    private readonly FlatList<int> wideNeighbours = new(512);
    private FacetSet? marked;

    public FacetSet Facets { get; private set; } = new(domain);

    public FacetSet Previous { get; private set; } = new(domain);

    /// <summary>The edges of this step's owned facets.</summary>
    public FlatList<RimEdge> Rims { get; } = new(6 * domain.SurfaceCapacity);

    /// <summary>Whether these are the facets of the initial shapes, on which no wall has acted yet.</summary>
    public bool IsInitial { get; set; }

    /// <summary>Whether the facets began as those of another mesh, and so were near right from the start.</summary>
    public bool IsCarriedOver { get; set; }

    /// <summary>Starts a new set of facets, still without planes, in the cells that now hold interface.</summary>
    public void Renew()
    {
        Swap();
        Facets.Clear();
        Rims.Clear();
        foreach (int cell in phase.Band)
        {
            if (phase.HoldsInterface(cell, velocity.Flux)) Facets.AddOwned(cell);
        }

        Facets.Connect();
        domain.Stencils.Tidy(Facets.OwnedCount);
        neighbours.Clear();
        neighbourStart.Clear();
        foreach (ref Facet facet in Facets.Owned)
        {
            neighbourStart.Add(neighbours.Count);
            ReadOnlySpan<int> stencil = domain.Stencils[facet.Cell];
            AddFacets(stencil, neighbours);
            facet.IsWisp = IsWisp(facet.Cell, stencil);
            bool mayBeFilm = facet.IsWisp
                ? boundaries.TouchesWall[facet.Cell] || boundaries.TouchesEdge[facet.Cell]
                : IsNearEdge(facet.Cell, stencil) && IsNearPinnedLine(stencil);
            facet.Attachment = mayBeFilm ? Attachment(facet.Cell, AttachedShare)
                : boundaries.IsAnyAtWallEdge(stencil) ? Attachment(facet.Cell, WispTolerance) : 1;
        }

        neighbourStart.Add(neighbours.Count);
    }

    public void Mark() => marked = Facets;

    public void TakeBack()
    {
        if (Facets != marked) Swap();
    }

    /// <summary>The facets in an owned facet's stencil, itself included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> NeighboursOf(int facet) =>
        neighbours.Span[neighbourStart[facet]..neighbourStart[facet + 1]];

    public ReadOnlySpan<RimEdge> RimOf(in Facet facet) => Rims.Span.Slice(facet.RimStart, facet.RimCount);

    /// <summary>The facets within two rings; valid until the next call.</summary>
    public ReadOnlySpan<int> WideNeighboursOf(int facet)
    {
        wideNeighbours.Clear();
        AddFacets(domain.Stencils.Wide(Facets[facet].Cell), wideNeighbours);
        return wideNeighbours.Span;
    }

    private void Swap() => (Facets, Previous) = (Previous, Facets);

    private void AddFacets(ReadOnlySpan<int> cells, FlatList<int> list)
    {
        // Every index is written and only real ones are kept, as a branch here would often be mispredicted.
        int count = list.Count;
        list.Resize(count + cells.Length);
        Span<int> indices = list.Span;
        FacetSet facets = Facets;
        foreach (int cell in cells)
        {
            int index = indices[count] = facets.IndexOf(cell);
            count += 1 + (index >> 31);
        }

        list.Resize(count);
    }

    /// <summary>Only a line that an edge holds leaves films. Elsewhere a thin facet is the tip of a wedge.</summary>
    private bool IsNearPinnedLine(ReadOnlySpan<int> stencil)
    {
        foreach (int cell in stencil)
        {
            if (Previous.IndexOf(cell) is not (>= 0 and int index)) continue;
            foreach (ref Contact contact in Previous[index].Contacts[..Previous[index].ContactCount])
            {
                if (contact.IsHeld || contact.IsOnEdge) return true;
            }
        }

        return false;
    }

    private bool IsNearEdge(int cell, ReadOnlySpan<int> stencil)
    {
        if (!boundaries.TouchesWall[cell]) return boundaries.TouchesEdge[cell];
        foreach (int other in stencil)
        {
            if (boundaries.TouchesEdge[other]) return true;
        }

        return false;
    }

    /// <summary>
    /// From 0 to 1, by the cell's share of the rarer fluid. A surface that is pinned nearly flush with a wall leaves
    /// films on it, and each would otherwise pull at the wall's full angle. A thin layer is no such film if it lies
    /// against a cell that is full of its fluid, since no other facet then stands for the surface between the two.
    /// Any speck near an edge fades in likewise, for the fits disagree there, and its coming would jolt its neighbours.
    /// </summary>
    private double Attachment(int cell, double enough)
    {
        double bulk = Math.Round(phase.Alpha[cell]);
        foreach (int slot in domain.SlotsOf(cell))
        {
            if (domain.IsInternal(slot))
                enough = Math.Min(enough, Math.Abs(1 - bulk - phase.Alpha[domain.Layout.Neighbours[slot]]));
            else if (phase.MeetsOtherFluid(boundaries[domain.FaceOf(slot)]))
                return 1;
        }

        double held = Math.Abs(bulk - phase.Alpha[cell]);
        double share = Math.Max(held, phase.Tolerance) / Math.Max(enough, phase.Tolerance);
        return Math.Min(share * share, 1);
    }

    /// <summary>The wisp test of Asghar et al.: all the cells around are nearly of one and the same phase.</summary>
    private bool IsWisp(int cell, ReadOnlySpan<int> stencil)
    {
        bool seesLiquid = false, seesGas = false;
        foreach (int other in stencil)
        {
            if (other == cell) continue;
            seesLiquid |= phase.Alpha[other] > WispTolerance;
            seesGas |= phase.Alpha[other] < 1 - WispTolerance;
            if (seesLiquid && seesGas) return false;
        }

        // Fluid that waits at an opening, or has just come in, is no stray trace.
        foreach (int slot in domain.SlotsOf(cell))
        {
            if (domain.IsInternal(slot) || velocity.Flux[slot] > 0) continue;
            if (phase.MeetsOtherFluid(boundaries[domain.FaceOf(slot)])) return false;
        }

        return true;
    }
}
