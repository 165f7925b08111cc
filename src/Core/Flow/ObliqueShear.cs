using System.Runtime.CompilerServices;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// A shear stress τ passes the interface unchanged, so a cell's velocity holds τ k, with k = d/μ and d the height of
/// its centre above the interface. One viscosity per face cannot carry both that shear and the stretching along an
/// interface that cuts the cells aslant. So a face of a mixed cell gets what its viscosity misses of τ (n·S):
///   τ [n·S − μ_f (|S|²/S·l) (k′ − k) − r n·(S − l |S|²/S·l)],
/// with l the line between the centres, and r the share of τ that <see cref="ExplicitStress"/> finds on the face.
/// τ comes from the last step's gradients, mostly on the less viscous side, so a free surface gets next to nothing.
/// </summary>
internal sealed class ObliqueShear(
    Subdomain domain, PhaseField phase, VelocityField velocity, InterfaceState state, BandFaces band, Mixture mixture)
{
    private const int Lanes = SlotLayout.Lanes;

    public void AddTo(VectorField force)
    {
        foreach (ref readonly BandFace face in band.All)
        {
            if (!phase.IsMixed(face.Cell) && !phase.IsMixed(face.Other)) continue;
            Vector3D missed = Across(face);
            force.Add(face.Cell, missed);
            if (face.BackSlot >= 0) force.Add(face.Other, -missed);
        }
    }

    private Vector3D Across(in BandFace face)
    {
        (int cell, int other, int slot, _, int nearFacet, int farFacet) = face;
        double own = mixture.Viscosity[cell], beyond = mixture.Viscosity[other];
        if (own * beyond == 0) return default;
        Vector3D centre = domain.Centres[cell], line = domain.Centres[other] - centre;

        // A pure cell's side is told by the other cell's facet.
        ref Facet first = ref state.Facets[phase.IsMixed(cell) ? nearFacet : farFacet];
        ref Facet second = ref state.Facets[phase.IsMixed(other) ? farFacet : nearFacet];
        double inverse = 1 / (first.Area + second.Area + 1e-100);
        Vector3D ofFirst = inverse * first.Area * first.Normal, ofSecond = inverse * second.Area * second.Normal;
        Vector3D normal = ofFirst + ofSecond;
        double height = ofFirst.Dot(centre - first.Centroid) + ofSecond.Dot(centre - second.Centroid);

        ref readonly MetricRow row = ref domain.Metrics[slot / Lanes];
        double near = row.Near.At(slot), mean = (1 - near) * own + near * beyond;
        double across = normal.Dot(domain.Metrics.AreaOf(slot)), along = normal.Dot(line);
        double missed = across - mixture.ViscousCoupling[slot] * ((height + along) / beyond - height / own)
            - own * beyond / (mean * mean) * (across - row.Conductance.At(slot) * along);

        // The least-squares fit to 2 D·n = τ/μ in the two cells.
        Vector3D stress = beyond * Strain(cell, normal) + own * Strain(other, normal);
        return missed * own * beyond / (own * own + beyond * beyond) * stress.Tangential(normal.Normalized());
    }

    /// <summary>2 D·n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3D Strain(int cell, Vector3D normal)
    {
        Vector3D x = velocity.GradientX[cell], y = velocity.GradientY[cell], z = velocity.GradientZ[cell];
        return new Vector3D(x.Dot(normal), y.Dot(normal), z.Dot(normal)) + normal.X * x + normal.Y * y + normal.Z * z;
    }
}
