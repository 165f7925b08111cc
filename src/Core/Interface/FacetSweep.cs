using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Meshes;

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
    /// <summary>A face that reaches no further past an edge than this, in cell sizes, lies behind it.</summary>
    private const double SealedReach = 0.2;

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
            // Earlier checkpoints do not hold the wall.
            if (contact.IsHeld && contact.IsOnEdge && contact.WallNormal != default) Seal(facet, contact, step, swept);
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
    /// A surface that an edge holds ends there, although its plane goes on. So the faces behind the edge pass only the
    /// fluid that covers the wall on their side. What leaked would form a film with a second line, and shake the first.
    /// </summary>
    private void Seal(in Facet facet, in Contact contact, double step, SparseValues<double> swept)
    {
        (double sine, double cosine) = Math.SinCos(contact.Angle);
        Vector3D onward = -sine * contact.WallNormal - cosine * contact.Outward;
        double reach = SealedReach * domain.Stencils.ShapeOf(facet.Cell).Size;
        foreach (int slot in domain.SlotsOf(facet.Cell))
        {
            if (velocity.Flux[slot] <= 0 || !domain.IsInternal(slot)) continue;
            int face = domain.FaceOf(slot);
            bool isBehind = true;
            foreach (int point in domain.Mesh.PointsOf(face))
                isBehind &= onward.Dot(domain.Mesh.Points[point] - contact.LinePoint) <= reach;
            if (!isBehind) continue;

            // The angle around the edge counts from the wet wall, and starts anew inside the solid.
            Vector3D way = domain.Mesh.FaceMean(face) - contact.LinePoint;
            double angle = Math.Atan2(-way.Dot(contact.WallNormal), -way.Dot(contact.Outward));
            if (angle < -Math.PI / 4) angle += 2 * Math.PI;
            swept[face] = angle < contact.Angle ? step * velocity.Flux[slot] : 0;
        }
    }
}
