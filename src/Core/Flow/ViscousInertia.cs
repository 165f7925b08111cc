using HpcVof.Domain;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// In a long step a force between two cells meets viscosity before it meets mass (Rhie and Chow, 1983). It moves them
/// as if their density were
///   max(ρ, Δt μ/h²),   with 1/h² the mean over the directions, Σ_faces (|S|²/S·d)/(2 · dimensions · V).
/// The two are equal about where long steps take over from short ones, so the results do not jump there.
/// That lets the pressure leak some flow past viscosity, which shows in pores a few cells wide. So a flow without an
/// interface, which has no such limit of the step to match, takes the whole sum over the faces in place of the mean.
/// Cells with <see cref="OffCentreFaces"/> keep the mean, as their pressure would wiggle with less.
/// </summary>
internal sealed class ViscousInertia
{
    private const int Lanes = SlotLayout.Lanes;

    private readonly Subdomain domain;
    private readonly OffCentreFaces offCentre;
    private readonly float[][] gathered;

    /// <summary>1/h².</summary>
    private readonly float[] stiffness;

    private double step;
    private bool hasInterface;

    public ViscousInertia(Subdomain domain, OffCentreFaces offCentre)
    {
        this.offCentre = offCentre;
        this.domain = domain;
        Cells = domain.NewField<float>();
        Coupling = new float[domain.Layout.SlotCount];
        gathered = [Cells];
        stiffness = domain.NewField<float>();
        for (int cell = 0; cell < domain.OwnedCount; cell++)
        {
            foreach (int slot in domain.SlotsOf(cell))
                stiffness[cell] += (float)(domain.Metrics.ConductanceOf(slot) / domain.Volumes[cell]);
        }

        // A boundary face counts as if a mirror image lay behind it.
        foreach (BoundaryFace face in domain.Metrics.BoundaryFaces)
            stiffness[face.Cell] += (float)(face.Area / (2 * face.Distance * domain.Volumes[face.Cell]));
        for (int cell = 0; cell < domain.OwnedCount; cell++) stiffness[cell] /= 2 * domain.Mesh.Dimensions;
        domain.FaceHalo.Update(stiffness);
    }

    public float[] Cells { get; }

    /// <summary>For each slot, |S|²/S·d over the mean of that along the line between the centres.</summary>
    public float[] Coupling { get; }

    /// <summary>That of a cell if it held such a fluid.</summary>
    public double Of(int cell, double density, double viscosity)
    {
        int directions = hasInterface || offCentre.Touch[cell] ? 1 : 2 * domain.Mesh.Dimensions;
        return double.MaxNative(density, directions * step * stiffness[cell] * viscosity);
    }

    public void Update(float[] density, float[] viscosity, double step, bool hasInterface)
    {
        this.step = step;
        this.hasInterface = hasInterface;
        for (int cell = 0; cell < Cells.Length; cell++) Cells[cell] = (float)Of(cell, density[cell], viscosity[cell]);
        SlotLayout layout = domain.Layout;
        for (int slice = 0; slice < layout.SliceCount; slice++)
        {
            Pack own = Cells.Load(slice * Lanes);
            for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
            {
                ref readonly MetricRow face = ref domain.Metrics[row];
                Pack other = Cells.Load(layout.Locate(row, gathered));
                Coupling.Store(row * Lanes, face.Conductance / (face.Near * own + face.Far * other));
            }
        }
    }
}
