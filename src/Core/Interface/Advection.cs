using System.Runtime.CompilerServices;
using HpcVof.Collections;
using HpcVof.Communication;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.States;
using HpcVof.Vectors;

namespace HpcVof.Interface;

/// <summary>
/// Geometric advection after isoAdvector:  V Δα = −Σ (ΔV_f − c F_f Δt),  where ΔV_f is the liquid that crosses face f
/// (<see cref="FacetSweep"/>), and c is 1 in cells more than half full, else 0. The c term keeps full cells exactly
/// full whatever the pressure solve left over, and <see cref="VolumeKeeper"/> takes back the volume that it stands for.
/// A cell that would overfill or overdrain changes what leaves through its outflow faces instead. All cells do so at
/// once, from old values, so the partition does not matter. The Courant number must stay below one.
/// </summary>
internal sealed class Advection(
    Subdomain domain, Boundaries boundaries, PhaseField phase, VelocityField velocity, InterfaceState state,
    double? lightness)
    : IUndoable
{
    private const int MostSweeps = 20;
    private const double RoundOff = 1e-12;

    /// <summary>
    /// A surface that leaves less than this share of its step's change behind has left the cell. The rest goes with it,
    /// or it would stay as a film of no thickness but of full weight in the fits. What no face has room for is handed
    /// back to its body.
    /// </summary>
    private const double LeastRest = 0.01;

    private readonly FacetSweep facetSweep = new(domain, phase, velocity, lightness);
    private readonly Scraps scraps = new(domain, phase, state);

    /// <summary>For each of the changes, the liquid that scraps and levelling bring.</summary>
    private readonly FlatList<double> gathered = new(3 * domain.SurfaceCapacity);

    /// <summary>ΔV along the flux, for the faces whose upwind cell is mixed.</summary>
    private readonly SparseValues<double> swept = new(domain.Mesh.FaceCount);

    private readonly double[] wire = new double[domain.CoupledSlots.Length];
    private readonly QuietHalo<double> wireHalo = new(domain.CoupledHalo);
    private double step;

    /// <summary>The cells that the last call could change, with their α before and after.</summary>
    public FlatList<Change> Changes { get; } = new(3 * domain.SurfaceCapacity);

    /// <summary>The liquid share of what crossed each slot, less the new α of the slot's cell.</summary>
    public SparseSlots<float> CarriedExcess { get; } = new(domain.Layout);

    public VolumeKeeper Keeper { get; } = new(domain, phase);

    /// <summary>
    /// Moves α by one step, and returns how far outside [0, 1] the sweeps had to leave it,
    /// with the worst cell on this rank.
    /// </summary>
    /// <param name="levelled">The liquid that each cell of the band gains besides; empty for none.</param>
    public (double Overshoot, int Cell) Advance(double timeStep, ReadOnlySpan<double> levelled)
    {
        step = timeStep;
        swept.Clear();
        Changes.Clear();
        foreach (int cell in phase.Band) Changes.Add(new(cell, phase.Alpha[cell], 0));
        foreach (ref readonly Facet facet in state.Facets.Owned)
        {
            if (phase.IsMixed(facet.Cell)) facetSweep.Sweep(facet, step, swept);
        }

        Gather(levelled);

        Span<double> worst = [0];
        for (int sweep = 0; ; sweep++)
        {
            ShareSwept();
            (worst[0], int cell) = Balance(countsRests: sweep == 0);
            double own = worst[0];
            domain.Communicator.Max(worst);
            if (worst[0] <= RoundOff || sweep == MostSweeps)
            {
                Commit();
                return (worst[0], own == worst[0] ? cell : -1);
            }

            foreach (ref readonly Change change in Changes.Span) Bound(change, takesRests: sweep == 0);
        }
    }

    public void Mark() => Changes.Clear();

    public void TakeBack()
    {
        foreach ((int cell, double before, _) in Changes) phase.Alpha[cell] = before;
    }

    private void Gather(ReadOnlySpan<double> levelled)
    {
        bool isAny = false;
        foreach (ref readonly Facet facet in state.Facets.All) isAny |= facet.Homing != default;
        gathered.Clear();
        foreach (int cell in phase.Band) gathered.Add(isAny ? scraps.Gain(cell) : 0);
        for (int index = 0; index < levelled.Length; index++) gathered[index] += levelled[index];
    }

    private void ShareSwept()
    {
        int[] slots = domain.CoupledSlots;
        for (int index = 0; index < slots.Length; index++) wire[index] = swept[domain.FaceOf(slots[index])];
        wireHalo.Update(wire);
        for (int index = 0; index < slots.Length; index++)
        {
            if (velocity.Flux[slots[index]] < 0) swept[domain.FaceOf(slots[index])] = wire[index];
        }
    }

    /// <summary>The liquid volume that leaves through a slot; negative where it enters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double LiquidOut(int cell, int slot, double volume)
    {
        int face = domain.FaceOf(slot);
        if (volume < 0)
        {
            if (face >= domain.Mesh.InternalFaceCount) return volume * boundaries.Outside(boundaries[face]);
            cell = domain.Layout.Neighbours[slot];
        }

        return phase.IsMixed(cell) && volume != 0 ? Math.CopySign(swept[face], volume) : volume * phase.Rounded(cell);
    }

    private (double Overshoot, int Cell) Balance(bool countsRests)
    {
        double worst = 0;
        int worstCell = 0;
        float[] flux = velocity.Flux;
        for (int index = 0; index < Changes.Count; index++)
        {
            ref Change change = ref Changes[index];
            double fullness = change.Before > 0.5 ? 1 : 0, gain = gathered[index];
            foreach (int slot in domain.SlotsOf(change.Cell))
            {
                double volume = step * flux[slot];
                gain += fullness * volume - LiquidOut(change.Cell, slot, volume);
            }

            change.After = change.Before + gain / domain.Volumes[change.Cell];
            double overshoot = double.IsNaN(gain)
                ? double.PositiveInfinity
                : double.MaxNative(change.After - 1, -change.After);
            if (countsRests && IsRest(change)) overshoot = -overshoot;
            if (overshoot > worst) (worst, worstCell) = (overshoot, change.Cell);
        }

        return (worst, worstCell);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsRest(in Change change)
    {
        double rest = change.After > change.Before ? 1 - change.After : change.After;
        return rest > 0 && rest < LeastRest * Math.Abs(change.After - change.Before) && phase.IsMixed(change.Cell);
    }

    /// <summary>
    /// A cell that sent out more of a phase than it had sends less of it through each face, in proportion.
    /// </summary>
    private void Bound(in Change change, bool takesRests)
    {
        int cell = change.Cell;
        double alpha = change.After;
        bool isBounded = alpha >= -RoundOff && alpha <= 1 + RoundOff;
        if (!phase.IsMixed(cell) || (isBounded && !(takesRests && IsRest(change)))) return;
        double fullness = alpha > 0.5 ? 1 : 0, sent = 0;
        foreach (int slot in domain.SlotsOf(cell))
        {
            if (velocity.Flux[slot] > 0) sent += fullness * step * velocity.Flux[slot] - swept[domain.FaceOf(slot)];
        }

        if (sent == 0) return;
        double share = Math.Clamp((alpha - fullness) * domain.Volumes[cell] / sent, -2 * LeastRest, 1);
        foreach (int slot in domain.SlotsOf(cell))
        {
            int face = domain.FaceOf(slot);
            double liquid = swept[face], volume = step * velocity.Flux[slot];
            if (volume > 0) swept[face] = Math.Clamp(liquid + share * (fullness * volume - liquid), 0, volume);
        }
    }

    private void Commit()
    {
        foreach (ref Change change in Changes)
            change.After = IsRest(change) ? Math.Round(change.After) : Math.Clamp(change.After, 0, 1);
        Keeper.Begin(Changes.Span);
        foreach (BoundaryPatch patch in boundaries.Passages)
        {
            foreach (ref readonly BoundaryFace face in patch.Faces)
                Keeper.Release(face.Cell, LiquidOut(face.Cell, face.Slot, step * velocity.Flux[face.Slot]));
        }

        Keeper.Keep(Changes.Span, state.Facets);
        CarriedExcess.Clear();
        foreach (ref Change change in Changes)
        {
            foreach (int slot in domain.SlotsOf(change.Cell))
            {
                double volume = step * velocity.Flux[slot];
                if (volume != 0)
                    CarriedExcess.Set(
                        change.Cell, slot, (float)(LiquidOut(change.Cell, slot, volume) / volume - change.After));
            }
        }

        foreach ((int cell, _, double after) in Changes) phase.Alpha[cell] = after;
        phase.Refresh();
    }
}
