using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// Where a box meets smaller ones, an interpolated velocity holds at a point that misses the middle of the face by k.
/// Convection takes the point where the line between the centres crosses the face. The projection weighs by mass, and
/// so takes one nearer to the larger cell. The error k·∇u is of first order and roughens the flow, so both get that
/// term from the larger cell's gradient of the last step. It is left out at the interface, where the gradient jumps.
/// </summary>
internal sealed class HangingFaces
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>A face is centred on a cell if the cosine between its normal and the line to it exceeds this.</summary>
    private const double Centred = 1 - 1e-9;

    /// <summary>Between levels the ratio of volumes is four in the plane; a graded box changes it a little.</summary>
    private const double LeastRatio = 2.5;

    private readonly Subdomain domain;
    private readonly PhaseField phase;
    private readonly VelocityField velocity;
    private readonly FlatList<Side> sides = new();

    public HangingFaces(Subdomain domain, PhaseField phase, VelocityField velocity)
    {
        this.domain = domain;
        this.phase = phase;
        this.velocity = velocity;
        for (int cell = 0; cell < domain.OwnedCount; cell++)
        {
            if (!domain.Metrics.IsSkewed[cell / Lanes]) continue;
            foreach (int slot in domain.SlotsOf(cell))
            {
                if (domain.IsInternal(slot)) Examine(cell, slot);
            }
        }
    }

    /// <summary>Adds the term to the convection, and notes it for the fluxes.</summary>
    /// <param name="step">The time for which mass moves.</param>
    /// <param name="kick">The time for which forces act.</param>
    public void Update(VectorField force, float[] density, double step, double kick)
    {
        foreach (ref Side side in sides)
        {
            side.Flux = 0;
            int other = domain.Layout.Neighbours[side.Slot];
            if (phase.IsMixed(side.Cell) || phase.Rounded(side.Cell) != phase.Rounded(other)) continue;
            side.Flux = (float)side.Area.Dot(Change(side.Larger, side.FluxMiss));

            // Convection looks upstream along the line, by the Courant number. That adds to the miss or takes from it.
            double flux = velocity.Flux[side.Slot];
            double courant = step * Math.Abs(flux) * domain.Metrics[side.Slot / Lanes].InversePrism.At(side.Slot);
            bool leavesLarger = flux > 0 == (side.Cell == side.Larger);
            double factor = leavesLarger ? 1 + 2 * courant : 1 - courant;
            force.Add(side.Cell, -step / kick * factor * density[side.Cell] * flux * Change(side.Larger, side.Miss));
        }
    }

    /// <param name="residual">−ΣF/Δt of each cell.</param>
    public void AddTo(float[] flux, double[] residual, double step)
    {
        foreach (ref readonly Side side in sides.Span)
        {
            flux[side.Slot] += side.Flux;
            residual[side.Cell] -= side.Flux / step;
        }
    }

    private Vector3D Change(int cell, Vector3D way) =>
        new(velocity.GradientX[cell].Dot(way), velocity.GradientY[cell].Dot(way), velocity.GradientZ[cell].Dot(way));

    private double PlaneVolume(int cell) => domain.Volumes[cell] / domain.Mesh.Space.Depth(domain.Centres[cell]);

    private void Examine(int cell, int slot)
    {
        int other = domain.Layout.Neighbours[slot];
        double own = PlaneVolume(cell), beyond = PlaneVolume(other);
        if (Math.Max(own, beyond) < LeastRatio * Math.Min(own, beyond)) return;
        (int smaller, int larger) = own < beyond ? (cell, other) : (other, cell);
        (Vector3D centre, Vector3D area) = domain.Mesh.FaceShape(domain.FaceOf(slot));
        Vector3D toFace = centre - domain.Centres[smaller], line = domain.Centres[larger] - domain.Centres[smaller];
        if (!(Math.Abs(toFace.Dot(area)) > Centred * toFace.Length * area.Length)) return;
        double share = toFace.Dot(area) / line.Dot(area);
        sides.Add(new()
        {
            Cell = cell,
            Slot = slot,
            Larger = larger,
            Miss = toFace - share * line,
            FluxMiss = toFace - (1 - share) * line,
            Area = domain.Metrics.AreaOf(slot),
        });
    }

    private struct Side
    {
        public int Cell, Slot, Larger;
        public float Flux;

        /// <summary>k of convection, and of the projection.</summary>
        public Vector3D Miss, FluxMiss;

        /// <summary>Out of the cell.</summary>
        public Vector3D Area;
    }
}
