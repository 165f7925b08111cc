using System.Runtime.CompilerServices;
using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// The stress that the faces take from the cells' gradients, and not from the difference between two centres:
///   μ_f [T·S + ∇u·(S − d |S|²/S·d)],   with the transposed stress T = ∇uᵀ − (∇·u) I.
/// ∇·T is zero, so T counts only beside the interface, or everywhere under a law of viscosity. There the sum
/// R = Σ T·S over a cell is not quite zero. Along the interface μR stays in the force, or the shear would gain
/// a quarter in passing from one fluid to the other. Across it μR is taken out, which halves a bubble's error in drag.
/// </summary>
internal sealed class ExplicitStress
{
    private const int Lanes = SlotLayout.Lanes;

    private readonly Subdomain domain;
    private readonly Boundaries boundaries;
    private readonly VelocityField velocity;
    private readonly InterfaceState state;
    private readonly Mixture mixture;
    private readonly OffCentreFaces offCentre;
    private readonly float[] hoop;
    private readonly float[][] fields;

    /// <summary>For each slice, a bit for each of its cells in which T counts.</summary>
    private readonly int[] changedLanes;

    public ExplicitStress(
        Subdomain domain, Boundaries boundaries, VelocityField velocity, InterfaceState state, Mixture mixture,
        OffCentreFaces offCentre)
    {
        this.domain = domain;
        this.boundaries = boundaries;
        this.velocity = velocity;
        this.state = state;
        this.mixture = mixture;
        this.offCentre = offCentre;
        hoop = domain.Mesh.Space == Space.Axisymmetric ? domain.NewField<float>() : [];
        fields = [.. velocity.GradientFields, mixture.Viscosity, .. hoop.Length > 0 ? [hoop] : Array.Empty<float[]>()];
        changedLanes = new int[domain.Layout.SliceCount];
    }

    /// <summary>What <see cref="OnSkewed"/> reads behind the faces.</summary>
    public ReadOnlySpan<float[]> Fields => fields;

    /// <summary>Call first, whenever the gradients or the mixture have changed.</summary>
    public void Prepare()
    {
        if (hoop.Length > 0) FindHoopStrain();
        Array.Clear(changedLanes);
        foreach (int cell in mixture.Changed) changedLanes[cell / Lanes] |= 1 << (cell % Lanes);
    }

    /// <summary>The force of the second term across a row of a skewed slice.</summary>
    /// <param name="at">Where the density and the <see cref="Fields"/> hold the row's neighbours.</param>
    /// <param name="step">If positive, the fluxes of <see cref="OffCentreFaces"/> are set for a step this long.</param>
    public Pack3 OnSkewed(int slice, int row, int at, float step = 0)
    {
        ref readonly MetricRow face = ref domain.Metrics[row];
        FaceGradient gradient = GradientOn(face, slice * Lanes, at);
        if (step > 0)
            offCentre.SetFlux(row, gradient, mixture.Density.Load(slice * Lanes), mixture.Density.Load(at), step);
        return gradient.Viscosity * gradient.Along(face.Missed());
    }

    /// <summary>All bits set for the cells of a slice in which T counts.</summary>
    public Pack ActsIn(int slice) => Packs.MaskOf(changedLanes[slice]);

    /// <summary>Adds the force of T.</summary>
    public void AddTransposed(VectorField force)
    {
        var rests = new VectorField(domain.Work[0], domain.Work[1], domain.Work[2]);
        for (int slice = 0; slice < domain.Layout.SliceCount; slice++)
        {
            if (changedLanes[slice] != 0) AddInnerFaces(slice, force, rests);
        }

        foreach (int cell in mixture.Changed) force.Add(cell, mixture.Viscosity[cell] * Closing(cell, rests[cell]));
    }

    /// <summary>
    /// T·n on a boundary face, from the gradient in its cell. It holds only derivatives along the face, so a rigid wall
    /// has as much of it as the fluid slips. An opening's normal stress is its pressure.
    /// </summary>
    public Vector3D OnBoundary(in BoundaryFace face)
    {
        Boundary condition = boundaries.Patches[face.Patch].Condition;
        if (condition is Wall { VaryingVelocity: null } && boundaries.SlipLength(face) == 0) return default;
        int cell = face.Cell;
        Vector3D x = velocity.GradientX[cell], y = velocity.GradientY[cell], z = velocity.GradientZ[cell];
        double around = hoop.Length > 0 ? velocity.Cells.X[cell] / domain.Centres[cell].X : 0;
        Vector3D normal = face.Normal;
        Vector3D whole = normal.X * x + normal.Y * y + normal.Z * z - (x.X + y.Y + z.Z + around) * normal;
        return condition switch
        {
            Opening => whole.Tangential(normal),
            Symmetry => whole.Dot(normal) * normal,
            Wall { VaryingVelocity: null } =>
                (1 - face.Distance / (face.Distance + boundaries.SlipLength(face))) * whole,
            _ => whole,
        };
    }

