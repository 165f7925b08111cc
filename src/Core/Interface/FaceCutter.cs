using HpcVof.Collections;
using HpcVof.Geometry;
using HpcVof.Meshes;

namespace HpcVof.Interface;

/// <summary>
/// The wet share of a face while a plane sweeps over it: the heart of isoAdvector (Roenby, Bredmose and Jasak, 2016).
/// Between the moments at which the plane passes two corners, the wet area is quadratic in time, so two Gauss points
/// integrate it exactly.
/// </summary>
internal sealed class FaceCutter(Mesh mesh)
{
    private readonly FlatList<Vector3D> corners = new();
    private readonly FlatList<double> heights = new();
    private readonly FlatList<double> stops = new();

    /// <summary>The loaded face's first point, from which its corners count.</summary>
    private Vector3D origin;

    private Vector3D area;
    private bool isFlat;

    /// <summary>Takes a face, for any number of facets.</summary>
    public void Load(int face)
    {
        CompactRow points = mesh.PointsOf(face);
        corners.Resize(points.Length);
        heights.Resize(points.Length);
        Span<Vector3D> placed = corners.Span;
        Vector3D first = origin = mesh.Points[points[0]];
        for (int index = 0; index < placed.Length; index++) placed[index] = mesh.Points[points[index]] - first;
        if (mesh.Space != Space.Solid) return;
        area = PolyhedronCutter.AreaOf(placed);
        isFlat = PolyhedronCutter.IsFlat(placed, area);
    }

    /// <inheritdoc cref="MeanWetShare(in Facet, double)"/>
    public double MeanWetShare(int face, in Facet facet, double travel)
    {
        Load(face);
        return MeanWetShare(facet, travel);
    }

    /// <summary>
    /// The mean wet share while the facet's plane advances by <paramref name="travel"/> along its normal.
    /// </summary>
    public double MeanWetShare(in Facet facet, double travel)
    {
        ReadOnlySpan<Vector3D> placed = corners.Span;
        Span<double> levels = heights.Span;
        double lift = facet.Normal.Dot(origin - facet.Centroid);
        (double low, double high) = (double.MinNative(travel, 0), double.MaxNative(travel, 0));
        (double lowest, double highest) = (double.MaxValue, double.MinValue);
        for (int index = 0; index < placed.Length; index++)
        {
            double height = levels[index] = lift + facet.Normal.Dot(placed[index]);
            lowest = double.MinNative(lowest, height);
            highest = double.MaxNative(highest, height);
        }

        if (lowest >= high) return 0;
        if (highest <= low) return 1;
        if (mesh.Space != Space.Solid) return Sweep(placed, levels, low, high, origin);
        return Math.Clamp(isFlat ? Sweep(placed, levels, low, high, area) : SweepFan(low, high), 0, 1);
    }

    private double SweepFan(double low, double high)
    {
        Vector3D mean = default;
        foreach (Vector3D corner in corners) mean += corner / corners.Count;
        double share = 0, middle = 0;
        foreach (double height in heights) middle += height / heights.Count;
        for (int to = 0, from = corners.Count - 1; to < corners.Count; from = to++)
        {
            ReadOnlySpan<Vector3D> triangle = [mean, corners[from], corners[to]];
            Vector3D part = PolyhedronCutter.AreaOf(triangle);
            if (part != default)
                share += part.Dot(area) * Sweep(triangle, [middle, heights[from], heights[to]], low, high, part);
        }

        return share / area.LengthSquared;
    }

    /// <param name="reference">In 3D the polygon's area vector; in 2D the point from which the corners count.</param>
    private double Sweep(
        ReadOnlySpan<Vector3D> polygon, ReadOnlySpan<double> levels, double low, double high, in Vector3D reference)
    {
        if (high == low) return WetShare(polygon, levels, low, reference);
        stops.Clear();
        foreach (double level in levels)
        {
            if (level > low && level < high) stops.Add(level);
        }

        if (stops.Count > 1) stops.Span.Sort();
        stops.Add(high);
        double sum = 0, from = low;
        foreach (double to in stops)
        {
            double middle = 0.5 * (from + to), offset = (to - from) * Gauss.TwoPointOffset;
            sum += (to - from)
                * (WetShare(polygon, levels, middle - offset, reference)
                    + WetShare(polygon, levels, middle + offset, reference));
            from = to;
        }

        return 0.5 * sum / (high - low);
    }

    private double WetShare(
        ReadOnlySpan<Vector3D> polygon, ReadOnlySpan<double> levels, double level, in Vector3D reference)
    {
        if (mesh.Space == Space.Solid) return PolyhedronCutter.WetShare(polygon, levels, level, reference);
        int lower = levels[0] < levels[1] ? 0 : 1;
        if (level <= levels[lower]) return 0;
        if (level >= levels[1 - lower]) return 1;
        double wet = (level - levels[lower]) / (levels[1 - lower] - levels[lower]);
        Vector3D start = reference + polygon[lower], edge = polygon[1 - lower] - polygon[lower];
        double whole = mesh.Space.Depth(start + 0.5 * edge);
        return whole > 0 ? wet * mesh.Space.Depth(start + 0.5 * wet * edge) / whole : wet;
    }
}
