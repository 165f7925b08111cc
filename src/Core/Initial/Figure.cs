using HpcVof.Geometry;
using HpcVof.Meshes;

namespace HpcVof.Initial;

/// <summary>
/// A cell or a piece of one, as a signed sum of flat polygons: its boundary in 3D, its area in 2D.
/// Since the polygons are signed, a figure may be concave, in several parts, or the difference of two others.
/// </summary>
internal sealed class Figure(Space space)
{
    /// <summary>Round-off in a coordinate, relative to its size.</summary>
    private const double RoundOff = 2e-15;

    private readonly List<Vector3D[]> polygons = [];

    public Space Space => space;

    public IReadOnlyList<Vector3D[]> Polygons => polygons;

    public bool IsEmpty => polygons.Count == 0;

    public Vector3D Min { get; private set; }

    public Vector3D Max { get; private set; }

    /// <summary>Warped faces become fans about their mean, as in <see cref="MeshGeometry"/>.</summary>
    public static Figure OfCell(Mesh mesh, int cell, ReadOnlySpan<int> faces)
    {
        var figure = new Figure(mesh.Space);
        Vector3D apex = mesh.Points[mesh.PointsOf(faces[0])[0]];
        foreach (int face in faces)
        {
            CompactRow points = mesh.PointsOf(face);
            var corners = new Vector3D[points.Length];
            for (int index = 0; index < corners.Length; index++)
                corners[index] = mesh.Points[points[mesh.Owner[face] == cell ? index : ^(index + 1)]];
            if (mesh.Space != Space.Solid)
            {
                if (corners[0] != apex && corners[1] != apex) figure.Add([apex, corners[0], corners[1]]);
            }
            else if (IsFlat(corners)) figure.Add(corners);
            else figure.AddFan(mesh.FaceMean(face), corners);
        }

        return figure;
    }

    /// <summary>Twice the area vector of a polygon.</summary>
    public static Vector3D Normal(ReadOnlySpan<Vector3D> polygon)
    {
        Vector3D sum = default;
        for (int index = 2; index < polygon.Length; index++)
            sum += (polygon[index - 1] - polygon[0]).Cross(polygon[index] - polygon[0]);
        return sum;
    }

    public double Volume()
    {
        double volume = 0;
        foreach (Vector3D[] polygon in polygons)
        {
            if (space == Space.Solid)
            {
                volume += Normal(polygon).Dot(polygon[0] - Min) / 6;
                continue;
            }

            for (int index = 2; index < polygon.Length; index++)
            {
                (Vector3D a, Vector3D b, Vector3D c) = (polygon[0], polygon[index - 1], polygon[index]);
                volume += 0.5 * (b - a).Cross(c - a).Z * space.Depth((a + b + c) / 3);
            }
        }

        return volume;
    }

    /// <summary>Adds another figure a whole number of times, which may be negative.</summary>
    public Figure Add(Figure other, int times = 1)
    {
        for (int copy = 0; copy < Math.Abs(times); copy++)
        {
            foreach (Vector3D[] polygon in other.polygons) Add(times > 0 ? polygon : [.. Enumerable.Reverse(polygon)]);
        }

        return this;
    }

    /// <summary>The part behind a plane. Corners within round-off of the plane count as on it.</summary>
    public Figure Behind(Vector3D point, Vector3D normal)
    {
        double tolerance = RoundOff * Magnitudes(normal).Dot(Vector3D.Max(Max, -Min)), lowest = 0, highest = 0;
        foreach (Vector3D[] polygon in polygons)
        {
            foreach (Vector3D corner in polygon)
                (lowest, highest) = (Math.Min(lowest, Height(corner)), Math.Max(highest, Height(corner)));
        }

        if (lowest == 0) return new(space);
        if (highest == 0) return this;

        var part = new Figure(space);
        List<(Vector3D From, Vector3D To)> rim = [];
        List<Vector3D> kept = [];
        foreach (Vector3D[] polygon in polygons)
        {
            // Starting from a corner that stays, each way out is followed by its way back in.
            int first = Array.FindIndex(polygon, corner => Height(corner) <= 0);
            kept.Clear();
            for (int step = 0; first >= 0 && step < polygon.Length; step++)
            {
                Vector3D from = polygon[(first + step) % polygon.Length];
                Vector3D to = polygon[(first + step + 1) % polygon.Length];
                bool fromStays = Height(from) <= 0;
                if (fromStays) Keep(from);
                if (fromStays == Height(to) <= 0) continue;
                Vector3D crossing = fromStays ? Crossing(from, to) : Crossing(to, from);
                if (!fromStays && crossing != kept[^1]) rim.Add((crossing, kept[^1]));
                Keep(crossing);
            }

            if (kept.Count > 2) part.Add([.. kept]);
        }

        if (space == Space.Solid) part.AddLids(rim);
        return part;

        double Height(Vector3D corner) =>
            (corner - point).Dot(normal) is var height && Math.Abs(height) > tolerance ? height : 0;

        // Always from the corner that stays, so that both polygons of an edge get the same bits.
        Vector3D Crossing(Vector3D stays, Vector3D goes) =>
            stays + Height(stays) / (Height(stays) - Height(goes)) * (goes - stays);

        void Keep(Vector3D corner)
        {
            if (kept.Count == 0 || kept[^1] != corner) kept.Add(corner);
        }
    }

    private static Vector3D Magnitudes(Vector3D vector) => Vector3D.Max(vector, -vector);

    private static bool IsFlat(Vector3D[] corners)
    {
        if (corners.Length == 3) return true;
        Vector3D area = Normal(corners), normal = area.Normalized();
        double tolerance = 1e-12 * Math.Sqrt(area.Length) + RoundOff * Magnitudes(normal).Dot(Magnitudes(corners[0]));
        return area.Length > 0
            && Array.TrueForAll(corners, corner => Math.Abs((corner - corners[0]).Dot(normal)) <= tolerance);
    }

    /// <summary>Closes a cut: joins its edges into loops.</summary>
    private void AddLids(List<(Vector3D From, Vector3D To)> rim)
    {
        while (rim.Count > 0)
        {
            List<Vector3D> loop = [];
            for (int next = rim.Count - 1; next >= 0;)
            {
                (Vector3D from, Vector3D to) = rim[next];
                rim.RemoveAt(next);
                loop.Add(from);
                next = to == loop[0] ? -1 : rim.FindLastIndex(edge => edge.From == to);
            }

            if (loop.Count > 2) Add([.. loop]);
        }
    }

    private void AddFan(Vector3D apex, Vector3D[] corners)
    {
        for (int index = 0; index < corners.Length; index++)
            Add([apex, corners[index], corners[(index + 1) % corners.Length]]);
    }

    private void Add(Vector3D[] polygon)
    {
        if (IsEmpty) Min = Max = polygon[0];
        foreach (Vector3D corner in polygon) (Min, Max) = (Vector3D.Min(Min, corner), Vector3D.Max(Max, corner));
        polygons.Add(polygon);
    }
}
