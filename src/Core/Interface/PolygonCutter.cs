using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Geometry;
using HpcVof.Meshes;

namespace HpcVof.Interface;

/// <summary>
/// Cuts planar and axisymmetric cells. In the latter, volumes, centroids and moments carry the weight 2πx.
/// </summary>
internal sealed class PolygonCutter(Subdomain domain) : CellCutter(domain)
{
    private readonly FlatList<int> slots = new();
    private readonly Space space = domain.Mesh.Space;

    public override (double Volume, double Slope) VolumeBelow(double level)
    {
        Vector3D origin = level * Normal, along = new(-Normal.Y, Normal.X);
        double volume = 0, slope = 0;
        for (int edge = 0; edge < slots.Count; edge++)
        {
            double first = Heights[2 * edge] - level;
            double second = Heights[2 * edge + 1] - level;
            if (first >= 0 && second >= 0) continue;
            Vector3D from = Corners[2 * edge] - origin, to = Corners[2 * edge + 1] - origin;
            if (first >= 0 || second >= 0)
            {
                Vector3D crossing = from + first / (first - second) * (to - from);
                (from, to) = first >= 0 ? (crossing, to) : (from, crossing);
                slope += (first >= 0 ? 1 : -1) * along.Dot(crossing) * space.Depth(Centre + origin + 0.5 * crossing);
            }

            volume += 0.5 * from.Cross(to).Z * space.Depth(Centre + origin + (from + to) / 3);
        }

        return (volume, slope);
    }

    public override Vector3D MomentBelow(double level)
    {
        Vector3D origin = level * Normal, moment = default;
        double whole = 0;
        for (int edge = 0; edge < slots.Count; edge++)
        {
            (Vector3D from, Vector3D to) = (Corners[2 * edge], Corners[2 * edge + 1]);
            double first = Heights[2 * edge] - level;
            double second = Heights[2 * edge + 1] - level;
            whole += from.Cross(to).Z;
            if (first >= 0 && second >= 0) continue;
            if (first >= 0) from += first / (first - second) * (to - from);
            else if (second >= 0) to = from + first / (first - second) * (to - from);
            moment += (from - origin).Cross(to - origin).Z / 3 * (origin + from + to);
        }

        return moment / whole;
    }

    public override void Cut(double level, ref Facet facet)
    {
        Vector3D along = new(-Normal.Y, Normal.X), origin = level * Normal;
        double length = 0, weight = 0, first = 0, second = 0;
        Rim.Clear();
        for (int edge = 0; edge < slots.Count; edge++)
        {
            (double start, double end) = (Heights[2 * edge] - level, Heights[2 * edge + 1] - level);
            if (start < 0 == end < 0) continue;
            Vector3D side = Corners[2 * edge + 1] - Corners[2 * edge];
            Vector3D crossing = Corners[2 * edge] + start / (start - end) * side;
            if (Rim.Count == 0) origin = crossing;
            Rim.Add(new(crossing, crossing, new Vector3D(side.Y, -side.X).Normalized(), slots[edge]));

            // The integrals of 1, s and s² times the linear depth, from the origin to this end of the segment.
            double s = along.Dot(crossing - origin), signed = start >= 0 ? s : -s;
            double near = space.Depth(Centre + origin);
            double far = space.Depth(Centre + crossing);
            length += signed;
            weight += signed * (near + far) / 2;
            first += signed * s * (near + 2 * far) / 6;
            second += signed * s * s * (near + 3 * far) / 12;
        }

        double mean = weight > 0 ? first / weight : 0;
        facet.Area = Math.Max(length, 0);
        facet.Centroid = Centre + origin + mean * along;
        facet.Moments = (weight > 0 ? second / weight - mean * mean : 0) * SymmetricTensor.Square(along);
    }

    protected override (double Volume, double Area) VolumeBeside(in Quadric surface, int side)
    {
        double volume = 0, area = 0;
        for (int edge = 0; edge < slots.Count; edge++)
        {
            Vector3D from = LocalCorners[2 * edge], line = LocalCorners[2 * edge + 1] - from;
            foreach ((double start, double end) in QuadricClipper.KeptParts(surface, side, from, line))
            {
                if (!(end > start)) continue;
                foreach ((double place, double share) in Gauss.ThreePoints)
                {
                    Vector3D at = from + (start + place * (end - start)) * line;
                    double weight = share * (end - start) * line.X;
                    double height = surface.HeightAbove(at);
                    volume += weight * height * space.Depth(surface.Global(at with { Z = at.Z - 0.5 * height }));
                    area -= side * weight * space.Depth(surface.Global(at with { Z = at.Z - height }));
                }
            }
        }

        return (volume, area);
    }

    protected override void LoadFaces(int cell)
    {
        slots.Clear();
        foreach (int slot in Domain.SlotsOf(cell))
        {
            CompactRow ends = Domain.Mesh.PointsOf(Domain.FaceOf(slot));
            int first = Domain.SignOf(slot) > 0 ? 0 : 1;
            Corners.Add(Domain.Mesh.Points[ends[first]] - Centre);
            Corners.Add(Domain.Mesh.Points[ends[1 - first]] - Centre);
            slots.Add(slot);
        }
    }
}
