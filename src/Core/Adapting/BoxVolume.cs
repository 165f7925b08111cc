using HpcVof.Collections;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Meshes;

namespace HpcVof.Adapting;

/// <summary>
/// The share of a box that lies below a quadric. Each column along the axis nearest to the normal is cut exactly. The
/// columns are summed by Gauss's rule between the places where the surface leaves through an edge of the box, so the
/// rule meets no kink. It is exact for planes. The surface must not turn parallel to the columns within the box.
/// </summary>
internal sealed class BoxVolume(Space space)
{
    /// <summary>The edges of the box in the quadric's frame: along the columns first.</summary>
    private readonly Vector3D[] edges = new Vector3D[3];

    /// <summary>How much x grows along each.</summary>
    private readonly double[] radialGrowth = new double[3];

    private readonly FlatList<double>[] breaks = [new(), new(), new()];
    private Quadric surface;

    public double ShareBelow(in Quadric quadric, (Vector3D Min, Vector3D Max) box)
    {
        surface = quadric;
        int dimensions = space == Space.Solid ? 3 : 2;
        Vector3D normal = quadric.NormalAt(0.5 * (box.Min + box.Max));
        int upright = Axes.Longest(Vector3D.Max(normal, -normal));
        for (int order = 0; order < dimensions; order++)
        {
            int axis = (upright + order) % dimensions;
            Vector3D edge = (box.Max - box.Min)[axis] * Axes.Unit(axis);
            edges[order] = quadric.LocalDirection(edge) / quadric.Size;
            radialGrowth[order] = edge.X;
        }

        return Integrate(dimensions - 1, quadric.Local(box.Min), box.Min.X) / space.Depth(0.5 * (box.Min + box.Max));
    }

    /// <summary>Over the edges up to this one, from a corner with this x.</summary>
    private double Integrate(int edge, Vector3D corner, double x)
    {
        ReadOnlySpan<double> places = FindBreaks(edge, corner);
        double sum = 0;
        for (int piece = 1; piece < places.Length; piece++)
        {
            double from = places[piece - 1], length = places[piece] - from;
            if (edge == 0)
            {
                double middle = from + 0.5 * length;
                bool isBelow = surface.Value(corner + middle * edges[0]) < 0;
                if (isBelow) sum += length * space.Depth(new(x + middle * radialGrowth[0], 0));
                continue;
            }

            foreach ((double at, double weight) in Gauss.ThreePoints)
            {
                double along = from + at * length;
                double inner = Integrate(edge - 1, corner + along * edges[edge], x + along * radialGrowth[edge]);
                sum += weight * length * inner;
            }
        }

        return sum;
    }

    /// <summary>0, 1, and the shares of the way at which the surface crosses the lines parallel to an edge.</summary>
    private ReadOnlySpan<double> FindBreaks(int edge, Vector3D corner)
    {
        FlatList<double> places = breaks[edge];
        places.Clear();
        places.Add(0);
        places.Add(1);
        for (int line = 0; line < 1 << edge; line++)
        {
            Vector3D start = corner + (line & 1) * edges[0] + (line >> 1) * edges[1];
            double value = surface.Value(start), slope = surface.Gradient(start).Dot(edges[edge]);
            double bend = -surface.Bend(edges[edge]);
            double half = -0.5 * (slope + Math.CopySign(Math.Sqrt(slope * slope - 4 * bend * value), slope));
            if (value / half is > 0 and < 1) places.Add(value / half);
            if (half / bend is > 0 and < 1) places.Add(half / bend);
        }

        places.Span.Sort();
        return places.Span;
    }
}
