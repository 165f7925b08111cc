using System.Runtime.CompilerServices;
using HpcVof.Cases;
using HpcVof.Collections;
using HpcVof.Communication;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Interface;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// Density and viscosity, linear in α, and the face coefficients that follow from them. A face's density is the mean
/// along the line between the two centres. Its viscosity is the harmonic mean, which carries shear stress across an
/// interface. <see cref="InterfaceFaces"/> then corrects the faces of mixed cells.
/// </summary>
internal sealed class Mixture
{
    private const int Lanes = SlotLayout.Lanes;

    private readonly Subdomain domain;
    private readonly Boundaries boundaries;
    private readonly PhaseField phase;
    private readonly Rheology rheology;
    private readonly OffCentreFaces offCentre;
    private readonly float[][] fields;
    private readonly float[] plainCoupling;
    private ViscousInertia? viscousInertia;

    public Mixture(
        Subdomain domain, Boundaries boundaries, PhaseField phase, Fluids fluids, Rheology rheology,
        OffCentreFaces offCentre)
    {
        this.offCentre = offCentre;
        this.rheology = rheology;
        this.domain = domain;
        this.boundaries = boundaries;
        this.phase = phase;
        Fluids = fluids;
        fields = domain.NewFields(2);
        Density = fields[0];
        Viscosity = fields[1];
        Array.Fill(Density, (float)fluids.Gas.Density);
        Inertia = Density;
        PressureCoupling = plainCoupling = new float[domain.Layout.SlotCount];
        ViscousCoupling = new float[domain.Layout.SlotCount];
        PressureAnchor = domain.NewField<float>();
        Changed = new(4 * domain.SurfaceCapacity);
    }

    public Fluids Fluids { get; }

    public bool IsNewtonian => rheology.IsNewtonian;

    /// <summary>
    /// Where a cell has a drag D, this holds Δt D too. The drag is then implicit in the projection as well.
    /// </summary>
    public float[] Density { get; }

    /// <summary>
    /// What resists a force between two cells: the density, unless <see cref="Stiffen"/> has added to it.
    /// </summary>
    public float[] Inertia { get; private set; }

    /// <summary>The owned cells with a drag of <see cref="CornerThreads"/>.</summary>
    public FlatList<(int Cell, double Drag)> Drags { get; } = new(256);

    public float[] Viscosity { get; }

    /// <summary>For each slot, |S|²/(ρ_f S·d), with the inertia for ρ.</summary>
    public float[] PressureCoupling { get; private set; }

    /// <summary>For each cell, the same summed over its open faces.</summary>
    public float[] PressureAnchor { get; }

    /// <summary>For each slot, μ_f |S|²/S·d.</summary>
    public float[] ViscousCoupling { get; }

    /// <summary>The owned cells whose coefficients the last update could change, in rising order.</summary>
    public FlatList<int> Changed { get; }

