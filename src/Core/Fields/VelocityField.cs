using System.Runtime.CompilerServices;
using HpcVof.Cases;
using HpcVof.Communication;
using HpcVof.Domain;
using HpcVof.Geometry;
using HpcVof.Vectors;

namespace HpcVof.Fields;

/// <summary>The velocity at cell centres with its gradient, and the volume flux out through each slot.</summary>
internal sealed class VelocityField
{
    private const int Lanes = SlotLayout.Lanes;

    private readonly Subdomain domain;
    private readonly Boundaries boundaries;
    private readonly OneSidedGradients sided;
    private readonly Halo firstRing;
    private readonly float[][] gradientFields;
    private readonly float[][] components = new float[3][];

    public VelocityField(Subdomain domain, Boundaries boundaries)
    {
        this.domain = domain;
        this.boundaries = boundaries;
        sided = new(domain, boundaries);
        firstRing = domain.StencilHalo.Keeping(domain.Stencils.IsInFirstRing);
        Present = Cells = new(domain.Layout);
        Flux = new float[domain.Layout.SlotCount];
        float[][] fields = gradientFields = domain.NewFields(9);
        GradientX = new(fields[0], fields[1], fields[2]);
        GradientY = new(fields[3], fields[4], fields[5]);
        GradientZ = new(fields[6], fields[7], fields[8]);
        if (domain.Mesh.Space != Space.Axisymmetric) return;
        InverseRadii = domain.NewField<float>();
        for (int cell = 0; cell < domain.OwnedCount; cell++) InverseRadii[cell] = (float)(1 / domain.Centres[cell].X);
    }

    /// <summary>
    /// The velocity that carries the next step. Where the flow is solved for, it is half a step ahead of α.
    /// </summary>
    public VectorField Cells { get; set; }

    /// <summary>The velocity at the time of α, for output. It lasts until the next step begins.</summary>
    public VectorField Present { get; set; }

    public float[][] PresentComponents => [Present.X, Present.Y, Present.Z];

    /// <summary>Antisymmetric to the bit, zero at walls, and free of divergence to the pressure tolerance.</summary>
    public float[] Flux { get; set; }

    /// <summary>The fluxes before the last step, and the share of the way back to them at which α stands.</summary>
    public (float[] Flux, double Share) Earlier { get; set; } = ([], 0);

    /// <summary>Set where a viscosity depends on shear.</summary>
    public StressGradients? StressGradients { get; set; }

    /// <summary>1/x about an axis; otherwise empty.</summary>
    public float[] InverseRadii { get; } = [];

    /// <summary>The gradient of the x component.</summary>
    public VectorField GradientX { get; }

    public VectorField GradientY { get; }

    public VectorField GradientZ { get; }

    public float[][] Components
    {
        get
        {
            (components[0], components[1], components[2]) = (Cells.X, Cells.Y, Cells.Z);
            return components;
        }
    }

    public ReadOnlySpan<float[]> GradientFields => gradientFields;

    /// <summary>The flux at the time of α, for output. It lasts until the next step begins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PresentFlux(int slot) =>
        Earlier.Share == 0 ? Flux[slot] : Flux[slot] + Earlier.Share * (Earlier.Flux[slot] - Flux[slot]);

    public Vector3D GradientOf(int cell, int component) =>
        (component == 0 ? GradientX : component == 1 ? GradientY : GradientZ)[cell];

    /// <summary>The velocity at a point of a cell.</summary>
    public Vector3D At(int cell, Vector3D point)
    {
        Vector3D offset = point - domain.Centres[cell];
        return Cells[cell] + new Vector3D(GradientX[cell].Dot(offset),
            GradientY[cell].Dot(offset), GradientZ[cell].Dot(offset));
    }

