using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Parts;

namespace HpcVof.Flow;

/// <summary>What <see cref="Potentials"/> finds for one facet.</summary>
internal struct Potential
{
    /// <summary>φ at the facet's foot.</summary>
    public double Value;

    /// <summary>ψ: that less its mean over the facets around.</summary>
    public double Rough;

    /// <summary>From 0 to 1: how far the value is the facet's own, and not that of the facets around.</summary>
    public double Trust;

    /// <summary>M of <see cref="Levelling"/>.</summary>
    public double Mobility;
}

/// <summary>
/// The pressure jump that the interface asks for, φ = σκ − (ρ_l − ρ_g) g·x, in each cell with a facet.
/// A facet whose own curvature it cannot change by moving would stir the gas for ever, so the mean of its neighbours' φ
/// stands in. This goes for slivers, scraps, wisps, and drops below a cell's size.
/// </summary>
internal sealed class Potentials
{
    /// <summary>A facet of this share of its cell's section counts half as a sliver.</summary>
    private const double SliverShare = 0.15;

    /// <summary>
    /// A fragment's normals have a mean shorter than the first of these, and surely below the second.
    /// </summary>
    private const double OpenNormals = 0.75, ClosedNormals = 0.5;

    /// <summary>
    /// The facets of a stencil are mere traces below so many sections in all, and surely below half that.
    /// </summary>
    private const double TraceSections = 2.0 / 3;

    private readonly Subdomain domain;
    private readonly Boundaries boundaries;
    private readonly InterfaceState state;
    private readonly Passages passages;
    private readonly Capillarity capillarity;
    private readonly double surfaceTension;
    private readonly Fluids fluids;
    private readonly bool isLevelled;

    /// <summary>The sections that the two sides of a film take up in a stencil, at the least.</summary>
    private readonly double filmSections;

    public Potentials(
        Subdomain domain, Boundaries boundaries, InterfaceState state, Passages passages,
        Fluids fluids, Numerics numerics)
    {
        this.domain = domain;
        this.boundaries = boundaries;
        this.state = state;
        this.passages = passages;
        capillarity = new(fluids);
        surfaceTension = fluids.SurfaceTension;
        isLevelled = numerics.Curvature == CurvatureModel.VolumeFit && surfaceTension > 0;
        filmSections = domain.Mesh.Dimensions == 3 ? 12 : 6;
        this.fluids = fluids;
        OfFacets = new(state, domain.SurfaceCapacity);
        MoveTo(0);
    }

    public FacetValues<Potential> OfFacets { get; }

    /// <summary>
    /// The part of gravity along periodic directions. No periodic pressure can carry it, so it acts on the cells.
    /// </summary>
    public Vector3D BodyAcceleration { get; private set; }

    /// <summary>The rest of gravity.</summary>
    public Vector3D Gravity { get; private set; }

    /// <summary>(ρ_l − ρ_g) times the rest of gravity.</summary>
    public Vector3D Buoyancy { get; private set; }

    /// <summary>φ in a cell with a facet.</summary>
    public double this[int cell] => OfFacets.Present[state.Facets.IndexOf(cell)].Value;

    /// <summary>φ in an owned cell, from its facet of this step or else of the last.</summary>
    public double LatestIn(int cell) => state.Facets.IndexOf(cell) >= 0 ? this[cell]
        : state.Previous.IndexOf(cell) is >= 0 and var before ? OfFacets.Previous[before].Value : 0;

    /// <summary>The part of φ that gravity makes at a point.</summary>
    public double OfGravity(Vector3D point) => -Buoyancy.Dot(point);

    /// <summary>ρ g·x in the gas at a point.</summary>
    public double HeadOfGas(Vector3D point) => fluids.Gas.Density * Gravity.Dot(point);

    /// <summary>Takes gravity at this time.</summary>
    public void MoveTo(double time)
    {
        Vector3D whole = fluids.GravityAt(time);
        BodyAcceleration = domain.Part.AlongPeriods(whole);
        Gravity = whole - BodyAcceleration;
        Buoyancy = (fluids.Liquid.Density - fluids.Gas.Density) * Gravity;
    }

