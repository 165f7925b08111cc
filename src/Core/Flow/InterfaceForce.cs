using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Interface;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// Surface tension and gravity as one jump across each face,
///   φ_f Δα = φ (α_f − α) + φ′ (α′ − α_f),
/// where the prime marks the neighbour and α_f is the wet share of the face. Split there, the force does just the work
/// that advection through the face stores in the interface. Where φ is uniform, p = φα balances it exactly.
/// </summary>
internal sealed class InterfaceForce(
    Subdomain domain, PhaseField phase, InterfaceState state, BandFaces band, Potentials potentials)
{
    private readonly FaceCutter cutter = new(domain.Mesh);

    /// <summary>φ_f Δα.</summary>
    public SparseSlots<double> Jump { get; } = new(domain.Layout);

    public void Update(double step)
    {
        potentials.Update(step);
        Jump.Clear();
        foreach (ref readonly BandFace face in band.All)
        {
            if (phase.Rounded(face.Other) == phase.Rounded(face.Cell)) continue;
            double jump = JumpAcross(face);
            Jump.Set(face.Cell, face.Slot, jump);
            if (face.BackSlot >= 0) Jump.Set(face.Other, face.BackSlot, -jump);
        }
    }

    /// <summary>A film on a wall cannot settle to its neighbours' φ, so a force on it would stir the gas.</summary>
    private double AlphaWithoutFilm(int cell, int index)
    {
        double alpha = phase.Rounded(cell);
        return index < 0 ? alpha : double.Lerp(Math.Round(alpha), alpha, state.Facets[index].Attachment);
    }

    private double JumpAcross(in BandFace face)
    {
        (int cell, int other, int slot, _, int near, int far) = face;
        (double alpha, double beyond) = (AlphaWithoutFilm(cell, near), AlphaWithoutFilm(other, far));
        if (near < 0 || far < 0) return (beyond - alpha) * potentials[near < 0 ? other : cell];

        ref Facet first = ref state.Facets[near], second = ref state.Facets[far];
        cutter.Load(domain.FaceOf(slot));
        double wet = first.Area * cutter.MeanWetShare(first, 0) + second.Area * cutter.MeanWetShare(second, 0);
        wet = Math.Clamp(wet / (first.Area + second.Area + 1e-100), Math.Min(alpha, beyond), Math.Max(alpha, beyond));
        ReadOnlySpan<Potential> values = potentials.OfFacets.Present;
        return values[near].Value * (wet - alpha) + values[far].Value * (beyond - wet);
    }
}
