using System.Runtime.CompilerServices;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// Corrects the coefficients of the faces of mixed cells for where in the cell each fluid lies.
///
/// Inertia. A cell lends its mass to its faces, and more to those that its liquid lies near:
///   its share of ρ_f = ρ · (its share of the line l) + (ρ_l − ρ_g) M·S/(S·l),   with M = α (x_liquid − x_centre).
/// With an even split a thin layer would move as fast as the liquid half a cell down, and viscosity would damp that
/// error.
///
/// Viscosity. Under a shear stress τ the velocity has a kink at the interface, and a cell's is τ d/μ, with d the height
/// of its centre above the interface. The harmonic mean puts that kink on the face. This moves it to its place:
///   1/μ_f = 1/μ_harmonic + (n·l) d_f (1/μ′ − 1/μ)/|l|².
/// It is exact where the interface lies along the cells. <see cref="ObliqueShear"/> adds what it misses elsewhere.
/// </summary>
internal sealed class InterfaceFaces(
    Subdomain domain, PhaseField phase, InterfaceState state, BandFaces band, Mixture mixture)
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>
    /// A face keeps this share of its plain inertia: in a box, and in any other cell. With less, the shortest wave in a
    /// tetrahedron is too fast for the step.
    /// </summary>
    private const double LeastInertiaInBox = 0.02, LeastInertia = 0.6;

    /// <summary>
    /// It keeps this share of its resistance to shear, which a facet that is far off could take below zero.
    /// </summary>
    private const double LeastResistance = 0.5;

    private readonly double densityJump = mixture.Fluids.Liquid.Density - mixture.Fluids.Gas.Density;

    /// <summary>For each slot, what the second term adds to the share of its own cell.</summary>
    public SparseSlots<float> NearMass { get; } = new(domain.Layout);

    /// <summary>The same for the cell behind it.</summary>
    public SparseSlots<float> FarMass { get; } = new(domain.Layout);

    /// <summary>Call after each update of the mixture.</summary>
    public void Update()
    {
        NearMass.Clear();
        FarMass.Clear();
        foreach (ref readonly BandFace face in band.All)
        {
            int near = phase.IsMixed(face.Cell) ? face.Near : -1, far = phase.IsMixed(face.Other) ? face.Far : -1;
            if (near >= 0 || far >= 0) Correct(face with { Near = near, Far = far });
        }
    }

    /// <summary>How much of its mass a mixed cell lends to a boundary face, over what a pure cell would.</summary>
    public double ShareLentBy(in Facet facet, in BoundaryFace face) => double.MaxNative(
        1 + MomentOf(facet).Dot(face.Normal) / (mixture.Inertia[facet.Cell] * face.Distance), LeastInertiaOf(facet));

    /// <param name="between">With the facets of mixed cells only.</param>
    private void Correct(in BandFace between)
    {
        (int cell, int other, int slot, int backSlot, int nearFacet, int farFacet) = between;
        ref readonly MetricRow face = ref domain.Metrics[slot / Lanes];
        if (face.Conductance.At(slot) == 0) return;
        Vector3D reach = face.InversePrism.At(slot) * domain.Metrics.AreaOf(slot);
        double near = face.Near.At(slot) * mixture.Inertia[cell], far = face.Far.At(slot) * mixture.Inertia[other];
        double nearMass = nearFacet < 0 ? 0 : AddedMass(state.Facets[nearFacet], reach, near);
        double farMass = farFacet < 0 ? 0 : AddedMass(state.Facets[farFacet], -reach, far);
        double inertial = face.Conductance.At(slot) / (near + nearMass + (far + farMass));
        double viscous = face.Conductance.At(slot) * Viscosity(between, face.Near.At(slot));
        Set(cell, slot, nearMass, farMass, inertial, viscous);
        if (backSlot >= 0) Set(other, backSlot, farMass, nearMass, inertial, viscous);
    }

    private static double LeastInertiaOf(in Facet facet) => facet.IsInBox ? LeastInertiaInBox : LeastInertia;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double AddedMass(in Facet facet, Vector3D reach, double plain) =>
        double.MaxNative(reach.Dot(MomentOf(facet)), (LeastInertiaOf(facet) - 1) * plain);

    /// <summary>
    /// In a flat cell that stands edge-on to the interface, the even split is what keeps the shortest wave slow. So M
    /// fades once the cell is over twice as deep as its spacing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3D MomentOf(in Facet facet)
    {
        double ratio = facet.Spacing / facet.WaveSize;
        return double.MinNative(2 * ratio * ratio * ratio, 1) * densityJump * facet.LiquidMoment;
    }

    private double Viscosity(in BandFace face, double nearShare)
    {
        (int cell, int other) = (face.Cell, face.Other);
        double own = mixture.Viscosity[cell], beyond = mixture.Viscosity[other];
        if (own == beyond || own * beyond == 0) return Math.Min(own, beyond);
        Vector3D line = domain.Centres[other] - domain.Centres[cell], point = domain.Centres[cell] + nearShare * line;
        double shift = 0, area = 1e-100;
        foreach (int side in (ReadOnlySpan<int>)[face.Near, face.Far])
        {
            if (side < 0) continue;
            ref Facet facet = ref state.Facets[side];
            shift += facet.Area * facet.Normal.Dot(line) * facet.Normal.Dot(point - facet.Centroid);
            area += facet.Area;
        }

        double harmonic = nearShare / own + (1 - nearShare) / beyond;
        double moved = harmonic + shift * (1 / beyond - 1 / own) / (area * line.LengthSquared);
        return 1 / double.MaxNative(moved, LeastResistance * harmonic);
    }

    private void Set(int cell, int slot, double nearMass, double farMass, double inertial, double viscous)
    {
        NearMass.Set(cell, slot, (float)nearMass);
        FarMass.Set(cell, slot, (float)farMass);
        mixture.PressureCoupling[slot] = (float)inertial;
        mixture.ViscousCoupling[slot] = (float)viscous;
    }
}
