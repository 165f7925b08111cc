using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Flow;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Meshes;
using HpcVof.Parts;
using HpcVof.Vectors;

namespace HpcVof.Diagnostics;

/// <summary>
/// The force of the fluids on each wall, with n out of the fluids and t along the interface, away from the wall:
///   F = ∫ p n dA − ∫ μ (∇u + ∇uᵀ)·n dA + ∮ σ t dl.
/// A small drop's weight is the slight difference of the first term and the last, and the line's length is not known
/// that well. But the pull of all lines is, as it equals ∫ σκ n dA over the interface, which the solver has applied.
/// What the lines' sum lacks of that is shared out by their lengths, so the walls take just the momentum that the
/// fluids lose. That is not done across a mirror that the interface meets, nor while it crosses an inlet or an opening.
/// A closed domain has no level of pressure, and takes the mean on its dry walls for zero.
/// </summary>
internal sealed class WallForces(
    Subdomain domain, Boundaries boundaries, PhaseField phase, VelocityField velocity, InterfaceState state,
    NavierStokes flow, Fluids fluids, Rheology rheology, WallMeasures walls, Energies energies, Tally tally)
{
    private const int Lanes = SlotLayout.Lanes;

    private readonly double densityJump = fluids.Liquid.Density - fluids.Gas.Density;
    private readonly FaceCutter cutter = new(domain.Mesh);
    private readonly Vector3D[] forces = new Vector3D[boundaries.Walls.Length];
    private Vector3D gravity;

    public IEnumerable<(string Name, Func<double> Value)> Columns()
    {
        foreach ((int wall, BoundaryPatch patch) in boundaries.Walls.Index())
        {
            foreach (int axis in Enumerable.Range(0, domain.Mesh.Dimensions))
            {
                // The forces around a ring cancel.
                bool isRadial = axis == 0 && domain.Mesh.Space == Space.Axisymmetric;
                string name = $"force_{ColumnNames.OfPatch(boundaries.NameOf(patch))}_{"xyz"[axis]}";
                yield return (name, () => isRadial ? 0 : forces[wall][axis]);
            }
        }
    }

    public void Measure()
    {
        if (forces.Length == 0) return;
        gravity = energies.Gravity;
        for (int wall = 0; wall < forces.Length; wall++) AddStress(wall);
        foreach (ref Facet facet in state.Facets.Owned)
        {
            foreach (ref Contact contact in facet.Contacts[..facet.ContactCount]) AddPull(contact, facet.Surface);
        }

        foreach (BoundaryPatch patch in boundaries.Patches)
        {
            if (patch.Condition is not Wall) AddOtherSide(patch);
        }

        tally.Add(Total.LinePull, -SumOfJumps());
    }

    /// <summary>Once the totals are shared.</summary>
    public void Finish()
    {
        double length = 0;
        for (int wall = 0; wall < forces.Length; wall++) length += tally[tally.Of(wall, WallTotal.LineLength)];
        Vector3D lacking = length > 0 && tally[Total.Crossings] == 0 ? LackingPull() / length : default;
        bool isClosed = boundaries.Openings.Length == 0 && tally[Total.DryArea] > 0;
        double ambient = isClosed ? tally[Total.DryPressure] / tally[Total.DryArea] : 0;
        for (int wall = 0; wall < forces.Length; wall++)
        {
            forces[wall] = tally.Vector(tally.Of(wall, WallTotal.Force))
                + tally[tally.Of(wall, WallTotal.LineLength)] * lacking
                - ambient * tally.Vector(tally.Of(wall, WallTotal.Area));
        }
    }

    private void AddStress(int index)
    {
        BoundaryPatch patch = boundaries.Walls[index];
        double[] pressure = flow.Pressure;
        Vector3D force = default, ofLiquid = default, area = default;
        double dryArea = 0, dryPressure = 0;
        foreach (ref readonly BoundaryFace face in patch.Faces)
        {
            Vector3D centre = boundaries.CentreOf(face), inside = velocity.Present[face.Cell];
            Vector3D onFace = boundaries.VelocityOn(face, inside, back: velocity.Earlier.Share);
            Vector3D outward = face.Area * face.Normal;
            Vector3D strain = (inside - onFace) / face.Distance - flow.Stress.OnBoundary(face);
            force += (pressure[face.Cell] + fluids.Gas.Density * gravity.Dot(centre)) * outward
                + rheology.In(face.Cell) * (face.Area * strain + flow.WallShear.BendOn(face, velocity));
            area += outward;
            double wet = phase.Rounded(face.Cell);
            if (phase.IsMixed(face.Cell) && face.Area > 0) wet = walls.WettedArea(face) / face.Area;
            else if (wet == 0)
            {
                dryArea += face.Area;
                dryPressure += face.Area * pressure[face.Cell];
                continue;
            }

            ofLiquid += LiquidPressure(face, wet) * outward;
        }

        tally.Add(tally.Of(index, WallTotal.Force), force + ofLiquid);
        tally.Add(tally.Of(index, WallTotal.Area), area);
        tally.Add(Total.LinePull, -ofLiquid);
        tally[Total.DryArea] += dryArea;
        tally[Total.DryPressure] += dryPressure;
    }

    /// <summary>
    /// What a face's wet share adds to its mean p: the jump that the cell's pressure lacks, and the liquid's weight.
    /// </summary>
    private double LiquidPressure(in BoundaryFace face, double wet)
    {
        double head = wet * densityJump * gravity.Dot(boundaries.CentreOf(face));
        if (!phase.IsMixed(face.Cell)) return head;
        return head + (wet - phase.Alpha[face.Cell]) * flow.Potentials[face.Cell];
    }

    private void AddPull(in Contact contact, in Quadric surface)
    {
        double length = contact.Length * Math.Abs(domain.Mesh.Space.Depth(WallMeasures.PointOf(contact, surface)));
        (double sine, double cosine) = Math.SinCos(double.IsNaN(contact.Angle) ? contact.MeasuredAngle : contact.Angle);
        Vector3D pull = -fluids.SurfaceTension * length * (cosine * contact.Outward + sine * contact.WallNormal);
        int wall = boundaries.Patches[contact.Patch].WallIndex;
        tally.Add(tally.Of(wall, WallTotal.Force), pull);
        tally[tally.Of(wall, WallTotal.LineLength)] += length;
        tally.Add(Total.LinePull, -pull);
    }

    private void AddOtherSide(BoundaryPatch patch)
    {
        Vector3D ofLiquid = default;
        foreach (ref readonly BoundaryFace face in patch.Faces)
        {
            double wet = phase.Rounded(face.Cell);
            if (phase.IsInBand(face.Cell) && state.Facets.IndexOf(face.Cell) is >= 0 and int index)
            {
                ref Facet facet = ref state.Facets[index];
                if (phase.IsMixed(face.Cell)) wet = cutter.MeanWetShare(domain.FaceOf(face.Slot), facet, 0);
                if (!facet.IsWisp) NoteCrossing(patch, face, facet);
            }

            if (wet == 0 && !phase.IsMixed(face.Cell)) continue;
            ofLiquid += LiquidPressure(face, wet) * face.Area * face.Normal;
        }

        tally.Add(Total.LinePull, -ofLiquid);
    }

    private void NoteCrossing(BoundaryPatch patch, in BoundaryFace face, in Facet facet)
    {
        if (patch.Condition is Symmetry)
        {
            for (int axis = 0; axis < 3; axis++) tally.Add(Total.Mirrors + 3 * axis, face.Normal[axis] * face.Normal);
            return;
        }

        // A surface that ends on the rim does not cross.
        foreach (ref readonly Contact contact in facet.Contacts[..facet.ContactCount])
        {
            if (contact.IsHeld) return;
        }

        tally[Total.Crossings]++;
    }

    /// <summary>∫ φ∇α dV between the cells' centres. Each face has two slots.</summary>
    private Vector3D SumOfJumps()
    {
        SparseSlots<double> jump = flow.Jump;
        SlotLayout layout = domain.Layout;
        Vector512<double> x = default, y = default, z = default;
        for (int slice = 0; slice < layout.SliceCount; slice++)
        {
            if (!jump.IsUsed[slice]) continue;
            for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
            {
                ref readonly Pack3 area = ref domain.Metrics[row].Area;
                Vector512<double> lower = jump.Load(row);
                Vector512<double> upper = jump.Load(row, Lanes / 2);
                x += lower * Vector512.WidenLower(area.X) + upper * Vector512.WidenUpper(area.X);
                y += lower * Vector512.WidenLower(area.Y) + upper * Vector512.WidenUpper(area.Y);
                z += lower * Vector512.WidenLower(area.Z) + upper * Vector512.WidenUpper(area.Z);
            }
        }

        // Lane by lane, so that every processor adds in the same order.
        Vector3D sum = default;
        for (int lane = 0; lane < Lanes / 2; lane++) sum += new Vector3D(x[lane], y[lane], z[lane]);
        return 0.5 * sum;
    }

    /// <summary>The force φ∇α holds the liquid's buoyancy too, which is no part of the pull.</summary>
    private Vector3D LackingPull()
    {
        Vector3D lacking = tally.Vector(Total.LinePull) + densityJump * tally[Total.LiquidVolume] * gravity;
        PeriodSet acrossMirrors = default;
        for (int axis = 0; axis < 3; axis++) acrossMirrors.Add(tally.Vector(Total.Mirrors + 3 * axis), least: 1e-3);
        return lacking - acrossMirrors.Along(lacking);
    }
}
