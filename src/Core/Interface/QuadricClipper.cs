using System.Runtime.CompilerServices;
using HpcVof.Collections;
using HpcVof.Geometry;

namespace HpcVof.Interface;

/// <summary>Integrals over the part of a face that lies on one side of a quadric, in the quadric's units.</summary>
internal struct FacePart
{
    public double Area;

    /// <summary>∫ x dA.</summary>
    public Vector3D Moment;

    /// <summary>∫ ψ dA, with ψ the height above the quadric.</summary>
    public double Height;
}

/// <summary>A quadric cuts a line twice at most, so it leaves up to two stretches of it on either side.</summary>
[InlineArray(2)]
internal struct Stretches
{
    private (double Start, double End) first;
}

/// <summary>
/// Clips a flat polygon by a <see cref="Quadric"/>. The part that is kept is a fan of triangles, plus a parabolic
/// segment for each chord along which the quadric cuts the polygon. With a chord ℓ and a bulge b, a segment has
///   the area (2/3) ℓ b   and   ∫ ψ dA = (4/15) ℓ b ψ(middle of the chord).
/// A chord that bulges much is halved first. The quadric's radius of curvature must exceed the polygon's size.
/// </summary>
internal sealed class QuadricClipper
{
    /// <summary>Up to this bulge per length, a parabola misses a circular segment's area by under 0.1%.</summary>
    private const double FlatBulge = 0.03;

    /// <summary>A half circle's chords are flat after so many halvings.</summary>
    private const int MostHalvings = 4;

    private readonly FlatList<double> values = new();
    private readonly FlatList<(Vector3D Point, bool IsExit)> crossings = new();
    private Quadric surface;
    private Vector3D normal, apex;
    private FacePart part;
    private double side;
    private bool needsHeight;

    /// <param name="keptSide">1 keeps the liquid's side, and −1 the gas's.</param>
    /// <param name="withHeight">Whether to find <see cref="FacePart.Height"/>.</param>
    public void Load(in Quadric quadric, int keptSide, bool withHeight)
    {
        surface = quadric;
        side = keptSide;
        needsHeight = withHeight;
    }

    /// <param name="corners">In the quadric's frame, counter-clockwise about the unit normal.</param>
    public FacePart Clip(ReadOnlySpan<Vector3D> corners, Vector3D unitNormal)
    {
        part = default;
        normal = unitNormal;
        if (!TryFindCrest(corners, out Vector3D crest))
        {
            AddPolygon(corners);
            return part;
        }

        // A cap may lie wholly inside the polygon. Triangles about its crest all have edges that cross it.
        for (int to = 0, from = corners.Length - 1; to < corners.Length; from = to++)
            AddPolygon([crest, corners[from], corners[to]]);
        return part;
    }

    /// <summary>The stretches of a line, as shares of it, on one side of a quadric. They may be empty.</summary>
    public static Stretches KeptParts(in Quadric surface, int side, Vector3D from, Vector3D line)
    {
        double start = side * surface.Value(from);
        (double first, double second) = Crossings(start, side * surface.Value(from + line), side * surface.Bend(line));
        if (double.IsNaN(first)) first = 1;
        if (double.IsNaN(second)) second = 1;
        Stretches kept = default;
        kept[0] = start < 0 ? (0, first) : (first, second);
        if (start < 0) kept[1] = (second, 1);
        return kept;
    }

    /// <summary>The shares of a line at which it crosses the quadric, rising; NaN where it does not.</summary>
    /// <param name="start">The quadric's value at the start of the line.</param>
    /// <param name="bend">Its <see cref="Quadric.Bend"/> along the line.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double First, double Second) Crossings(double start, double end, double bend)
    {
        bool changesSide = start < 0 != end < 0;
        double slope = end - start + bend;
        bool turnsBack = slope * bend > 0 && Math.Abs(slope) < 2 * Math.Abs(bend) && start < 0 == bend > 0;
        if (!changesSide && !turnsBack) return (double.NaN, double.NaN);

        double discriminant = slope * slope + 4 * bend * start;
        if (!changesSide && discriminant <= 0) return (double.NaN, double.NaN);
        double half = 0.5 * (slope + Math.CopySign(Math.Sqrt(double.MaxNative(discriminant, 0)), slope));
        double near = half == 0 ? 0 : -start / half;
        double far = half / bend;
        if (!changesSide) return (near, far);
        return (Math.Clamp(Math.Abs(far - 0.5) < Math.Abs(near - 0.5) ? far : near, 0, 1), double.NaN);
    }

