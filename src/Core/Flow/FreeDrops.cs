using HpcVof.Cases;
using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// A drop cannot push itself: its surface tension and its inner stresses add up to nothing. On a mesh they leave a
/// small rest N, which only the gas resists. In the time that a viscous drop needs to get round, N would carry it away.
/// So
///   N = Σ_cells force − Σ_outer faces (the gas's stress) − (ρ_l − ρ_g) g V
/// is taken off each drop that touches no boundary but mirrors, evenly over its liquid. Its torque is left.
/// </summary>
internal sealed class FreeDrops(
    Subdomain domain, Boundaries boundaries, PhaseField phase, Mixture mixture, SparseSlots<double> jump,
    Potentials potentials)
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>Below this ratio of the viscosities the gas itself holds a drop in place.</summary>
    private const double LeastRatio = 100;

    /// <summary>
    /// For each drop: its volume, its faces on walls and openings, and its mirrors' Σ n nᵀ, row by row.
    /// </summary>
    private const int Facts = 11;

    private readonly Regions drops = new(domain);
    private readonly FlatList<double> facts = new();
    private readonly FlatList<double> rests = new();
    private readonly FlatList<(int Cell, int Drop)> cells = new();
    private readonly FlatList<(int Cell, int Drop, int Slot)> outerFaces = new();
    private bool isAnyFree;

    /// <summary>Collective. Finds the drops that are free.</summary>
    public void Update()
    {
        if (mixture.Fluids.Liquid.Viscosity < LeastRatio * mixture.Fluids.Gas.Viscosity) return;
        drops.Clear();
        for (int cell = 0; cell < domain.OwnedCount; cell++)
        {
            if (phase.Rounded(cell) > 0) drops.Add(cell);
        }

        drops.Connect();
        GatherFacts();
        isAnyFree = false;
        for (int drop = 0; drop < drops.Count; drop++) isAnyFree |= IsFree(drop);
        cells.Clear();
        outerFaces.Clear();
        for (int cell = 0; isAnyFree && cell < domain.OwnedCount; cell++)
        {
            if (drops.Of(cell) is not (>= 0 and int drop) || !IsFree(drop)) continue;
            cells.Add((cell, drop));
            foreach (int slot in domain.SlotsOf(cell))
            {
                if (domain.IsInternal(slot) && phase.Rounded(domain.Layout.Neighbours[slot]) == 0)
                    outerFaces.Add((cell, drop, slot));
            }
        }
    }

    /// <summary>
    /// Collective. Takes N off the force of stress, pressure and surface tension. Halos must be current.
    /// </summary>
    public void Balance(VectorField force, VectorField velocity, double[] pressure)
    {
        if (!isAnyFree) return;
        rests.Resize(3 * drops.Count);
        rests.Span.Clear();
        foreach ((int cell, int drop) in cells) AddToRest(drop, force[cell] - LiquidIn(cell) * potentials.Buoyancy);
        foreach ((int cell, int drop, int slot) in outerFaces)
            AddToRest(drop, -GasForce(cell, slot, velocity, pressure));
        domain.Communicator.Sum(rests.Span);
        int latest = -1;
        Vector3D perVolume = default;
        foreach ((int cell, int drop) in cells)
        {
            if (drop != latest) (latest, perVolume) = (drop, AlongMirrors(drop) / facts[Facts * drop]);
            force.Add(cell, -LiquidIn(cell) * perVolume);
        }
    }

    private bool IsFree(int drop) => facts[Facts * drop + 1] == 0;

    private double LiquidIn(int cell) => phase.Rounded(cell) * domain.Volumes[cell];

    private void AddToRest(int drop, Vector3D force)
    {
        for (int axis = 0; axis < 3; axis++) rests[3 * drop + axis] += force[axis];
    }

    private Vector3D GasForce(int cell, int slot, VectorField velocity, double[] pressure)
    {
        int other = domain.Layout.Neighbours[slot];
        ref readonly MetricRow face = ref domain.Metrics[slot / Lanes];
        double near = face.Near.At(slot) * mixture.Inertia[cell];
        double far = face.Far.At(slot) * mixture.Inertia[other];
        double onFace = pressure[other] + far / (near + far) * (pressure[cell] - pressure[other] + jump[slot]);
        return mixture.ViscousCoupling[slot] * (velocity[other] - velocity[cell])
            - onFace * domain.Metrics.AreaOf(slot);
    }

    /// <summary>The part of a drop's N that its mirrors do not bear.</summary>
    private Vector3D AlongMirrors(int drop)
    {
        var rest = new Vector3D(rests[3 * drop], rests[3 * drop + 1], rests[3 * drop + 2]);
        if (domain.Mesh.Space == Space.Axisymmetric) rest = rest with { X = 0 };

        // The rows of Σ n nᵀ span the normals. Each is made square to those before it.
        Span<Vector3D> normals = stackalloc Vector3D[3];
        for (int row = 0; row < 3; row++)
        {
            int at = Facts * drop + 2 + 3 * row;
            Vector3D normal =
                new Vector3D(facts[at], facts[at + 1], facts[at + 2]).Tangential(normals[0]).Tangential(normals[1]);
            normals[row] = normal.Length > 1e-3 ? normal.Normalized() : default;
            rest = rest.Tangential(normals[row]);
        }

        return rest;
    }

    private void GatherFacts()
    {
        facts.Resize(Facts * drops.Count);
        facts.Span.Clear();
        for (int cell = 0; cell < domain.OwnedCount; cell++)
        {
            if (drops.Of(cell) is >= 0 and int drop) facts[Facts * drop] += LiquidIn(cell);
        }

        foreach (ref readonly BoundaryFace face in domain.Metrics.BoundaryFaces.AsSpan())
        {
            if (drops.Of(face.Cell) is not (>= 0 and int drop)) continue;
            if (boundaries.Patches[face.Patch].Condition is not Symmetry) facts[Facts * drop + 1]++;
            for (int entry = 0; entry < 9; entry++)
                facts[Facts * drop + 2 + entry] += face.Normal[entry / 3] * face.Normal[entry % 3];
        }

        domain.Communicator.Sum(facts.Span);
    }
}
