using System.Runtime.CompilerServices;
using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Geometry;
using HpcVof.Interface;
using Row = System.Runtime.Intrinsics.Vector512<double>;

namespace HpcVof.Reconstruction;

/// <summary>
/// Fits a <see cref="Quadric"/> to the facets around one, by weighted least squares (after Jibben et al., 2019):
///   each facet j asks that the mean of f over its lifted polygon be zero,   weight  A_j²/(A_j + A₀) · max(n_j·n,
///     0) · W;
///   each contact asks that ∇f·(w sin θ + e cos θ) = 0 where it meets the wall,  weight  length · W;
/// with W(q) = (1 − q)⁴(1 + 4q) of the distance over the stencil's reach. Across a crease a facet
/// keeps some weight whichever way it faces, or two drops that touch would each see a sphere of their own.
/// Radii below about two cells are not resolved.
/// </summary>
internal sealed class SurfaceFit(Subdomain domain, InterfaceState state)
{
    /// <summary>A₀, as a share of the cell's section. A sliver's height says little about the surface.</summary>
    private const double SliverArea = 0.2;

    /// <summary>The weight of a facet that faces the other way, across a crease.</summary>
    private const double CreaseWeight = 0.3;

    /// <summary>
    /// Two sides nearer than this, in cell sizes, close a crease. From twice that on they bound a film or a gap, and
    /// are not fitted as one surface.
    /// </summary>
    private const double CreaseGap = 0.6;

    /// <summary>How many cell sizes a contact may slide to meet the surface.</summary>
    private const double SlideLimit = 0.5;

    /// <summary>
    /// The reach over the stencil's root-mean-square radius: 2.5 cells on hexahedra and on quadrilaterals.
    /// </summary>
    private readonly double reachFactor = domain.Mesh.Dimensions == 3 ? 1.74 : 2.04;
    private readonly bool isSolid = domain.Mesh.Dimensions == 3;
    private readonly FlatList<WallRow> wallRows = new();

