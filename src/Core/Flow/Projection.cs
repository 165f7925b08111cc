using System.Runtime.CompilerServices;
using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// The two passes around the pressure solve. With j = (φ_f Δα − Δp)/ρ_f, the flux through a face is
///   F = S·u_f + Δt [(|S|²/S·d) j + (S − d|S|²/S·d)·a_f],
/// where u_f and a_f are weighted by the mass on each side of the face. A cell's acceleration a is the least-squares
/// fit to d·a = j, and lags by a step in F. It corrects the net force on a skewed mesh, so equilibrium stays exact
/// there too. The fit's weights make it the adjoint of the interpolation. Without that, the round trip from faces to
/// cells and back can amplify, which viscous flows on tetrahedra do not survive.
/// </summary>
internal sealed class Projection
{
    private const int Lanes = SlotLayout.Lanes;

    private readonly Subdomain domain;
    private readonly Boundaries boundaries;
    private readonly InterfaceState state;
    private readonly Mixture mixture;
    private readonly InterfaceFaces faces;
    private readonly OpenPressures outside;
    private readonly HangingFaces hanging;
    private readonly float[] offCentreFlux;
    private readonly SparseSlots<double> jump;
    private readonly float[][] interpolated, interpolatedIfSkewed;

    public Projection(
        Subdomain domain, Boundaries boundaries, InterfaceState state, Mixture mixture, InterfaceFaces faces,
        SparseSlots<double> jump, OpenPressures outside, HangingFaces hanging, OffCentreFaces offCentre)
    {
        this.domain = domain;
        this.boundaries = boundaries;
        this.state = state;
        this.mixture = mixture;
        this.faces = faces;
        this.hanging = hanging;
        offCentreFlux = offCentre.Flux;
        this.jump = jump;
        this.outside = outside;
        Acceleration = new(domain.Layout);
        interpolated = [[], [], [], mixture.Density];
        interpolatedIfSkewed = [[], [], [], Acceleration.X, Acceleration.Y, Acceleration.Z, mixture.Density];
        Residual = domain.NewField<double>();
    }

    /// <summary>By pressure and interface forces.</summary>
    public VectorField Acceleration { get; }

    /// <summary>−ΣF/Δt, which the pressure's correction must remove.</summary>
    public double[] Residual { get; }

    /// <summary>
    /// Stores the fluxes without their pressure term, and the residual under a trial pressure whose halo is current.
    /// </summary>
    /// <param name="inletShare">One, or zero to leave the inlets shut.</param>
    public void Predict(VectorField velocity, double[] pressure, float[] flux, double step, double inletShare = 1)
    {
        (interpolated[0], interpolated[1], interpolated[2]) = (velocity.X, velocity.Y, velocity.Z);
        interpolated.AsSpan(..3).CopyTo(interpolatedIfSkewed);
        interpolated[^1] = interpolatedIfSkewed[^1] = mixture.Inertia;
        domain.FaceHalo.Update<float>(
            (domain.Metrics.HasSkewedFaces ? interpolatedIfSkewed : interpolated).AsSpan(..^1));
        for (int slice = 0; slice < domain.Layout.SliceCount; slice++)
            PredictSlice(slice, velocity, pressure, flux, (float)step);
        hanging.AddTo(flux, Residual, step);
        foreach (BoundaryPatch patch in boundaries.Passages)
        {
            var inlet = patch.Condition as Inlet;
            foreach (ref readonly BoundaryFace face in patch.Faces)
            {
                Vector3D through = inlet is null ? velocity[face.Cell] : inletShare * boundaries.GivenVelocity(face);
                flux[face.Slot] = (float)(face.Area * face.Normal.Dot(through));
                Residual[face.Cell] -= flux[face.Slot] / step
                    + (inlet is null ? mixture.OpenCoupling(face) * (pressure[face.Cell] - outside[face]) : 0);
            }
        }
    }

    /// <summary>Adds the pressure term to the fluxes, and the acceleration to the velocity.</summary>
    public void Correct(VectorField velocity, double[] pressure, float[] flux, double step)
    {
        for (int slice = 0; slice < domain.Layout.SliceCount; slice++)
            CorrectSlice(slice, velocity, pressure, flux, (float)step);
        foreach (BoundaryPatch patch in boundaries.Openings)
        {
            foreach (ref readonly BoundaryFace face in patch.Faces)
            {
                double drop = pressure[face.Cell] - outside[face];
                Vector3D push = drop / mixture.OpenDensity(face) * face.Gradient;
                flux[face.Slot] += (float)(step * mixture.OpenCoupling(face) * drop);
                Acceleration.Add(face.Cell, push);
                velocity.Add(face.Cell, step * push);
            }
        }

        foreach (ref Facet facet in state.Facets.Owned) Reweigh(facet, velocity, pressure, step);
    }

