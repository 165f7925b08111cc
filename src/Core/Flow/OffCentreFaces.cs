using System.Runtime.CompilerServices;
using HpcVof.Domain;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// Between triangles, tetrahedra, prisms or pyramids, the mean of two cells' velocities holds at a point that misses
/// the middle of their face by k. A viscous fluid would have to weave through such cells to stay free of divergence,
/// and would seem up to an eighth thicker on any mesh. So the flux gets the term
///   w S·∇u·k,   with w = min(1, 10 νΔt/h²),
/// from the last step's gradients. The term has no counterpart in the pressure's force, so it can feed a wiggle from
/// cell to cell. Hence w, which lets it in only as far as viscosity damps that. It is left out at the interface.
/// </summary>
internal sealed class OffCentreFaces
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>The longest k, over the centres' distance across the face. With more, slivers are unstable.</summary>
    private const double LongestMiss = 0.4;

    /// <summary>The factor in w. Gmsh's tetrahedra are stable with five times as much.</summary>
    private const float Damping = 10;

    private readonly Subdomain domain;

    /// <summary>k for each row; empty on a rank without such faces.</summary>
    private readonly Pack3[] misses = [];

    /// <summary>Collective.</summary>
    public OffCentreFaces(Subdomain domain)
    {
        this.domain = domain;
        bool[] isPointed = domain.NewField<bool>();
        for (int cell = 0; cell < domain.OwnedCount; cell++) isPointed[cell] = domain.IsPointed(cell);
        domain.FaceHalo.Update(isPointed);
        Touch = domain.NewField<bool>();
        for (int cell = 0; cell < domain.OwnedCount; cell++)
        {
            if (!isPointed[cell]) continue;
            foreach (int slot in domain.SlotsOf(cell))
            {
                if (!domain.IsInternal(slot) || !isPointed[domain.Layout.Neighbours[slot]]) continue;
                if (misses.Length == 0) misses = new Pack3[domain.Layout.SlotCount / Lanes];
                Measure(cell, slot);
                Touch[cell] = true;
            }
        }

        domain.FaceHalo.Update(Touch);
        Flux = new float[misses.Length * Lanes];
    }

    /// <summary>For each cell, whether it has such a face.</summary>
    public bool[] Touch { get; }

    /// <summary>The term for each slot of the skewed slices; empty on a rank without such faces.</summary>
    public float[] Flux { get; }

    /// <param name="own">The densities in the row's cells, and <paramref name="other"/> those behind its faces.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetFlux(int row, in FaceGradient gradient, Pack own, Pack other, float step)
    {
        if (misses.Length == 0) return;
        ref readonly MetricRow face = ref domain.Metrics[row];
        Pack diffusion = step * gradient.Viscosity / own * (face.Conductance * face.InversePrism);
        Pack share = Vector512.MinNative(Damping * diffusion, Pack.One) & Vector512.Equals(own, other);
        Flux.Store(row * Lanes, share * face.Area.Dot(gradient.Along(misses[row])));
    }

    private void Measure(int cell, int slot)
    {
        ref readonly MetricRow face = ref domain.Metrics[slot / Lanes];
        Vector3D own = domain.Centres[cell], other = domain.Centres[domain.Layout.Neighbours[slot]];
        (Vector3D middle, Vector3D area) = domain.Mesh.FaceShape(domain.FaceOf(slot));
        Vector3D miss = face.Near.At(slot) * (middle - own) + face.Far.At(slot) * (middle - other);
        double longest = LongestMiss * Math.Abs((other - own).Dot(area.Normalized()));
        if (miss.Length > longest) miss = longest / miss.Length * miss;
        ref Pack3 row = ref misses[slot / Lanes];
        row.X.Lane(slot % Lanes) = (float)miss.X;
        row.Y.Lane(slot % Lanes) = (float)miss.Y;
        row.Z.Lane(slot % Lanes) = (float)miss.Z;
    }
}