    /// <summary>
    /// The velocity on a boundary face. Navier's condition makes it u_wall + (u − u_wall) λ/(λ + distance).
    /// </summary>
    /// <param name="given">That of the wall or the inlet.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D OnBoundary(
        Boundary condition, in BoundaryFace face, Vector3D inside, Vector3D given, double slip) =>
        condition switch
        {
            Wall => (inside + face.Distance / (slip + face.Distance) * (given - inside)).Tangential(face.Normal),
            Symmetry => inside.Tangential(face.Normal),
            Inlet => given,
            _ => inside,
        };

    /// <summary>2 D:D in the cells of a slice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pack ShearRateSquared(int first)
    {
        VectorField ofX = GradientX, ofY = GradientY, ofZ = GradientZ;
        Pack xx = ofX.X.Load(first), yy = ofY.Y.Load(first), xy = ofX.Y.Load(first) + ofY.X.Load(first);
        Pack stretch = xx * xx + yy * yy, shear = xy * xy;
        if (domain.Mesh.Dimensions == 3)
        {
            Pack zz = ofZ.Z.Load(first);
            Pack xz = ofX.Z.Load(first) + ofZ.X.Load(first), yz = ofY.Z.Load(first) + ofZ.Y.Load(first);
            stretch += zz * zz;
            shear += xz * xz + yz * yz;
        }
        else if (InverseRadii.Length > 0)
        {
            Pack hoop = Cells.X.Load(first) * InverseRadii.Load(first);
            stretch += hoop * hoop;
        }

        Pack squared = stretch + stretch + shear;
        return StressGradients is null ? squared : squared * StressGradients.SquaredGains.Load(first);
    }

    /// <summary>
    /// Least-squares gradients from the face neighbours. The velocity is then current in the first ring of the
    /// halo, and its gradient behind the faces.
    /// </summary>
    /// <param name="band">The cells beside a change of viscosity.</param>
    /// <param name="viscosity">For each cell.</param>
    public void UpdateGradients(ReadOnlySpan<int> band, float[] viscosity)
    {
        firstRing.Update<float>(Components);
        AddNeighbours();
        foreach (BoundaryPatch patch in boundaries.Patches)
        {
            if (patch.Condition is Opening) continue;
            foreach (ref readonly BoundaryFace face in patch.Faces)
            {
                Vector3D inside = Cells[face.Cell], change = boundaries.VelocityOn(face, inside) - inside;
                GradientX.Add(face.Cell, change.X * face.Gradient);
                GradientY.Add(face.Cell, change.Y * face.Gradient);
                GradientZ.Add(face.Cell, change.Z * face.Gradient);
            }
        }

        StressGradients?.Correct(viscosity, band);
        foreach (int cell in band) sided.Set(cell, this, viscosity);
        domain.FaceHalo.Update<float>(gradientFields);
    }

    /// <summary>On this rank, the largest share of a cell's volume that leaves it per second, and that cell.</summary>
    public (double Rate, int Cell) LargestOutflow(float[] flux)
    {
        SlotLayout layout = domain.Layout;
        double rate = 0;
        int cell = 0;
        for (int slice = 0; slice < layout.SliceCount; slice++)
        {
            Pack through = Pack.Zero;
            for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
                through += Vector512.Abs(flux.Load(row * Lanes));
            through *= 0.5f * domain.InverseVolumes.Load(slice * Lanes);
            if (Vector512.LessThanOrEqualAll(through, Vector512.Create((float)rate))) continue;
            for (int lane = 0; lane < Lanes; lane++)
            {
                if (!float.IsFinite(through[lane]))
                    return (double.PositiveInfinity, Math.Min(slice * Lanes + lane, domain.OwnedCount - 1));
                if (through[lane] > rate) (rate, cell) = (through[lane], slice * Lanes + lane);
            }
        }

        return (rate, cell);
    }

    private void AddNeighbours()
    {
        SlotLayout layout = domain.Layout;
        VectorField velocity = Cells;
        float[][] fields = Components;
        for (int slice = 0; slice < layout.SliceCount; slice++)
        {
            Pack3 own = velocity.Load(slice * Lanes), x = default, y = default, z = default;
            velocity.FetchCellsAfter(layout.Front(slice));
            foreach (float[] field in gradientFields) field.FetchCellsAfter(slice * Lanes);
            for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
            {
                Pack3 change = velocity.Load(layout.Locate(row, fields)) - own;
                ref readonly Pack3 weight = ref domain.Metrics[row].Gradient;
                x += change.X * weight;
                y += change.Y * weight;
                z += change.Z * weight;
            }

            GradientX.Store(slice * Lanes, x);
            GradientY.Store(slice * Lanes, y);
            GradientZ.Store(slice * Lanes, z);
        }
    }
}
