using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// A shear stress τ passes the interface unchanged, so a cell's velocity holds τ k, with k = d/μ and d the height of its
/// centre above the interface. One viscosity per face cannot carry both that shear and the stretching along an
/// interface that cuts the cells aslant. So a face of a mixed cell gets what its viscosity misses of τ (n·S):
///   τ [n·S − μ_f (|S|²/S·l) (k′ − k) − r n·(S − l |S|²/S·l)],
/// with l the line between the centres, and r the share of τ that <see cref="ExplicitStress"/> finds on the face.
/// τ comes from the last step's gradients, mostly on the less viscous side, so a free surface gets next to nothing.
/// </summary>
internal sealed class ObliqueShear(
    Subdomain domain, PhaseField phase, VelocityField velocity, InterfaceState state, Mixture mixture)
{
    private const int Lanes = SlotLayout.Lanes;

    public void AddTo(VectorField force)
    {
        foreach (int cell in phase.Band)
        {
            foreach (int slot in domain.SlotsOf(cell))
            {
                // A face between two owned cells is done once, from the lower one.
                int other = domain.Layout.Neighbours[slot];
                if (other < cell || !(phase.IsMixed(cell) || phase.IsMixed(other)) || !domain.IsInternal(slot)) continue;
                Vector3D missed = Across(cell, slot, other);
                force.Add(cell, missed);
                if (other < domain.OwnedCount) force.Add(other, -missed);
            }
        }
    }

    private Vector3D Across(int cell, int slot, int other)
    {
        double own = mixture.Viscosity[cell], beyond = mixture.Viscosity[other];
        if (own * beyond == 0) return default;
        Vector3D line = domain.Centres[other] - domain.Centres[cell], normal = default;
        double height = 0, facets = 1e-100;
        foreach (int side in (ReadOnlySpan<int>)[cell, other])
        {
            if (!phase.IsMixed(side)) continue;
            ref Facet facet = ref state.Facets[state.Facets.IndexOf(side)];
            normal += facet.Area * facet.Normal;
            height += facet.Area * facet.Normal.Dot(domain.Centres[cell] - facet.Centroid);
            facets += facet.Area;
        }

        normal /= facets;
        height /= facets;
        double rise = (height + normal.Dot(line)) / beyond - height / own;
        double near = domain.Metrics[slot / Lanes].Near[slot % Lanes], mean = (1 - near) * own + near * beyond;
        Vector3D area = domain.Metrics.AreaOf(slot), lean = area - domain.Metrics.ConductanceOf(slot) * line;
        double missed = normal.Dot(area - own * beyond / (mean * mean) * lean) - mixture.ViscousCoupling[slot] * rise;

        // The least-squares fit to 2 D·n = τ/μ in the two cells.
        Vector3D stress = (Strain(cell, normal) / own + Strain(other, normal) / beyond)
            / (1 / (own * own) + 1 / (beyond * beyond));
        return missed * stress.Tangential(normal.Normalized());
    }

    /// <summary>2 D·n.</summary>
    private Vector3D Strain(int cell, Vector3D normal)
    {
        Vector3D x = velocity.GradientX[cell], y = velocity.GradientY[cell], z = velocity.GradientZ[cell];
        return new Vector3D(x.Dot(normal), y.Dot(normal), z.Dot(normal)) + normal.X * x + normal.Y * y + normal.Z * z;
    }
}
