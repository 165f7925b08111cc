using System.Runtime.CompilerServices;
using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Interface;
using HpcVof.Meshes;

namespace HpcVof.Flow;

/// <summary>
/// A wrinkle within a cell is too fine for the flow to flatten, yet its curvature stirs the gas. So facets that share a
/// face trade liquid down the gradient of ψ, their potential less its mean over the facets around:
///   ΔV = M Δt (ψ′ − ψ) · 2AA′/(A + A′) · max(n·n′, 0).
/// This acts on a wave as the sixth power of its wave number, so it leaves resolved motion alone. It keeps the volume,
/// and every state of rest.
/// </summary>
internal sealed class Levelling(Subdomain domain, PhaseField phase, InterfaceState state, Potentials potentials)
{
    /// <summary>The largest share of a cell's liquid, or of its gas, that passes through one face in a step.</summary>
    private const double LargestShare = 0.05;

    private readonly FlatList<double> gains = new(3 * domain.SurfaceCapacity);

    /// <summary>The liquid volume that each cell of the band gains in a step.</summary>
    public ReadOnlySpan<double> Gains(double step)
    {
        gains.Clear();
        foreach (int cell in phase.Band) gains.Add(Gain(cell, step));
        return gains.Span;
    }

    private double Gain(int cell, double step)
    {
        ReadOnlySpan<Potential> values = potentials.OfFacets.Present;
        int index = state.Facets.IndexOf(cell);
        if (index < 0 || values[index].Mobility == 0) return 0;
        ref Facet facet = ref state.Facets[index];
        double gain = 0;
        foreach (int slot in domain.SlotsOf(cell))
        {
            int other = domain.Layout.Neighbours[slot], far = state.Facets.IndexOf(other);
            if (far < 0 || !domain.IsInternal(slot)) continue;
            ref Facet beyond = ref state.Facets[far];
            double area = 2 * facet.CurvedArea * beyond.CurvedArea / (facet.CurvedArea + beyond.CurvedArea + 1e-100)
                * domain.Mesh.Space.Depth(0.5 * (facet.Centroid + beyond.Centroid))
                * facet.AlignmentWith(beyond);
            double mobility = double.MinNative(values[index].Mobility, values[far].Mobility);
            double volume = mobility * step * (values[far].Rough - values[index].Rough) * area;
            gain += double.MinNative(double.MaxNative(volume, -Most(cell, other)), Most(other, cell));
        }

        return gain;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Most(int from, int to) =>
        LargestShare * double.MinNative(phase.Rounded(from) * domain.Volumes[from],
            (1 - phase.Rounded(to)) * domain.Volumes[to]);
}