    /// <summary>
    /// The point of the polygon's plane at which the quadric runs parallel to it, if that is close by.
    /// </summary>
    private bool TryFindCrest(ReadOnlySpan<Vector3D> corners, out Vector3D crest)
    {
        crest = 0.5 * (corners[0] + corners[corners.Length / 2]);
        double reach = 0;
        foreach (Vector3D corner in corners) reach = double.MaxNative(reach, (corner - crest).LengthSquared);
        Vector3D slope = surface.Gradient(crest).Tangential(normal);
        double most = surface.LargestBend;
        if (slope.LengthSquared > 4 * most * most * reach || Math.Abs(surface.Value(crest)) > 3 * most * reach)
            return false;

        (Vector3D first, Vector3D second) = Frame.Tangents(normal);
        double alongFirst = surface.Bend(first);
        double alongSecond = surface.Bend(second);
        double mixed = 0.5 * (surface.Bend(first + second) - alongFirst - alongSecond);
        Vector3D shift = (alongSecond * slope.Dot(first) - mixed * slope.Dot(second)) * first
            + (alongFirst * slope.Dot(second) - mixed * slope.Dot(first)) * second;
        shift /= 2 * (alongFirst * alongSecond - mixed * mixed);
        crest += shift;
        return shift.LengthSquared < reach;
    }

    private void AddPolygon(ReadOnlySpan<Vector3D> corners)
    {
        values.Clear();
        foreach (Vector3D corner in corners) values.Add(side * surface.Value(corner));
        crossings.Clear();
        bool hasApex = false;
        for (int to = 0, from = corners.Length - 1; to < corners.Length; from = to++)
        {
            Vector3D start = corners[from];
            Vector3D edge = corners[to] - start;
            bool isKept = values[from] < 0;
            (double first, double second) = Crossings(values[from], values[to], side * surface.Bend(edge));
            foreach (double share in (ReadOnlySpan<double>)[first, second])
            {
                if (double.IsNaN(share)) break;
                Vector3D crossing = corners[from] + share * edge;
                if (isKept) AddEdge(start, crossing, ref hasApex);
                crossings.Add((crossing, isKept));
                start = crossing;
                isKept = !isKept;
            }

            if (isKept) AddEdge(start, corners[to], ref hasApex);
        }

        if (crossings.Count > 0) JoinCrossings();
    }

    /// <summary>Joins each exit to the next entry if the kept part is one piece, and else to the one before.</summary>
    private void JoinCrossings()
    {
        int count = crossings.Count;
        Vector3D middle = default;
        foreach ((Vector3D point, _) in crossings) middle += point;
        int stride = count == 2 || side * surface.Value(middle / count) < 0 ? 1 : count - 1;
        for (int index = 0; index < count; index++)
        {
            if (crossings[index].IsExit) AddArc(crossings[index].Point, crossings[(index + stride) % count].Point, 0);
        }
    }

    private void AddArc(Vector3D from, Vector3D to, int halvings)
    {
        Vector3D middle = 0.5 * (from + to);
        Vector3D across = (to - from).Cross(normal);
        double bulge = surface.Crossing(middle, across);
        if (!(Math.Abs(bulge) < 1)) bulge = 0;
        if (Math.Abs(bulge) > FlatBulge && halvings < MostHalvings)
        {
            AddArc(from, middle + bulge * across, halvings + 1);
            AddArc(middle + bulge * across, to, halvings + 1);
            return;
        }

        AddTriangle(from, to);
        double box = bulge * across.LengthSquared;
        part.Area += 2.0 / 3 * box;
        part.Moment += 2.0 / 3 * box * middle;
        if (needsHeight) part.Height += 4.0 / 15 * box * surface.HeightAbove(middle);
    }

    private void AddEdge(Vector3D from, Vector3D to, ref bool hasApex)
    {
        if (hasApex) AddTriangle(from, to);
        else apex = from;
        hasApex = true;
    }

    private void AddTriangle(Vector3D from, Vector3D to)
    {
        double area = 0.5 * normal.Dot((from - apex).Cross(to - apex));
        if (area == 0) return;
        part.Area += area;
        part.Moment += area / 3 * (apex + from + to);
        if (!needsHeight) return;
        part.Height += area / 3 * (surface.HeightAbove(0.5 * (apex + from)) + surface.HeightAbove(0.5 * (from + to))
            + surface.HeightAbove(0.5 * (to + apex)));
    }
}
