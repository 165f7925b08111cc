using HpcVof.Cases;
using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Meshes;
using HpcVof.Wetting;

namespace HpcVof.Diagnostics;

/// <summary>
/// The wetted area and the contact line, where the fitted surfaces meet the walls. Planes would bias both by about
/// 0.1%. Wisps count for nothing.
/// </summary>
internal sealed class WallMeasures(
    Subdomain domain, Boundaries boundaries, PhaseField phase, InterfaceState state, Fluids? fluids)
{
    private readonly Space space = domain.Mesh.Space;
    private readonly FlatList<(double X, double Angle)> contacts = new(domain.SurfaceCapacity);
    private readonly FlatList<Vector3D> outline = new();

    /// <summary>cos θ on each face of each patch, at the start.</summary>
    private readonly (double Mean, double Largest)[][] cosines = Array.ConvertAll(boundaries.Patches, patch =>
        Array.ConvertAll(patch.Faces.ToArray(), face => CosineOn(face, 0, domain, boundaries, fluids)));

    public void Measure(Tally tally, double step)
    {
        for (int patch = 0; patch < boundaries.Patches.Length; patch++)
        {
            if (!boundaries.IsWettable(patch)) continue;
            ReadOnlySpan<BoundaryFace> faces = boundaries.Patches[patch].Faces;
            bool changes = boundaries.AngleOn(patch) is { UsesTime: true };
            for (int face = 0; face < faces.Length; face++)
            {
                double area = WettedArea(faces[face]);
                bool isInBand = phase.IsInBand(faces[face].Cell);
                if (area == 0 && !isInBand) continue;
                (double Mean, double Largest) cosine = cosines[patch][face];
                if (changes)
                {
                    cosine = CosineOn(faces[face], boundaries.Time, domain, boundaries, fluids);
                    double before =
                        CosineOn(faces[face], Math.Max(boundaries.Time - step, 0), domain, boundaries, fluids).Mean;
                    tally[Total.WettedCosineChange] += area * (cosine.Mean - before);
                }

                if (isInBand) tally[Total.LineStrip] += faces[face].Area * cosine.Largest;
                tally[Total.WettedArea] += area;
                tally[Total.WallCellArea] += phase.Rounded(faces[face].Cell) * faces[face].Area;
                tally[Total.WettedCosine] += area * cosine.Mean;
            }
        }

        contacts.Clear();
        for (int index = 0; index < state.Facets.OwnedCount; index++)
        {
            ref Facet facet = ref state.Facets[index];
            foreach (ref Contact contact in facet.Contacts[..facet.ContactCount]) Add(contact, facet.Surface, tally);
        }
    }

    /// <summary>Once the peaks are shared: the angle at the contact of least x.</summary>
    public void MeasureFirst(Tally tally)
    {
        foreach ((double x, double angle) in contacts)
        {
            if (x != -tally[Peak.LeastLine]) continue;
            tally[Total.FirstAngle] += angle;
            tally[Total.FirstCount]++;
        }
    }

    /// <summary>
    /// With hysteresis the energy takes the mean cosine, so that a line loses some whichever way it moves.
    /// </summary>
    private static (double Mean, double Largest) CosineOn(
        in BoundaryFace face, double time, Subdomain domain, Boundaries boundaries, Fluids? fluids)
    {
        if (boundaries.AngleOn(face.Patch) is not { } wall) return default;
        Vector3D middle = domain.Mesh.FaceMean(domain.FaceOf(face.Slot));
        double advancing = Cosine(wall.Advancing), receding = Cosine(wall.Receding);
        return (0.5 * (advancing + receding), Math.Max(Math.Abs(advancing), Math.Abs(receding)));

        double Cosine(WallAngle angle)
        {
            // A program's own law may hold the line at another angle than the static one.
            double degrees = Math.Clamp(angle.At(middle, time), 0, 180);
            if (wall.Law is { } law && fluids is { SurfaceTension: > 0 })
            {
                double viscosity = Math.Max(fluids.Liquid.Viscosity, fluids.Gas.Viscosity);
                degrees = law.Angle(new(degrees, Speed: 0, viscosity, fluids.SurfaceTension, middle));
            }

            return double.CosPi(Math.Clamp(degrees, 0, 180) / 180);
        }
    }

    /// <summary>Where the fitted surface meets the wall.</summary>
    public static Vector3D PointOf(in Contact contact, in Quadric surface) =>
        surface.Global(surface.Slide(surface.Local(contact.Point), surface.LocalDirection(contact.Outward), 1));

    private void Add(in Contact contact, in Quadric surface, Tally tally)
    {
        Vector3D point = PointOf(contact, surface);
        double length = contact.Length * Math.Abs(space.Depth(point));
        double angle = double.RadiansToDegrees(contact.MeasuredAngle);
        tally[Total.LineLength] += length;
        tally[Total.LineSpeed] += length * contact.Speed;
        tally[Total.ModelSpeed] += length * contact.ModelSpeed;
        tally[Total.LineAngle] += length * angle;
        tally[Total.LineRadius] += length * (space == Space.Solid ? (point with { Z = 0 }).Length : Math.Abs(point.X));
        tally.Raise(Peak.Angle, angle);
        tally.Raise(Peak.LeastAngle, -angle);
        tally.Enclose(Peak.Line, point);
        contacts.Add((point.X, angle));
    }

    public double WettedArea(in BoundaryFace face)
    {
        int index = state.Facets.IndexOf(face.Cell);
        if (index < 0 && phase.IsInBand(face.Cell) && !boundaries.TouchesEdge[face.Cell])
            index = LargestContactBeside(face.Cell);
        double bulk = phase.Alpha[face.Cell] > 0.5 ? face.Area : 0;
        if (index < 0 || state.Facets[index].IsWisp) return bulk;

        // A pinned surface ends on its edge, wherever its fit may cut the wall.
        ref Facet facet = ref state.Facets[index];
        if (boundaries.TouchesWallEdge[face.Cell] && IsPinnedAlone(facet))
        {
            bool isWet = false;
            foreach (ref Contact contact in facet.Contacts[..facet.ContactCount])
                isWet |= contact.WallNormal.Dot(face.Normal) > PinningEdges.SharpBend;
            return double.Lerp(bulk, isWet ? face.Area : 0, facet.Attachment);
        }

        // The midpoints of the edges join the corners, to catch a line that cuts one edge twice.
        ref Quadric surface = ref state.Facets[index].Surface;
        CompactRow points = domain.Mesh.PointsOf(domain.FaceOf(face.Slot));
        outline.Clear();
        for (int to = 0, from = points.Length - 1; to < points.Length; from = to++)
        {
            if (space == Space.Solid)
                outline.Add(surface.Local(0.5 * (domain.Mesh.Points[points[from]] + domain.Mesh.Points[points[to]])));
            outline.Add(surface.Local(domain.Mesh.Points[points[to]]));
        }

        double area = space == Space.Solid
            ? WetPolygon(surface, surface.LocalDirection(face.Normal))
            : WetSegment(surface);
        return double.Lerp(bulk, Math.Clamp(area, 0, face.Area), state.Facets[index].Attachment);
    }

    private static bool IsPinnedAlone(in Facet facet)
    {
        bool isPinned = facet.ContactCount > 0;
        foreach (ref readonly Contact contact in facet.Contacts[..facet.ContactCount])
            isPinned &= contact.IsOnEdge && contact.IsHeld;
        return isPinned;
    }

    /// <summary>At a flat angle the line can reach some way into a cell that is as good as pure.</summary>
    private int LargestContactBeside(int cell)
    {
        int nearest = -1;
        double largest = 0;
        foreach (int slot in domain.SlotsOf(cell))
        {
            int index = domain.IsInternal(slot) ? state.Facets.IndexOf(domain.Layout.Neighbours[slot]) : -1;
            if (index >= 0 && state.Facets[index].ContactCount > 0 && state.Facets[index].Area > largest)
                (nearest, largest) = (index, state.Facets[index].Area);
        }

        return nearest;
    }

    private double WetSegment(in Quadric surface)
    {
        (Vector3D from, Vector3D to) = surface.Value(outline[0]) < 0
            ? (outline[0], outline[1])
            : (outline[1], outline[0]);
        if (surface.Value(from) >= 0) return 0;
        if (surface.Value(to) >= 0) to = Crossing(surface, from, to);
        return surface.Size * (to - from).Length * space.Depth(surface.Global(0.5 * (from + to)));
    }

    /// <summary>The polygon of wet corners and crossings, and a parabolic bulge on each chord.</summary>
    private double WetPolygon(in Quadric surface, Vector3D normal)
    {
        int start = 0;
        while (start < outline.Count && surface.Value(outline[start]) >= 0) start++;
        if (start == outline.Count) return 0;
        Vector3D origin = outline[start], last = origin, from = origin;
        double area = 0;
        bool wasWet = true;
        for (int count = 1; count <= outline.Count; count++)
        {
            Vector3D to = outline[(start + count) % outline.Count];
            bool isWet = surface.Value(to) < 0;
            if (isWet != wasWet)
            {
                Vector3D crossing = Crossing(surface, from, to), across = (crossing - last).Cross(normal);
                double bulge = isWet && across != default ? surface.Crossing(0.5 * (last + crossing), across) : 0;
                area += 0.5 * normal.Dot((last - origin).Cross(crossing - origin));
                if (!double.IsNaN(bulge)) area += 2.0 / 3 * Math.Clamp(bulge, -0.5, 0.5) * across.LengthSquared;
                last = crossing;
            }

            if (isWet) (area, last) = (area + 0.5 * normal.Dot((last - origin).Cross(to - origin)), to);
            from = to;
            wasWet = isWet;
        }

        return area * surface.Size * surface.Size;
    }

    /// <summary>Between a wet and a dry point.</summary>
    private static Vector3D Crossing(in Quadric surface, Vector3D from, Vector3D to)
    {
        double share = surface.Crossing(0.5 * (from + to), to - from);
        return from + (double.IsNaN(share) ? 0.5 : Math.Clamp(0.5 + share, 0, 1)) * (to - from);
    }
}
