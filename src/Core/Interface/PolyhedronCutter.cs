using System.Runtime.CompilerServices;
using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Geometry;
using HpcVof.Meshes;

namespace HpcVof.Interface;

/// <summary>
/// Cuts polyhedra. The volume below the plane is the sum of cones from a point on it to the wet part of each side.
/// A flat face is one side; a warped one is its fan of triangles.
/// </summary>
internal sealed class PolyhedronCutter(Subdomain domain) : CellCutter(domain)
{
    private readonly FlatList<Side> sides = new();
    private readonly FlatList<Vector3D> loop = new();
    private readonly QuadricClipper clipper = new();

    public override (double Volume, double Slope) VolumeBelow(double level)
    {
        ReadOnlySpan<Vector3D> corners = Corners.Span;
        ReadOnlySpan<double> heights = Heights.Span;
        double volume = 0, slope = 0;
        foreach (ref readonly Side side in sides.Span)
        {
            double share =
                WetShare(
                    corners.Slice(side.Start, side.Count), heights.Slice(side.Start, side.Count), level, side.Area);
            double tilt = side.Area.Dot(Normal);
            volume += share * (side.Reach - level * tilt);
            slope -= share * tilt;
        }

        return (volume / 3, slope);
    }

    public override Vector3D MomentBelow(double level)
    {
        Vector3D origin = level * Normal, moment = default;
        foreach (ref readonly Side side in sides.Span)
        {
            loop.Clear();
            for (int to = side.Start, from = side.Start + side.Count - 1; to < side.Start + side.Count; from = to++)
            {
                (double start, double end) = (Heights[from] - level, Heights[to] - level);
                if (start < 0 != end < 0)
                    loop.Add(Corners[from] + start / (start - end) * (Corners[to] - Corners[from]) - origin);
                if (end < 0) loop.Add(Corners[to] - origin);
            }

            for (int index = 2; index < loop.Count; index++)
            {
                double volume = loop[0].Dot(loop[index - 1].Cross(loop[index])) / 6;
                moment += volume * (origin + 0.25 * (loop[0] + loop[index - 1] + loop[index]));
            }
        }

        return moment / Domain.Volumes[Cell];
    }

    public override void Cut(double level, ref Facet facet)
    {
        Rim.Clear();
        foreach (ref readonly Side side in sides.Span) AddRim(side, level);
        Vector3D origin = Rim.Count > 0 ? Rim[0].From : level * Normal, first = default;
        SymmetricTensor second = default;
        double area = 0;
        for (int index = 1; index < Rim.Count; index++)
        {
            Vector3D from = Rim[index].From - origin, to = Rim[index].To - origin;
            double triangle = 0.5 * from.Cross(to).Dot(Normal);
            area += triangle;
            first += triangle * (from + to);
            second += triangle
                * (SymmetricTensor.Square(from) + SymmetricTensor.Square(to) + SymmetricTensor.Square(from + to));
        }

        Vector3D mean = area > 0 ? first / (3 * area) : default;
        facet.Area = Math.Max(area, 0);
        facet.Centroid = Centre + origin + mean;
        facet.Moments = area > 0 ? 1 / (12 * area) * second + -1 * SymmetricTensor.Square(mean) : default;
    }

    /// <summary>The share of a flat polygon with the given area vector that lies below a level.</summary>
    public static double WetShare(
        ReadOnlySpan<Vector3D> corners, ReadOnlySpan<double> heights, double level, in Vector3D area)
    {
        int last = corners.Length - 1, crossed = 0;
        while (crossed < last && heights[crossed] < level == heights[crossed + 1] < level) crossed++;
        if (crossed == last) return heights[0] < level ? 1 : 0;

        // Seen from a point on the waterline, the waterline itself spans no area.
        double part = (level - heights[crossed]) / (heights[crossed + 1] - heights[crossed]);
        Vector3D origin = corners[crossed] + part * (corners[crossed + 1] - corners[crossed]), twice = default;
        for (int to = 0, from = last; to <= last; from = to++)
        {
            (double start, double end) = (heights[from] - level, heights[to] - level);
            if (from == crossed || (start >= 0 && end >= 0)) continue;
            double wet = start < 0 && end < 0 ? 1 : double.MinNative(start, end) / -Math.Abs(start - end);
            twice += wet * (corners[from] - origin).Cross(corners[to] - origin);
        }

        return 0.5 * twice.Dot(area) / area.LengthSquared;
    }

