using System.Runtime.CompilerServices;
using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// The momentum predictor, as an equation for θδ, where δ is the change of velocity in a step:
///   (ρV/Δt) δ − Σ μ_f ∇(θδ)·S = ρV a − Σ m_f (u_f − u) + Σ μ_f (∇u + ∇uᵀ)·S.
/// θ goes from ½ (Crank-Nicolson) in cells that inertia rules to 1 (implicit Euler) in those that viscosity does.
/// It is 1 too where the explicit transposed stress acts, which would otherwise shake the tip of a viscous drop.
/// a is the last step's acceleration by pressure and interface forces. The mass flux m_f is that of the advection of α,
/// so a uniform velocity stays uniform at any density ratio. u_f is the upwind value plus a slope under the
/// monotonised-central limiter. The transposed stress is an <see cref="ExplicitStress"/>.
/// </summary>
internal sealed class Momentum
{
    private const int Lanes = SlotLayout.Lanes;

    private readonly Subdomain domain;
    private readonly Boundaries boundaries;
    private readonly VelocityField velocity;
    private readonly Mixture mixture;
    private readonly SparseSlots<float> carriedExcess;
    private readonly ViscousSolver equation;
    private readonly WallShear wallShear;
    private readonly ExplicitStress stress;
    private readonly float[] volumes;
    private readonly float[][] transported, transportedIfSkewed;
    private readonly float densityJump;
    private readonly bool isRound;

    public Momentum(
        Subdomain domain, Boundaries boundaries, VelocityField velocity,
        Mixture mixture, SparseSlots<float> carriedExcess,
        ViscousSolver equation, WallShear wallShear, ExplicitStress stress)
    {
        this.domain = domain;
        this.boundaries = boundaries;
        this.velocity = velocity;
        this.mixture = mixture;
        this.carriedExcess = carriedExcess;
        this.equation = equation;
        this.wallShear = wallShear;
        this.stress = stress;
        volumes = domain.NewField<float>();
        InverseTheta = domain.NewField<float>();
        for (int cell = 0; cell < domain.Part.HaloStart; cell++) volumes[cell] = (float)domain.Volumes[cell];
        densityJump = (float)(mixture.Fluids.Liquid.Density - mixture.Fluids.Gas.Density);
        isRound = domain.Mesh.Space == Space.Axisymmetric;
        transported = [.. velocity.Components, mixture.Density, .. velocity.GradientFields];
        transportedIfSkewed = [.. velocity.Components, mixture.Density, .. stress.Fields];
    }

    /// <summary>1/θ for each cell.</summary>
    public float[] InverseTheta { get; }

    public VectorField Force => equation.Force;

    public VectorField Diagonal => equation.Diagonal;

    /// <summary>The volumes on which inertia and pressure act in a slice; see <see cref="WallShear"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pack VolumesFrom(int first) => wallShear.Kept.Load(first) * volumes.Load(first);

    /// <summary>Fills in the viscous solver's equation.</summary>
    /// <param name="step">The time for which α has moved, and mass with it.</param>
    /// <param name="kick">The time for which the forces act.</param>
    public void Assemble(double step, double kick, VectorField acceleration, Vector3D bodyAcceleration)
    {
        if (mixture.IsNewtonian) wallShear.Update();
        velocity.Components.CopyTo(transported, 0);
        velocity.Components.CopyTo(transportedIfSkewed, 0);
        var body = new Pack3(
            Vector512.Create((float)bodyAcceleration.X), Vector512.Create((float)bodyAcceleration.Y),
                Vector512.Create((float)bodyAcceleration.Z));
        stress.Prepare();
        Pack stiffness = Pack.Zero;
        for (int slice = 0; slice < domain.Layout.SliceCount; slice++)
        {
            FetchAfter(slice, acceleration);
            Pack3 pull = acceleration.Load(slice * Lanes) + body;
            stiffness = Vector512.MaxNative(stiffness, Transport(slice, (float)step, (float)kick, pull));
        }

        equation.Stiffness = stiffness.Largest();

        foreach ((int cell, double drag) in mixture.Drags)
            equation.Force.Add(cell, -drag * domain.Volumes[cell] * velocity.Cells[cell]);
        if (isRound) AddHoopStress();
        stress.AddTransposed(equation.Force);
        foreach (BoundaryPatch patch in boundaries.Patches) AddBoundary(patch, step / kick, velocity.Cells);
    }