    /// <summary>Halos are then current.</summary>
    public void Update(double step)
    {
        FacetSet facets = state.Facets;
        OfFacets.Renew();
        for (int index = 0; index < facets.OwnedCount; index++) Blend(index, step);
        OfFacets.Share();
        for (int index = 0; index < facets.OwnedCount; index++) Filter(index, step);
        passages.Update();
        foreach (int index in passages.Leaving)
            OfFacets.Present[index].Value =
                surfaceTension * passages.CurvatureOf(facets[index]) + OfGravity(facets[index].Foot);
        OfFacets.Share();
    }

    /// <summary>From 0 at the first value to 1 at the second.</summary>
    private static double Ramp(double value, double from, double to) => Math.Clamp((value - from) / (to - from), 0, 1);

    private double Unblended(in Facet facet) => surfaceTension * facet.Curvature + OfGravity(facet.Foot);

    /// <summary>
    /// Splits ψ, the potential less its mean over the stencil, into a smooth part and the shortest waves. The first
    /// makes up for the width of the fit, and the second is softened when the step is long.
    /// </summary>
    private void Filter(int index, double step)
    {
        ref Facet facet = ref state.Facets[index];
        Span<Potential> values = OfFacets.Present;
        double sum = 0, area = 1e-100;
        foreach (int neighbour in state.NeighboursOf(index))
        {
            ref Facet other = ref state.Facets[neighbour];
            double weight = other.Area * facet.AlignmentWith(other);
            sum += weight * values[neighbour].Rough;
            area += weight;
        }

        ref Potential own = ref values[index];
        double smooth = sum / area;
        double shortest = own.Rough - smooth;
        own.Value +=
            own.Trust * (capillarity.Sharpening(facet) * smooth - capillarity.Softening(facet, step) * shortest);
    }

    /// <summary>
    /// An edge leaves narrow cells, in which a little liquid moves the facet far, and the fit follows it. Its own φ
    /// would swing faster than the step allows. The stiffness goes as the inverse square of the area.
    /// </summary>
    private double Narrowness(in Facet facet)
    {
        double fullness = CellSpacing.Fullness(domain, facet);
        return 1 - fullness * fullness;
    }

    private void Blend(int index, double step)
    {
        ref Facet facet = ref state.Facets[index];
        double own = Unblended(facet);
        double alignedSum = 0, alignedArea = 1e-100, sum = 0, area = 1e-100, realArea = 0;
        Vector3D direction = default;
        foreach (int neighbour in state.NeighboursOf(index))
        {
            ref Facet other = ref state.Facets[neighbour];
            double difference = Unblended(other) - own, weight = other.Area * facet.AlignmentWith(other);
            alignedSum += weight * difference;
            alignedArea += weight;
            sum += other.Area * difference;
            area += other.Area;

            // Films count in full here, or the thin rim of a drop beside them would pass for a trace.
            realArea += other.IsWisp ? 0 : other.Area / other.Attachment;
            direction += other.Area * other.Normal;
        }

        // A fragment faces all ways, and has less area than the two sides of a film through the stencil.
        double sections = area / facet.Section;
        double fragment =
            Ramp(direction.Length / area, OpenNormals, ClosedNormals) * Ramp(sections / filmSections, 1, 0.75);
        double share = facet.CurvedArea / (SliverShare * facet.Section);
        double sliver = 1 / (1 + share * share * share * share);
        double attachment = facet.IsWisp ? 0 : facet.Attachment;
        double noise = Math.Max(Math.Max(fragment, sliver), Math.Max(facet.Looseness, 1 - attachment));
        if (boundaries.TouchesWallEdge[facet.Cell]) noise = Math.Max(noise, Narrowness(facet));
        double shift = noise * sum / area;

        // What is left to a sliver in a box is to lie on the fitted surface; in other cells that feeds bursts.
        // A long step must not kick it further than a short one.
        double kick = step > 0 && surfaceTension > 0 ? Math.Min(capillarity.LongestStep(facet.WaveSize) / step, 1) : 1;
        if (facet.IsInBox) shift += kick * sliver * attachment * surfaceTension * facet.Wrinkle;
        ref Potential potential = ref OfFacets.Present[index];
        potential.Rough = shift - alignedSum / alignedArea;
        potential.Mobility = isLevelled ? (1 - facet.Looseness) * capillarity.Mobility(facet) : 0;

        // Traces with no surface near them have no surface tension, or a cloud of them would keep itself astir.
        double trace = Ramp(realArea / facet.Section, TraceSections, TraceSections / 2);
        potential.Value = double.Lerp(own + shift, OfGravity(facet.Foot), trace);
        potential.Trust = (1 - noise) * (1 - trace);
    }
}