    /// <summary>
    /// Fits a mixed cell's acceleration anew, with the shares of its mass that it lends to each face.
    /// </summary>
    private void Reweigh(in Facet facet, VectorField velocity, double[] pressure, double step)
    {
        int cell = facet.Cell;
        SymmetricTensor lines = default;
        Vector3D sum = default, old = Acceleration[cell];
        foreach (int slot in domain.SlotsOf(cell))
        {
            if (!domain.IsInternal(slot))
            {
                ref readonly BoundaryFace side = ref boundaries[domain.FaceOf(slot)];
                double lent = faces.ShareLentBy(facet, side);
                lines += lent * side.Area * side.Distance * SymmetricTensor.Square(side.Normal);
                if (boundaries.Patches[side.Patch].Condition is Opening)
                    sum +=
                        lent * side.Area * (pressure[cell] - outside[side]) / mixture.OpenDensity(side) * side.Normal;
                continue;
            }

            ref readonly MetricRow face = ref domain.Metrics[slot / Lanes];
            int other = domain.Layout.Neighbours[slot];
            double share = face.Near.At(slot) + faces.NearMass[slot] / mixture.Inertia[cell];
            Vector3D line = domain.Centres[other] - domain.Centres[cell];
            lines += share * face.Conductance.At(slot) * SymmetricTensor.Square(line);
            sum +=
                share * mixture.PressureCoupling[slot] * (pressure[cell] - pressure[other] + jump[slot]) * line;
        }

        Vector3D acceleration = lines.Inverse() * sum;
        Acceleration.Set(cell, acceleration);
        velocity.Add(cell, step * (acceleration - old));
    }

    private void PredictSlice(int slice, in VectorField velocity, double[] pressure, float[] flux, float step)
    {
        SlotLayout layout = domain.Layout;
        int first = slice * Lanes;
        Pack3 own = velocity.Load(first);
        Pack density = mixture.Inertia.Load(first), divergence = Pack.Zero;
        bool isSkewed = domain.Metrics.IsSkewed[slice];
        int front = layout.Front(slice);
        velocity.FetchCellsAfter(front);
        mixture.Inertia.FetchCellsAfter(front);
        pressure.FetchCellsAfter(front);
        Residual.FetchCellsAfter(first);
        for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
        {
            int at = layout.Locate(row, isSkewed ? interpolatedIfSkewed : interpolated);
            ref readonly MetricRow face = ref domain.Metrics[row];
            Pack near = face.Near * density, far = face.Far * mixture.Inertia.Load(at);
            if (faces.NearMass.IsUsed[slice])
            {
                near += faces.NearMass.Load(row);
                far += faces.FarMass.Load(row);
            }

            Pack inverse = Pack.One / (near + far);
            Pack through = (near * face.Area.Dot(own) + far * face.Area.Dot(velocity.Load(at))) * inverse;
            if (isSkewed)
            {
                Pack3 missed = face.Missed();
                through +=
                    step * (near * missed.Dot(Acceleration.Load(first)) + far * missed.Dot(Acceleration.Load(at)))
                        * inverse;
                if (offCentreFlux.Length > 0) through += offCentreFlux.Load(row * Lanes);
            }

            flux.Store(row * Lanes, through);
            flux.FetchRowsAfter(row);
            mixture.PressureCoupling.FetchRowsAfter(row);
            divergence += through + step * (mixture.PressureCoupling.Load(row * Lanes) * NetJump(slice, row, pressure));
        }

        Residual.Store(first, Vector512.WidenLower(divergence) * (-1.0 / step));
        Residual.Store(first + Lanes / 2, Vector512.WidenUpper(divergence) * (-1.0 / step));
    }

    private void CorrectSlice(int slice, in VectorField velocity, double[] pressure, float[] flux, float step)
    {
        SlotLayout layout = domain.Layout;
        int first = slice * Lanes;
        Pack3 acceleration = default;
        pressure.FetchCellsAfter(layout.Front(slice));
        velocity.FetchCellsAfter(first);
        Acceleration.FetchCellsAfter(first);
        for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
        {
            ref readonly MetricRow face = ref domain.Metrics[row];
            Pack push = mixture.PressureCoupling.Load(row * Lanes) * NetJump(slice, row, pressure);
            flux.Store(row * Lanes, flux.Load(row * Lanes) + step * push);
            flux.FetchRowsAfter(row);
            mixture.PressureCoupling.FetchRowsAfter(row);
            acceleration += push / Vector512.MaxNative(face.Conductance, Vector512.Create(1e-30f)) * face.Gradient;
        }

        Acceleration.Store(first, acceleration);
        velocity.Store(first, velocity.Load(first) + Vector512.Create(step) * acceleration);
    }

    /// <summary>φ_f Δα − Δp. The two nearly cancel, so they meet in double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pack NetJump(int slice, int row, double[] pressure)
    {
        const int Half = Lanes / 2;
        int first = slice * Lanes, at = domain.Layout.Locate(row, pressure);
        Vector512<double> lower = pressure.Load(first) - pressure.Load(at);
        Vector512<double> upper = pressure.Load(first + Half) - pressure.Load(at + Half);
        if (jump.IsUsed[slice])
        {
            lower += jump.Load(row);
            upper += jump.Load(row, Half);
        }

        return Vector512.Narrow(lower, upper);
    }
}