    /// <param name="isWide">Takes two rings, for a stencil that is one-sided and has no angle to lean on.</param>
    /// <param name="narrowing">From 0 to 1: how far a wide fit's reach shrinks back to that of one ring.</param>
    public Quadric Fit(int index, bool isWide, bool imposeAngles, double narrowing = 0)
    {
        FacetSet facets = state.Facets;
        ref readonly StencilShape shape = ref domain.Stencils.ShapeOf(facets[index].Cell);
        var surface = new Quadric(facets[index], shape.Size);
        double inverseSize = 1 / shape.Size, inverseArea = isSolid ? inverseSize * inverseSize : inverseSize;
        double inverseReach = shape.Size / ((isWide ? 2 - narrowing : 1) * reachFactor * Math.Sqrt(shape.Spread.Trace));
        NormalEquations equations = default;
        wallRows.Clear();
        foreach (int neighbour in isWide ? state.WideNeighboursOf(index) : state.NeighboursOf(index))
        {
            ref readonly Facet other = ref facets[neighbour];
            double alignment = other.Normal.Dot(surface.AxisZ);
            if (alignment < CreaseWeight) alignment = Math.Max(alignment, CreaseWeight * Closeness(other, surface));
            if (alignment <= 0) continue;
            if (imposeAngles && other.ContactCount > 0) AddContacts(other, surface, inverseReach);
            Vector3D at =
                inverseSize * surface.LocalDirection(other.Centroid + other.Lift * other.Normal - surface.Origin);
            double squared = at.LengthSquared, area = other.CurvedArea * inverseArea;
            double weight = area * area / (area + SliverArea * other.Section * inverseArea) * alignment
                * Kernel(Math.Sqrt(squared) * inverseReach);
            double round = squared + other.Moments.Trace * inverseSize * inverseSize, saddle = 0, twist = 0;
            if (isSolid)
            {
                Vector3D alongX = other.Moments * surface.AxisX;
                saddle = at.X * at.X - at.Y * at.Y
                    + (surface.AxisX.Dot(alongX) - surface.AxisY.Dot(other.Moments * surface.AxisY)) * inverseArea;
                twist = at.X * at.Y + surface.AxisY.Dot(alongX) * inverseArea;
            }

            equations.Add(weight, 1, at.X, at.Y, round, saddle, twist, at.Z);
        }

        if (wallRows.Count == 0) equations.Solve(ref surface);
        else SolveWithWalls(equations, ref surface);
        return surface;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Kernel(double q)
    {
        double rest = double.MaxNative(1 - q, 0);
        return rest * rest * rest * rest * (1 + 4 * q);
    }

    /// <summary>Where a surface meets the wall, in its frame, from a contact's point and outward direction.</summary>
    public static Vector3D Meeting(in Quadric surface, Vector3D point, Vector3D outward) =>
        surface.Slide(point, outward, SlideLimit);

    /// <summary>A tangent has no direction, so an angle a right angle off or more would pull the wrong way.</summary>
    public static double Within(double angle, double present) =>
        Math.Clamp(angle, present - Math.PI / 3, present + Math.PI / 3);

    private static double Closeness(in Facet other, in Quadric surface)
    {
        double gap = 0.5 * Math.Abs((other.Centroid - surface.Origin).Dot(other.Normal - surface.AxisZ)) / surface.Size;
        return Math.Clamp(2 - gap / CreaseGap, 0, 1);
    }

    private void AddContacts(in Facet facet, in Quadric surface, double inverseReach)
    {
        foreach (ref readonly Contact contact in facet.Contacts[..facet.ContactCount])
        {
            Vector3D at = surface.Local(contact.Point);
            double weight = contact.Length / (isSolid ? surface.Size : 1) * Kernel(at.Length * inverseReach);
            if (weight == 0 || double.IsNaN(contact.Angle)) continue;
            Vector3D wall = surface.LocalDirection(contact.WallNormal);
            Vector3D outward = surface.LocalDirection(contact.Outward);
            (double sine, double cosine) = Math.SinCos(Within(contact.Angle, contact.AngleOf(surface.AxisZ)));
            wallRows.Add(new(at, wall, outward, sine, cosine, weight, contact.IsOnEdge));
        }
    }

    /// <summary>Solves, slides each contact along the wall onto that surface, and solves again.</summary>
    private void SolveWithWalls(in NormalEquations polygons, ref Quadric surface)
    {
        for (int pass = 0; pass < 2; pass++)
        {
            NormalEquations equations = polygons;
            foreach (ref readonly WallRow row in wallRows.Span)
            {
                (Vector3D at, Vector3D outward) = (row.Point, row.Outward);
                if (pass > 0 && !row.IsOnEdge)
                {
                    at = Meeting(surface, at, outward);
                    Vector3D turned = surface.Gradient(at).Tangential(row.Wall).Normalized();
                    if (turned.Dot(outward) > 0) outward = turned;
                }

                Vector3D along = row.Sine * row.Wall + row.Cosine * outward;
                double saddle = isSolid ? 2 * (at.X * along.X - at.Y * along.Y) : 0;
                equations.Add(
                    row.Weight, 0, along.X, along.Y, 2 * at.Dot(along),
                    saddle, at.Y * along.X + at.X * along.Y, along.Z);
            }

            equations.Solve(ref surface);
        }
    }

    private readonly record struct WallRow(
        Vector3D Point, Vector3D Wall, Vector3D Outward, double Sine, double Cosine, double Weight, bool IsOnEdge);

    /// <summary>Six rows of six coefficients, each followed by its right-hand side.</summary>
    [InlineArray(6)]
    private struct NormalEquations
    {
        private Row first;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double weight, double c0, double c1, double c2, double c3, double c4, double c5, double target)
        {
            Row row = weight * Vector512.Create(c0, c1, c2, c3, c4, c5, target, 0);
            this[0] += c0 * row;
            this[1] += c1 * row;
            this[2] += c2 * row;
            this[3] += c3 * row;
            this[4] += c4 * row;
            this[5] += c5 * row;
        }

        /// <summary>
        /// Gauss-Jordan elimination. A small ridge sets to zero what the rows leave open, such as y in 2D.
        /// </summary>
        public void Solve(ref Quadric surface)
        {
            double ridge = 1e-7 * this[0][0];
            if (!(ridge > 0)) return;
            for (int pivot = 0; pivot < 6; pivot++)
            {
                Row scaled = 1 / (Entry(pivot, pivot) + (pivot > 0 ? ridge : 0)) * this[pivot];
                for (int row = 0; row < 6; row++) this[row] -= Entry(row, pivot) * scaled;
                this[pivot] = scaled;
            }

            surface.A0 = this[0][6];
            surface.A1 = this[1][6];
            surface.A2 = this[2][6];
            surface.A3 = this[3][6];
            surface.A4 = this[4][6];
            surface.A5 = this[5][6];
        }

        private double Entry(int row, int column) => Unsafe.Add(ref Unsafe.As<Row, double>(ref this[row]), column);
    }
}
