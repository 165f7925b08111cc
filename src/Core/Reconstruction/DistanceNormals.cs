using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;

namespace HpcVof.Reconstruction;

/// <summary>
/// Normals that need no smooth surface: a first guess, and the pass of plicRDF (Scheufler and Roenby, 2019),
///   Ψ(x) = Σ w_j n_j·(x − P_j) / Σ w_j,   w_j = A_j [n_j·(x − P_j)]²/|x − P_j|²,   n = ∇Ψ/|∇Ψ|,
/// with Ψ taken at the centres of a cell's stencil, each from the facets in its own.
/// </summary>
internal sealed class DistanceNormals(Subdomain domain, Boundaries boundaries, PhaseField phase, InterfaceState state)
{
    /// <summary>Normals agree if their mean is at least this long, as when they spread by ±25°.</summary>
    private const double Coherence = 0.97;

    private readonly double[] distances = domain.Work.InDoublePrecision;
    private readonly bool[] isKnown = domain.NewField<bool>();
    private readonly FlatList<int> known = new(3 * domain.SurfaceCapacity);

    /// <summary>
    /// The mean of the last step's normals around a cell where they agree, and else the direction in which α falls.
    /// </summary>
    public Vector3D Guess(int cell)
    {
        Vector3D sum = default;
        double total = 0;
        foreach (int other in domain.Stencils[cell])
        {
            int index = state.Previous.IndexOf(other);
            if (index < 0) continue;
            ref Facet old = ref state.Previous[index];
            sum += old.Area * old.Normal;
            total += old.Area;
        }

        if (sum.Length > Coherence * total) return sum.Normalized();
        Vector3D falling = (-Gradient(cell, phase.Alpha) + FallFromOutside(cell)).Normalized();
        return falling != default ? falling : sum != default ? sum.Normalized() : new(1, 0);
    }

    /// <summary>Call when planes have moved.</summary>
    public void Forget()
    {
        foreach (int cell in known) isKnown[cell] = false;
        known.Clear();
    }

    public Vector3D Improve(in Facet facet)
    {
        foreach (int other in domain.Stencils[facet.Cell])
        {
            if (isKnown[other]) continue;
            distances[other] = Distance(other);
            isKnown[other] = true;
            known.Add(other);
        }

        Vector3D normal = Gradient(facet.Cell, distances).Normalized();
        return normal.Dot(facet.Normal) > 0 ? normal : facet.Normal;
    }

    /// <summary>The fall of α from beyond an opening into a cell that is about to draw the other fluid in.</summary>
    private Vector3D FallFromOutside(int cell)
    {
        Vector3D fall = default;
        if (phase.IsMixed(cell) || !boundaries.DrawsIn[cell]) return fall;
        foreach (int slot in domain.SlotsOf(cell))
        {
            if (domain.IsInternal(slot)) continue;
            ref readonly BoundaryFace face = ref boundaries[domain.FaceOf(slot)];
            if (phase.MeetsOtherFluid(face))
                fall += (phase.Alpha[cell] - boundaries.Outside(face)) / face.Distance * face.Normal;
        }

        return fall;
    }

    private double Distance(int cell)
    {
        double sum = 0, total = 0;
        foreach (int other in domain.Stencils[cell])
        {
            int index = state.Facets.IndexOf(other);
            if (index < 0) continue;
            ref Facet facet = ref state.Facets[index];
            Vector3D line = domain.Centres[cell] - facet.Centroid;
            double height = facet.Normal.Dot(line);
            double weight = facet.Area * (height == 0 ? 1e-6 : height * height / line.LengthSquared + 1e-6);
            sum += weight * height;
            total += weight;
        }

        return total > 0 ? sum / total : 0;
    }

    /// <summary>The slope of a linear least-squares fit over the stencil.</summary>
    private Vector3D Gradient(int cell, double[] values)
    {
        ReadOnlySpan<int> stencil = domain.Stencils[cell];
        ref readonly StencilShape shape = ref domain.Stencils.ShapeOf(cell);
        double others = stencil.Length - 1;
        Vector3D mean = others / stencil.Length * shape.Bias, sum = default;
        foreach (int other in stencil)
            sum += (values[other] - values[cell]) * (domain.Centres[other] - domain.Centres[cell] - mean);
        return (others * shape.Spread + -stencil.Length * SymmetricTensor.Square(mean)).Inverse() * sum;
    }
}