    /// <summary>
    /// Sets the force to that of viscosity alone, and the diagonal to what it has besides the couplings.
    /// </summary>
    /// <param name="before">The velocity at the start of the step.</param>
    public void FindStress(VectorField before, double kick)
    {
        velocity.Components.CopyTo(transportedIfSkewed, 0);
        stress.Prepare();
        SlotLayout layout = domain.Layout;
        float[][] components = velocity.Components;
        for (int slice = 0; slice < layout.SliceCount; slice++)
        {
            int first = slice * Lanes;
            bool isSkewed = domain.Metrics.IsSkewed[slice];
            Pack3 own = velocity.Cells.Load(first), force = default;
            for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
            {
                int at = layout.Locate(row, isSkewed ? transportedIfSkewed : components);
                force += mixture.ViscousCoupling.Load(row * Lanes) * (velocity.Cells.Load(at) - own);
                if (isSkewed) force += stress.OnSkewed(slice, row, at);
            }

            Pack inertia =
                (float)(1 / kick) * InverseTheta.Load(first) * mixture.Density.Load(first) * VolumesFrom(first);
            equation.Force.Store(first, force);
            equation.Diagonal.Store(first, new(inertia, inertia, inertia));
        }

        if (isRound) AddHoopStress();
        stress.AddTransposed(equation.Force);
        foreach (BoundaryPatch patch in boundaries.Patches) AddBoundary(patch, stepShare: 0, before);
    }

    private void FetchAfter(int slice, in VectorField acceleration)
    {
        int first = slice * Lanes, front = domain.Layout.Front(slice);
        foreach (float[] field in transported)
        {
            field.FetchCellsAfter(first);
            field.FetchCellsAfter(front);
        }

        acceleration.FetchCellsAfter(first);
        volumes.FetchCellsAfter(first);
        InverseTheta.FetchCellsAfter(first);
        equation.Force.FetchCellsAfter(first);
        equation.Diagonal.FetchCellsAfter(first);
    }

    /// <summary>Convection and the viscous Laplacian. Returns the viscous couplings' share of the diagonal.</summary>
    private Pack Transport(int slice, float step, float kick, in Pack3 acceleration)
    {
        SlotLayout layout = domain.Layout;
        int first = slice * Lanes;
        Pack3 force = default;
        Pack couplings = Pack.Zero;
        bool isSkewed = domain.Metrics.IsSkewed[slice];
        for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
        {
            int at = layout.Locate(row, isSkewed ? transportedIfSkewed : transported);
            couplings += mixture.ViscousCoupling.Load(row * Lanes);
            velocity.Flux.FetchRowsAfter(row);
            mixture.ViscousCoupling.FetchRowsAfter(row);
            RowWeights weights = WeightsOf(slice, row, at, step, kick);
            ref readonly Pack3 line = ref domain.Metrics[row].Line;
            force.X += weights.ForceOn(velocity.Cells.X, velocity.GradientX, line, first, at);
            force.Y += weights.ForceOn(velocity.Cells.Y, velocity.GradientY, line, first, at);
            force.Z += weights.ForceOn(velocity.Cells.Z, velocity.GradientZ, line, first, at);
            if (isSkewed) force += stress.OnSkewed(slice, row, at, kick);
        }

        return Close(slice, kick, force, acceleration, couplings);
    }

