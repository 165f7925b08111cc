using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;

namespace HpcVof.Interface;

/// <summary>
/// The liquid that leaves a mixed cell through a face in a step, as its surface sweeps over the face:
///   ΔV = Δt [F w + S·∇u·w (x_wet − x_face)],
/// with w the wet share of the face, as a mean over the step. The second term lets the wet part flow at its own speed
/// and not the whole face's. Without it the surface would wrinkle as it moves, and the wrinkles would brake it.
/// A surface too rough for a fit is swept as its plane, without that term.
/// </summary>
/// <param name="lightness">The gas's density over the liquid's; null for a prescribed flow.</param>
internal sealed class FacetSweep(Subdomain domain, PhaseField phase, VelocityField velocity, double? lightness)
{
    /// <summary>An edge seals off the cells that hold less than this of the other fluid.</summary>
    private const double SealedShare = 0.05;

    private readonly FaceCutter planes = new(domain.Mesh);
    private readonly CurvedSweep curves = new(domain.Mesh);

    /// <summary>Sets ΔV for the faces through which an owned facet's cell empties.</summary>
    public void Sweep(in Facet facet, double step, SparseValues<double> swept)
    {
        Vector3D displacement = step * velocity.At(facet.Cell, facet.Centroid);
        if (facet.IsCurved) SweepCurve(facet, displacement, step, swept);
        else SweepPlane(facet, displacement, step, swept);
        foreach (ref readonly Contact contact in facet.Contacts[..facet.ContactCount])
        {
            if (contact.IsHeld) Seal(facet, contact.LinePoint, step, swept);
        }
    }

    private void SweepPlane(in Facet facet, Vector3D displacement, double step, SparseValues<double> swept)
    {
        foreach (int slot in domain.SlotsOf(facet.Cell))
        {
            double flux = velocity.Flux[slot];
            int face = domain.FaceOf(slot);
            if (flux > 0) swept[face] = step * flux * planes.MeanWetShare(face, facet, facet.Normal.Dot(displacement));
        }
    }

    private void SweepCurve(in Facet facet, Vector3D displacement, double step, SparseValues<double> swept)
    {
        SurfaceStrain strain = lightness is { } ratio
            ? SurfaceStrain.About(facet.Cell, domain, phase, velocity, ratio)
            : SurfaceStrain.In(facet.Cell, velocity);
        curves.Load(facet, displacement);
        foreach (int slot in domain.SlotsOf(facet.Cell))
        {
            double flux = velocity.Flux[slot];
            if (flux <= 0) continue;
            int face = domain.FaceOf(slot);
            (double share, Vector3D offset) = curves.Over(face);
            double liquid = flux * share + strain.Along(offset).Dot(domain.Metrics.AreaOf(slot));
            swept[face] = step * Math.Clamp(liquid, 0, flux);
        }
    }

    /// <summary>
    /// A surface that an edge holds lets neither fluid leak round that edge: into a cell of the other fluid it passes
    /// no more than it would if it went through the edge exactly. What leaked would form a second line, and shake the
    /// first.
    /// </summary>
    private void Seal(Facet facet, Vector3D edge, double step, SparseValues<double> swept)
    {
        facet.Centroid = edge;
        facet.Offset = facet.Surface.Value(facet.Surface.Local(edge));
        if (facet.IsCurved) curves.Load(facet, default);
        foreach (int slot in domain.SlotsOf(facet.Cell))
        {
            if (velocity.Flux[slot] <= 0 || !domain.IsInternal(slot)) continue;
            int face = domain.FaceOf(slot);
            double beyond = phase.Alpha[domain.Layout.Neighbours[slot]];
            double share = facet.IsCurved ? curves.Over(face).Share : planes.MeanWetShare(face, facet, 0);
            double liquid = step * velocity.Flux[slot] * share;
            if (beyond < SealedShare) swept[face] = Math.Min(swept[face], liquid);
            if (beyond > 1 - SealedShare) swept[face] = Math.Max(swept[face], liquid);
        }
    }
}
