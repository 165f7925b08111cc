using System.Runtime.CompilerServices;
using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;

namespace HpcVof.Flow;

/// <summary>
/// The difference between a cell's velocity and its wall's misses the bend u″ of the profile, which lets 2/N² too much
/// through a channel of N cells. For a parabola that has the value u at the centre, the stress on the wall is
///   τ = μ (u − u_wall − ½ d² u″)/(d + λ),
/// with d the centre's distance and λ the slip length. μ u″ V is the cell's net viscous force F. So F = F₀ + s F, where
/// F₀ is the force without the bend, and s = Σ ½ A d²/((d + λ) V) over the cell's walls. The cell thus obeys
///   (1 − s) V (ρ Du/Dt + ∇p − ρ g) = F₀,
/// which keeps the viscous operator symmetric. Beside the interface, and with a viscosity that depends on shear, the
/// profile is no parabola, and s is left at zero.
/// </summary>
internal sealed class WallShear
{
    /// <summary>
    /// That of a slit one cell wide, for which it is exact. In a cell with more walls the sum counts the bend twice.
    /// </summary>
    private const double LargestShare = 0.5;

    private readonly Subdomain domain;
    private readonly Boundaries boundaries;
    private readonly PhaseField phase;

    public WallShear(Subdomain domain, Boundaries boundaries, PhaseField phase)
    {
        this.domain = domain;
        this.boundaries = boundaries;
        this.phase = phase;
        Kept = domain.NewField<float>();
        Array.Fill(Kept, 1);
    }

    /// <summary>1 − s for each owned cell, and one for padding.</summary>
    public float[] Kept { get; }

    public void Update()
    {
        foreach (BoundaryPatch patch in boundaries.Walls)
        {
            foreach (ref readonly BoundaryFace face in patch.Faces) Kept[face.Cell] = 1;
        }

        foreach (BoundaryPatch patch in boundaries.Walls)
        {
            foreach (ref readonly BoundaryFace face in patch.Faces)
                Kept[face.Cell] = (float)Math.Max(Kept[face.Cell] - ShareOf(face), 1 - LargestShare);
        }
    }

    /// <summary>What the bend adds to the force on a wall face, per viscosity.</summary>
    public Vector3D BendOn(in BoundaryFace face, VelocityField velocity)
    {
        int cell = face.Cell;
        double own = ShareOf(face), total = 0;
        if (own == 0 || Kept[cell] == 1) return default;
        Vector3D inside = velocity.Cells[cell], force = default;
        foreach (int slot in domain.SlotsOf(cell))
        {
            if (domain.IsInternal(slot))
            {
                int other = domain.Layout.Neighbours[slot];
                double conductance = domain.Metrics.ConductanceOf(slot);
                Vector3D missed =
                    domain.Metrics.AreaOf(slot) - conductance * (domain.Centres[other] - domain.Centres[cell]);
                force += conductance * (velocity.Cells[other] - inside)
                    + 0.5 * (ChangeIn(cell, missed, velocity) + ChangeIn(other, missed, velocity));
                continue;
            }

            ref readonly BoundaryFace side = ref boundaries[domain.FaceOf(slot)];
            force += side.Area / side.Distance * (boundaries.VelocityOn(side, inside) - inside);
            if (boundaries.Patches[side.Patch].Condition is Wall) total += ShareOf(side);
        }

        return -own / total * (1 / Kept[cell] - 1) * force;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector3D ChangeIn(int cell, Vector3D way, VelocityField velocity) =>
        new(velocity.GradientX[cell].Dot(way), velocity.GradientY[cell].Dot(way), velocity.GradientZ[cell].Dot(way));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ShareOf(in BoundaryFace face)
    {
        if (phase.IsInBand(face.Cell)) return 0;
        double grip = face.Distance / (face.Distance + boundaries.SlipLength(face));
        return 0.5 * grip * face.Area * face.Distance / domain.Volumes[face.Cell];
    }
}