    /// <summary>
    /// The heavier fluid sets the inertia, or a pressure would shoot liquid into a dry cell at the gas's speed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double OpenDensity(in BoundaryFace face)
    {
        double outside = DensityOutside(face);
        if (Inertia != Density)
        {
            double viscosity = double.Lerp(Fluids.Gas.Viscosity, Fluids.Liquid.Viscosity, boundaries.Outside(face));
            outside = viscousInertia!.Of(face.Cell, outside, viscosity);
        }

        return double.MaxNative(Inertia[face.Cell], outside);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float OpenCoupling(in BoundaryFace face) => (float)(face.Area / (OpenDensity(face) * face.Distance));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DensityOutside(in BoundaryFace face) => DensityOf(boundaries.Outside(face));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DensityOf(double alpha) => alpha * Fluids.Liquid.Density + (1 - alpha) * Fluids.Gas.Density;

    /// <summary>Collective. Until <see cref="Relax"/>, the inertia is that of <see cref="ViscousInertia"/>.</summary>
    public void Stiffen(double step)
    {
        viscousInertia ??= new(domain, offCentre);
        Span<double> largestBand = [phase.Band.Count];
        domain.Communicator.Max(largestBand);
        viscousInertia.Update(Density, Viscosity, step, hasInterface: largestBand[0] > 0);
        Inertia = viscousInertia.Cells;
        PressureCoupling = viscousInertia.Coupling;
    }

    public void Relax()
    {
        Inertia = Density;
        PressureCoupling = plainCoupling;
    }

    /// <summary>Follows a change of α within the given cells, which are in rising order.</summary>
    public void Update(ReadOnlySpan<Change> changes, FacetSet facets, double step)
    {
        Changed.Clear();
        ReadOnlySpan<int> band = phase.Band.Span;
        int next = 0;
        foreach ((int cell, _, _) in changes)
        {
            for (; next < band.Length && band[next] <= cell; next++)
            {
                if (band[next] < cell) Changed.Add(band[next]);
            }

            Changed.Add(cell);
            Mix(cell, phase.Rounded(cell));
        }

        foreach (int cell in band[next..]) Changed.Add(cell);
        if (!rheology.IsNewtonian) FollowShear();
        foreach (HaloLink link in domain.StencilHalo.Links)
        {
            foreach (int cell in link.Receive) Mix(cell, phase.Rounded(cell));
        }

        Drags.Clear();
        foreach (ref Facet facet in facets.All)
        {
            double drag = CornerThreads.Drag(facet, domain, phase, Fluids, rheology);
            if (drag == 0) continue;
            Mix(facet.Cell, phase.Rounded(facet.Cell));
            Density[facet.Cell] += (float)(step * drag);
            if (facet.Cell < domain.OwnedCount) Drags.Add((facet.Cell, drag));
        }

        int done = -1;
        foreach (int cell in Changed)
        {
            if (cell / Lanes != done) Couple(done = cell / Lanes);
        }

        Anchor();
    }

    /// <summary>Recomputes everything, from α or else from the given densities of the owned cells.</summary>
    public void Reset(float[]? density = null)
    {
        for (int cell = 0; cell < domain.Part.LocalCount; cell++) Mix(cell, phase.Rounded(cell));
        if (density is not null)
        {
            Array.Copy(density, Density, domain.OwnedCount);
            domain.FaceHalo.Update(Density);
        }

        for (int slice = 0; slice < domain.Layout.SliceCount; slice++) Couple(slice);
        Anchor();
    }

    private void Mix(int cell, double alpha)
    {
        Density[cell] = (float)DensityOf(alpha);
        Viscosity[cell] = (float)rheology.In(cell);
    }

    /// <summary>A viscosity that depends on shear changes in every cell.</summary>
    private void FollowShear()
    {
        Array.Copy(rheology.Viscosities, Viscosity, domain.OwnedCount);
        Changed.Clear();
        for (int cell = 0; cell < domain.OwnedCount; cell++) Changed.Add(cell);
    }

    private void Couple(int slice)
    {
        SlotLayout layout = domain.Layout;
        Pack density = Density.Load(slice * Lanes), viscosity = Viscosity.Load(slice * Lanes);
        for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
        {
            int at = layout.Locate(row, fields);
            ref readonly MetricRow face = ref domain.Metrics[row];
            Pack other = Viscosity.Load(at);
            Pack mean = Vector512.MaxNative(face.Near * other + face.Far * viscosity, Vector512.Create(1e-30f));
            PressureCoupling.Store(row * Lanes, face.Conductance / (face.Near * density + face.Far * Density.Load(at)));
            ViscousCoupling.Store(row * Lanes, face.Conductance * (viscosity * other / mean));
        }
    }

    private void Anchor()
    {
        foreach (BoundaryPatch patch in boundaries.Openings)
        {
            foreach (ref readonly BoundaryFace face in patch.Faces) PressureAnchor[face.Cell] = 0;
        }

        foreach (BoundaryPatch patch in boundaries.Openings)
        {
            foreach (ref readonly BoundaryFace face in patch.Faces) PressureAnchor[face.Cell] += OpenCoupling(face);
        }
    }
}