    private Pack Close(int slice, float kick, in Pack3 force, in Pack3 acceleration, in Pack couplings)
    {
        int first = slice * Lanes;
        Pack mass = mixture.Density.Load(first) * VolumesFrom(first), inertia = 1 / kick * mass;
        Pack inverseTheta = Pack.One + Vector512.AndNot(inertia / (inertia + couplings), stress.ActsIn(slice));
        Pack diagonal = inverseTheta * inertia + couplings;
        InverseTheta.Store(first, inverseTheta);
        equation.Force.Store(first, force + mass * acceleration);
        equation.Diagonal.Store(first, new(diagonal, diagonal, diagonal));
        return couplings / diagonal;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RowWeights WeightsOf(int slice, int row, int at, float step, float kick)
    {
        ref readonly MetricRow face = ref domain.Metrics[row];
        Pack density = mixture.Density.Load(slice * Lanes);
        Pack flux = velocity.Flux.Load(row * Lanes), isOutflow = Vector512.GreaterThan(flux, Pack.Zero);
        Pack carried = carriedExcess.IsUsed[slice] ? density + densityJump * carriedExcess.Load(row) : density;

        // The slope moves no more mass than the upwind cell keeps, or liquid leaving a cell would kick the gas in it.
        // Boundary slots have no conductance, and are left to AddBoundary.
        Pack size = Vector512.Abs(flux) & Vector512.GreaterThan(face.Conductance, Pack.Zero);
        Pack moved = step / kick * wallShear.Kept.Load(slice * Lanes) * size;
        Pack upwind = Vector512.ConditionalSelect(isOutflow, density, mixture.Density.Load(at));
        return new()
        {
            IsOutflow = isOutflow,
            OfChange = mixture.ViscousCoupling.Load(row * Lanes) + Vector512.AndNot(moved * carried, isOutflow),
            OfSlope = moved * Vector512.MinNative(carried, upwind)
                * Vector512.ConditionalSelect(isOutflow, face.Near, face.Far)
                * Vector512.MaxNative(Pack.One - step * size * face.InversePrism, Pack.Zero),
        };
    }

    private void AddBoundary(BoundaryPatch patch, double stepShare, VectorField before)
    {
        bool isOpen = patch.Condition is Opening;
        foreach (ref readonly BoundaryFace face in patch.Faces)
        {
            Vector3D inside = velocity.Cells[face.Cell], normal = face.Normal;
            double inflow = double.MaxNative(-velocity.Flux[face.Slot], 0);
            if (isOpen && inflow == 0) continue;
            if (inflow > 0) inflow *= stepShare * wallShear.Kept[face.Cell] * mixture.DensityOutside(face);
            double coupling = mixture.Viscosity[face.Cell] * face.Area / face.Distance;
            if (isOpen)
            {
                // What enters through an opening does so along the normal; the steeper it comes in,
                // the more that is enforced.
                Vector3D entering = before[face.Cell];
                if (entering == default) continue;
                coupling *= Math.Abs(entering.Dot(normal)) / entering.Length;
                equation.Force.Add(face.Cell, -(coupling + inflow) * inside.Tangential(normal));

                // Each row's sum of 1 − n nᵀ. Any more would act as inertia, and slow the start of a viscous flow.
                Vector3D lean = Vector3D.Max(normal, -normal);
                Vector3D squares = new(lean.X * lean.X, lean.Y * lean.Y, lean.Z * lean.Z);
                Vector3D rowSums = new Vector3D(1, 1, 1) + (lean.X + lean.Y + lean.Z) * lean - 2 * squares;
                equation.Diagonal.Add(face.Cell, coupling * rowSums);
                continue;
            }

            // A wall that speeds up acts at the same point θ of the step as its cell does.
            Vector3D onFace = boundaries.VelocityOn(face, inside, back: 1 - 1 / InverseTheta[face.Cell]);
            equation.Force.Add(face.Cell, (coupling + inflow) * (onFace - inside));

            // The components are solved apart, so where a slanted wall couples them the diagonal takes the row's sum.
            double grip = patch.Condition switch
            {
                Wall => face.Distance / (boundaries.SlipLength(face) + face.Distance),
                Symmetry => 0,
                _ => 1,
            };
            var size = new Vector3D(Math.Abs(normal.X), Math.Abs(normal.Y), Math.Abs(normal.Z));
            equation.Diagonal.Add(
                face.Cell,
                coupling * (new Vector3D(grip, grip, grip) + (1 - grip) * (size.X + size.Y + size.Z) * size));
        }
    }

    /// <summary>−μ u_x/x², from the turning of the radial direction.</summary>
    private void AddHoopStress()
    {
        for (int first = 0; first < domain.OwnedCount; first += Lanes)
        {
            Pack inverse = velocity.InverseRadii.Load(first);
            Pack coupling = mixture.Viscosity.Load(first) * volumes.Load(first) * inverse * inverse;
            equation.Force.X.Store(first, equation.Force.X.Load(first) - coupling * velocity.Cells.X.Load(first));
            equation.Diagonal.X.Store(first, equation.Diagonal.X.Load(first) + coupling);
        }
    }

    /// <summary>What a row of faces makes of the change of the velocity across them, and of its upwind slope.</summary>
    private struct RowWeights
    {
        public Pack IsOutflow, OfChange, OfSlope;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Pack ForceOn(float[] component, in VectorField gradient, in Pack3 line, int own, int other)
        {
            Pack change = component.Load(other) - component.Load(own);
            Pack central = line.X * Upwind(gradient.X, own, other) + line.Y * Upwind(gradient.Y, own, other)
                + line.Z * Upwind(gradient.Z, own, other);
            Pack ahead = change + change, behind = 4 * central - ahead;
            Pack least = Vector512.MinNative(central, Vector512.MinNative(ahead, behind));
            Pack most = Vector512.MaxNative(central, Vector512.MaxNative(ahead, behind));
            Pack slope = Vector512.MaxNative(least, Pack.Zero) + Vector512.MinNative(most, Pack.Zero);
            return OfChange * change - OfSlope * slope;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly Pack Upwind(float[] field, int own, int other) =>
            Vector512.ConditionalSelect(IsOutflow, field.Load(own), field.Load(other));
    }
}
