using System.Runtime.CompilerServices;
using HpcVof.Geometry;

namespace HpcVof.Meshes;

/// <summary>
/// Areas, volumes and centres. A face is the fan of triangles from the mean of its points to its edges; volumes,
/// fluxes and cuts all use that one surface, so they agree on warped faces too. Axisymmetric areas and volumes are
/// those of the whole revolution, while centres stay those of the plane figure.
/// </summary>
internal static class MeshGeometry
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>The apex of a face's fan.</summary>
    public static Vector3D FaceMean(this Mesh mesh, int face) => MeanOf(mesh.Points, mesh.PointsOf(face));

    /// <summary>
    /// The centroid, and the area vector from owner to neighbour; in 2D its length is that of the edge.
    /// </summary>
    public static (Vector3D Centre, Vector3D Area) FaceShape(this Mesh mesh, int face)
    {
        CompactRow points = mesh.PointsOf(face);
        Vector3D mean = MeanOf(mesh.Points, points);
        if (mesh.Space != Space.Solid)
        {
            Vector3D along = mesh.Points[points[1]] - mesh.Points[points[0]];
            return (mean, new(along.Y, -along.X));
        }

        // The centroid weighs each triangle by its area along the normal, which is signed on concave faces.
        Vector3D area = default, momentX = default, momentY = default, momentZ = default;
        Vector3D from = mesh.Points[points[^1]] - mean;
        foreach (int point in points)
        {
            Vector3D to = mesh.Points[point] - mean, twice = from.Cross(to), sum = from + to;
            area += twice;
            momentX += twice.X * sum;
            momentY += twice.Y * sum;
            momentZ += twice.Z * sum;
            from = to;
        }

        double squared = area.LengthSquared;
        Vector3D offset = squared > 0
            ? (area.X * momentX + area.Y * momentY + area.Z * momentZ) / (3 * squared)
            : default;
        return (mean + offset, 0.5 * area);
    }

    /// <summary>What turns a length or an area of the plane figure at this place into an area or a volume.</summary>
    public static double Depth(this Space space, Vector3D point) =>
        space == Space.Axisymmetric ? 2 * Math.PI * point.X : 1;

    /// <summary>
    /// The centroid and volume of every cell. Faces may also refer to cells past the last, which are left out.
    /// </summary>
    public static (Vector3D[] Centres, double[] Volumes) CellShapes(this Mesh mesh)
    {
        var apexes = new Vector3D[mesh.CellCount];
        for (int face = 0; face < mesh.FaceCount; face++)
        {
            Vector3D point = mesh.Points[mesh.PointsOf(face)[0]];
            if (mesh.Owner[face] < mesh.CellCount) apexes[mesh.Owner[face]] = point;
            if (face < mesh.InternalFaceCount && mesh.Neighbour[face] < mesh.CellCount)
                apexes[mesh.Neighbour[face]] = point;
        }

        var centres = new Vector3D[mesh.CellCount];
        var volumes = new double[mesh.CellCount];
        for (int face = 0; face < mesh.FaceCount; face++)
        {
            CompactRow points = mesh.PointsOf(face);
            Vector3D mean = MeanOf(mesh.Points, points);
            AddCone(points, mean, mesh.Owner[face], 1);
            if (face < mesh.InternalFaceCount) AddCone(points, mean, mesh.Neighbour[face], -1);
        }

        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            centres[cell] = apexes[cell] + (volumes[cell] == 0 ? default : centres[cell] / volumes[cell]);
            volumes[cell] *= mesh.Space.Depth(centres[cell]);
        }

        return (centres, volumes);

        [MethodImpl(Inline)]
        void AddCone(CompactRow points, Vector3D mean, int cell, int sign)
        {
            if (cell >= mesh.CellCount) return;
            (double volume, Vector3D moment) = Cone(mesh.Points, points, mean, apexes[cell]);
            volumes[cell] += sign * volume;
            centres[cell] += sign * moment;
        }
    }

    /// <summary>The signed volume between a face and a point, and its first moment about that point.</summary>
    [MethodImpl(Inline)]
    public static (double Volume, Vector3D Moment) Cone(
        ReadOnlySpan<Vector3D> places, CompactRow points, Vector3D mean, Vector3D apex)
    {
        Vector3D from = places[points[^1]] - apex;
        if (points.Length == 2)
        {
            Vector3D start = places[points[0]] - apex;
            double area = 0.5 * start.Cross(from).Z;
            return (area, area / 3 * (start + from));
        }

        Vector3D middle = mean - apex, moment = default;
        double volume = 0;
        foreach (int point in points)
        {
            Vector3D to = places[point] - apex;
            double sixfold = middle.Dot(from.Cross(to));
            volume += sixfold;
            moment += sixfold * (middle + from + to);
            from = to;
        }

        return (volume / 6, moment / 24);
    }

    [MethodImpl(Inline)]
    private static Vector3D MeanOf(Vector3D[] places, CompactRow points)
    {
        Vector3D sum = default;
        foreach (int point in points) sum += places[point];
        return sum / points.Length;
    }
}
