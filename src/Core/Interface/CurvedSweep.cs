using HpcVof.Collections;
using HpcVof.Geometry;
using HpcVof.Meshes;

namespace HpcVof.Interface;

/// <summary>
/// The wet part of a face while a curved surface sweeps over it. A plane in its place would leave wrinkles of the
/// height κh²/8 behind each cell that it passes, whose curvature is as large as κ itself on any mesh.
/// Between the moments at which the surface passes two corners, two Gauss points integrate over time.
/// </summary>
internal sealed class CurvedSweep(Mesh mesh)
{
    /// <summary>Over so short a way, in cell sizes, the middle of the step stands for all of it.</summary>
    private const double ShortWay = 0.01;

    private readonly QuadricClipper clipper = new();
    private readonly FlatList<Vector3D> corners = new();
    private readonly FlatList<Vector3D> moved = new();
    private readonly FlatList<double> stops = new();
    private Quadric surface;
    private Vector3D way;

    /// <summary>Takes a facet's surface, which moves by <paramref name="displacement"/> in the step.</summary>
    public void Load(in Facet facet, Vector3D displacement)
    {
        surface = facet.Surface;
        surface.A0 += facet.Offset;
        way = surface.LocalDirection(displacement) / surface.Size;
        clipper.Load(surface, keptSide: 1, withHeight: false);
    }

    /// <summary>
    /// The means over the step of the wet share w of a face, and of w · (wet part's centroid − face's).
    /// </summary>
    public (double Share, Vector3D Offset) Over(int face)
    {
        corners.Clear();
        stops.Clear();
        (double lowest, double highest) = (double.MaxValue, double.MinValue);
        double extent = 0;
        foreach (int point in mesh.PointsOf(face))
        {
            Vector3D corner = surface.Local(mesh.Points[point]);
            corners.Add(corner);
            double before = surface.Value(corner), after = surface.Value(corner - way);
            if (before < 0 != after < 0) stops.Add(before / (before - after));
            lowest = double.MinNative(lowest, double.MinNative(before, after));
            highest = double.MaxNative(highest, double.MaxNative(before, after));
            extent = double.MaxNative(extent, (corner - corners[0]).LengthSquared);
        }

        double sag = surface.LargestBend * extent;
        if (lowest > sag) return (0, default);
        if (highest < -sag) return (1, default);

        FacePart whole = Whole();
        if (!(whole.Area > 0)) return (0, default);
        FacePart wet = stops.Count == 0 && way.LengthSquared < ShortWay * ShortWay ? WetAt(0.5) : MeanOverTime();
        double share = wet.Area / whole.Area;
        Vector3D offset = (wet.Moment - share * whole.Moment) / whole.Area;
        return (Math.Clamp(share, 0, 1), surface.Size * surface.GlobalDirection(offset));
    }

    private FacePart MeanOverTime()
    {
        if (stops.Count > 1) stops.Span.Sort();
        stops.Add(1);
        FacePart mean = default;
        double from = 0;
        foreach (double to in stops)
        {
            double middle = 0.5 * (from + to), offset = Gauss.TwoPointOffset * (to - from);
            Add(ref mean, WetAt(middle - offset), 0.5 * (to - from));
            Add(ref mean, WetAt(middle + offset), 0.5 * (to - from));
            from = to;
        }

        return mean;
    }

    private FacePart Whole()
    {
        if (mesh.Space != Space.Solid) return Stretch(0, 1);
        FacePart whole = default;
        Vector3D normal = PolyhedronCutter.AreaOf(corners.Span).Normalized();
        for (int index = 2; index < corners.Count; index++)
        {
            double area = 0.5 * normal.Dot((corners[index - 1] - corners[0]).Cross(corners[index] - corners[0]));
            whole.Area += area;
            whole.Moment += area / 3 * (corners[0] + corners[index - 1] + corners[index]);
        }

        return whole;
    }

    /// <summary>The surface stands still, and the face moves the other way.</summary>
    private FacePart WetAt(double time)
    {
        FacePart wet = default;
        Vector3D shift = time * way;
        if (mesh.Space != Space.Solid)
        {
            foreach ((double start, double end) in QuadricClipper.KeptParts(
                surface, 1, corners[0] - shift, corners[1] - corners[0]))
                Add(ref wet, Stretch(start, end), 1);
            return wet;
        }

        moved.Clear();
        foreach (Vector3D corner in corners) moved.Add(corner - shift);
        Vector3D area = PolyhedronCutter.AreaOf(moved.Span);
        wet = PolyhedronCutter.IsFlat(moved.Span, area)
            ? clipper.Clip(moved.Span, area.Normalized())
            : ClipFan(area.Normalized());
        wet.Moment += wet.Area * shift;
        return wet;
    }

    /// <summary>
    /// A warped face is a fan of triangles, each of which counts by its shadow along the face's normal.
    /// </summary>
    private FacePart ClipFan(Vector3D normal)
    {
        Vector3D mean = default;
        foreach (Vector3D corner in moved) mean += corner / moved.Count;
        FacePart wet = default;
        for (int to = 0, from = moved.Count - 1; to < moved.Count; from = to++)
        {
            ReadOnlySpan<Vector3D> triangle = [mean, moved[from], moved[to]];
            Vector3D own = PolyhedronCutter.AreaOf(triangle).Normalized();
            Add(ref wet, clipper.Clip(triangle, own), own.Dot(normal));
        }

        return wet;
    }

    /// <summary>A stretch of an edge, weighted by its depth.</summary>
    private FacePart Stretch(double start, double end)
    {
        Vector3D line = corners[1] - corners[0], from = corners[0] + start * line, to = corners[0] + end * line;
        double near = mesh.Space.Depth(surface.Global(from)), far = mesh.Space.Depth(surface.Global(to));
        return new()
        {
            Area = (end - start) * (near + far) / 2,
            Moment = (end - start) / 6 * ((2 * near + far) * from + (near + 2 * far) * to),
        };
    }

    private static void Add(ref FacePart sum, in FacePart part, double weight)
    {
        sum.Area += weight * part.Area;
        sum.Moment += weight * part.Moment;
    }
}
