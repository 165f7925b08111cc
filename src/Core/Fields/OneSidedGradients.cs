using System.Runtime.CompilerServices;
using HpcVof.Domain;
using HpcVof.Geometry;
using HpcVof.Parts;
using HpcVof.Vectors;

namespace HpcVof.Fields;

/// <summary>
/// The velocity's gradient beside the interface: a least-squares fit that discounts less viscous cells by
/// 2μ′/(μ + μ′), so that gas slipping past does not count as strain in the liquid.
/// A triangle or a tetrahedron has too few faces to lose one, so it asks all the cells that share a vertex with it.
/// </summary>
internal sealed class OneSidedGradients(Subdomain domain, Boundaries boundaries)
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>
    /// A discounted cell keeps this share of its say, for a slope of zero. A direction in which such cells are the only
    /// witnesses would otherwise get a wild extrapolation. The surface's viscous stress comes out short by as much.
    /// </summary>
    private const double Ridge = 0.03;

    /// <summary>The halos of the velocity and of the viscosity must be current.</summary>
    public void Set(int cell, VelocityField velocity, float[] viscosity)
    {
        bool isWide = domain.IsPointed(cell);
        Vector3D own = velocity.Cells[cell];
        Fit fit = default;
        foreach (int slot in domain.SlotsOf(cell))
        {
            if (!domain.IsInternal(slot))
            {
                ref readonly BoundaryFace face = ref boundaries[domain.FaceOf(slot)];
                double weight = isWide ? 1 / (face.Distance * face.Distance) : face.Area / face.Distance;
                fit.Add(face.Distance * face.Normal, boundaries.VelocityOn(face, own) - own, weight, trust: 1);
            }
            else if (!isWide)
            {
                int other = domain.Layout.Neighbours[slot];
                ref readonly MetricRow face = ref domain.Metrics[slot / Lanes];
                fit.Add(
                    domain.Centres[other] - domain.Centres[cell], velocity.Cells[other] - own,
                    face.Near.At(slot) * face.Conductance.At(slot), Trust(viscosity[cell], viscosity[other]));
            }
        }

        if (isWide) AddStencil(ref fit, cell, velocity.Cells, viscosity);
        SymmetricTensor inverse = fit.Lines.Inverse();
        velocity.GradientX.Set(cell, inverse * fit.X);
        velocity.GradientY.Set(cell, inverse * fit.Y);
        velocity.GradientZ.Set(cell, inverse * fit.Z);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Trust(float own, float other) => other < own ? 2 * other / (other + own) : 1;

    private void AddStencil(ref Fit fit, int cell, VectorField velocity, float[] viscosity)
    {
        MeshPart part = domain.Part;
        foreach (int other in domain.Stencils[cell])
        {
            if (other == cell) continue;
            Vector3D line = part.Centres[other] - part.Centres[cell], value = velocity[other];
            if (other >= part.HaloStart) value = part.Maps[part.HaloMaps[other - part.HaloStart]].Turn(value);
            fit.Add(line, value - velocity[cell], 1 / line.LengthSquared, Trust(viscosity[cell], viscosity[other]));
        }
    }

    private struct Fit
    {
        public SymmetricTensor Lines;
        public Vector3D X, Y, Z;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector3D line, Vector3D change, double weight, double trust)
        {
            Lines += weight * (trust + Ridge * (1 - trust)) * SymmetricTensor.Square(line);
            line = weight * trust * line;
            X += change.X * line;
            Y += change.Y * line;
            Z += change.Z * line;
        }
    }
}