    private void AddInnerFaces(int slice, in VectorField force, in VectorField rests)
    {
        SlotLayout layout = domain.Layout;
        int first = slice * Lanes;
        Pack3 sum = default, rest = default;
        for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
        {
            int at = layout.Locate(row, fields);
            ref readonly MetricRow face = ref domain.Metrics[row];
            FaceGradient gradient = GradientOn(face, first, at);

            // ∇·u is zero in the continuum only. Left in, it would make the explicit stress unstable.
            Pack expansion = gradient.X.X + gradient.Y.Y + gradient.Z.Z;
            if (hoop.Length > 0) expansion += gradient.Near * hoop.Load(first) + gradient.Far * hoop.Load(at);
            Pack3 strain =
                face.Area.X * gradient.X + face.Area.Y * gradient.Y + face.Area.Z * gradient.Z - expansion * face.Area;
            sum += gradient.Viscosity * strain;
            rest += strain;
        }

        force.Store(first, force.Load(first) + (Pack.One & ActsIn(slice)) * sum);
        rests.Store(first, rest);
    }

    /// <summary>
    /// What closes a cell's sum of T·S, less the part of R along the mean normal of the facets in the cell and behind
    /// its faces. Beside a contact line, whose stress no mesh resolves, all of R is taken out.
    /// </summary>
    /// <param name="rest">The inner faces' part of R.</param>
    private Vector3D Closing(int cell, Vector3D rest)
    {
        FacetSet facets = state.Facets;
        Vector3D closing = hoop.Length > 0 ? RadialTurn(cell) : default;
        Surroundings around = default;
        around.Add(facets, cell);
        foreach (int slot in domain.SlotsOf(cell))
        {
            if (domain.IsInternal(slot))
            {
                around.Add(facets, domain.Layout.Neighbours[slot]);
                continue;
            }

            ref readonly BoundaryFace face = ref boundaries[domain.FaceOf(slot)];
            closing += face.Area * OnBoundary(face);
        }

        if (!mixture.IsNewtonian) return closing;
        return around.Contacts > 0 ? -rest : (rest + closing).Tangential(around.Normal.Normalized()) - rest;
    }

    /// <summary>The share of Σ T·S that comes from the turning of the radial direction.</summary>
    private Vector3D RadialTurn(int cell) => new(
        domain.Volumes[cell] / domain.Centres[cell].X * (velocity.GradientX.X[cell] + velocity.GradientY.Y[cell]), 0);

    /// <summary>The more viscous side's gradient is the one that the stress depends on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private FaceGradient GradientOn(in MetricRow face, int first, int at)
    {
        Pack viscosity = mixture.Viscosity.Load(first), other = mixture.Viscosity.Load(at);
        Pack near = face.Far * viscosity, far = face.Near * other;
        Pack inverse = Pack.One / Vector512.MaxNative(near + far, Vector512.Create(1e-30f));
        near *= inverse;
        far *= inverse;
        return new()
        {
            X = near * velocity.GradientX.Load(first) + far * velocity.GradientX.Load(at),
            Y = near * velocity.GradientY.Load(first) + far * velocity.GradientY.Load(at),
            Z = near * velocity.GradientZ.Load(first) + far * velocity.GradientZ.Load(at),
            Near = near,
            Far = far,
            Viscosity = viscosity * other * inverse,
        };
    }

    private void FindHoopStrain()
    {
        for (int first = 0; first < domain.OwnedCount; first += Lanes)
            hoop.Store(first, velocity.Cells.X.Load(first) * velocity.InverseRadii.Load(first));
        domain.FaceHalo.Update(hoop);
    }

    /// <summary>Sums over some cells' facets.</summary>
    private struct Surroundings
    {
        public Vector3D Normal;
        public int Contacts;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(FacetSet facets, int cell)
        {
            if (facets.IndexOf(cell) is not (>= 0 and int index)) return;
            ref Facet facet = ref facets[index];
            Normal += facet.Area * facet.Normal;
            Contacts += facet.ContactCount;
        }
    }
}
