using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Interface;

namespace HpcVof.Flow;

/// <summary>An inner face with a mixed cell on a side, or with a different fluid on each.</summary>
/// <param name="BackSlot">The face as the other cell sees it; −1 if that is in the halo.</param>
/// <param name="Near">The index of the cell's facet, or −1. <paramref name="Far"/> is the other cell's.</param>
internal readonly record struct BandFace(int Cell, int Other, int Slot, int BackSlot, int Near, int Far);

/// <summary>The faces that the interface acts on, each listed once, from its lower cell.</summary>
internal sealed class BandFaces(Subdomain domain, PhaseField phase, InterfaceState state)
{
    private readonly FlatList<BandFace> faces = new(6 * domain.SurfaceCapacity);

    public ReadOnlySpan<BandFace> All => faces.Span;

    /// <summary>Call once the facets of a step are placed.</summary>
    public void Update()
    {
        faces.Clear();
        foreach (int cell in phase.Band)
        {
            int near = state.Facets.IndexOf(cell);
            foreach (int slot in domain.SlotsOf(cell))
            {
                int other = domain.Layout.Neighbours[slot];
                if (other < cell || !domain.IsInternal(slot)) continue;
                if (!phase.IsMixed(cell) && phase.Rounded(other) == phase.Rounded(cell)) continue;
                int backSlot = other < domain.OwnedCount ? domain.SlotOf(domain.FaceOf(slot), other) : -1;
                faces.Add(new(cell, other, slot, backSlot, near, state.Facets.IndexOf(other)));
            }
        }
    }
}