    protected override (double Volume, double Area) VolumeBeside(in Quadric surface, int side)
    {
        clipper.Load(surface, side, withHeight: true);
        double volume = 0, area = 0;
        foreach (ref readonly Side face in sides.Span)
        {
            Vector3D normal = surface.LocalDirection(face.Area).Normalized();
            FacePart part = clipper.Clip(LocalCorners.Span.Slice(face.Start, face.Count), normal);
            volume += normal.Z * part.Height;
            area -= side * normal.Z * part.Area;
        }

        return (volume, area);
    }

    protected override void LoadFaces(int cell)
    {
        sides.Clear();
        Vector3D[] points = Domain.Mesh.Points;
        foreach (int slot in Domain.SlotsOf(cell))
        {
            CompactRow face = Domain.Mesh.PointsOf(Domain.FaceOf(slot));
            int start = Corners.Count, last = face.Length - 1;
            Corners.Resize(start + face.Length);
            Span<Vector3D> corners = Corners.Span[start..];
            bool isOutward = Domain.SignOf(slot) > 0;
            for (int index = 0; index <= last; index++)
                corners[index] = points[face[isOutward ? index : last - index]] - Centre;

            Vector3D area = AreaOf(corners);
            if (IsFlat(corners, area)) AddSide(start, area, slot);
            else Fan(start, slot);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3D AreaOf(ReadOnlySpan<Vector3D> corners)
    {
        if (corners.Length == 4) return 0.5 * (corners[2] - corners[0]).Cross(corners[3] - corners[1]);
        Vector3D twice = default;
        for (int index = 2; index < corners.Length; index++)
            twice += (corners[index - 1] - corners[0]).Cross(corners[index] - corners[0]);
        return 0.5 * twice;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsFlat(ReadOnlySpan<Vector3D> corners, in Vector3D area)
    {
        double warp = 0;
        for (int index = corners.Length == 3 ? 3 : 1; index < corners.Length; index++)
            warp += Math.Abs(area.Dot(corners[index] - corners[0]));
        return warp * warp <= 1e-22 * area.LengthSquared * (corners[2] - corners[0]).LengthSquared;
    }

    private void Fan(int start, int slot)
    {
        Vector3D mean = default;
        loop.Clear();
        foreach (Vector3D corner in Corners.Span[start..])
        {
            loop.Add(corner);
            mean += corner;
        }

        mean /= loop.Count;
        Corners.Resize(start);
        for (int to = 0, from = loop.Count - 1; to < loop.Count; from = to++)
        {
            Corners.Add(mean);
            Corners.Add(loop[from]);
            Corners.Add(loop[to]);
            AddSide(Corners.Count - 3, AreaOf(Corners.Span[^3..]), slot);
        }
    }

    private void AddSide(int start, in Vector3D area, int slot)
    {
        if (area.LengthSquared > 0) sides.Add(new(start, Corners.Count - start, slot, area, area.Dot(Corners[start])));
    }

    /// <summary>Joins each point where the outline dives to the one where it last surfaced.</summary>
    private void AddRim(in Side side, double level)
    {
        ReadOnlySpan<Vector3D> corners = Corners.Span.Slice(side.Start, side.Count);
        ReadOnlySpan<double> heights = Heights.Span.Slice(side.Start, side.Count);
        Vector3D pending = default;
        bool isPending = false;
        for (int to = 0, from = side.Count - 1; to < side.Count; from = to++)
        {
            (double start, double end) = (heights[from] - level, heights[to] - level);
            if (start < 0 == end < 0) continue;
            Vector3D crossing = corners[from] + start / (start - end) * (corners[to] - corners[from]);
            if (isPending)
                Rim.Add(
                    new(end < 0 ? crossing : pending, end < 0 ? pending : crossing, side.Area.Normalized(), side.Slot));
            pending = crossing;
            isPending = !isPending;
        }
    }

    /// <param name="Reach">Area·x for any point x of the side.</param>
    private readonly record struct Side(int Start, int Count, int Slot, Vector3D Area, double Reach);
}
