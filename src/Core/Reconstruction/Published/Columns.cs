using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.Meshes;
using HpcVof.Parts;

namespace HpcVof.Reconstruction.Published;

/// <summary>
/// The height of the interface in the columns through every cuboid cell beside it: the liquid up to the first empty
/// cell, less the gas down to the first full one. Columns are longer than the halo is deep, so the sums grow by one
/// cell per round, with an exchange after each. A column that does not end within six cells each way has the height
/// NaN.
/// </summary>
internal sealed class Columns
{
    private const int LongestReach = 6;

    /// <summary>A cell this near to empty or full ends a column.</summary>
    private const double Pure = 1e-6;

    private static readonly Sums Unknown = new(double.NaN, double.NaN);

    private readonly Subdomain domain;
    private readonly PhaseField phase;
    private readonly InterfaceState state;
    private readonly ByDirection<Sums>[] sums;
    private readonly ByDirection<double>[] heights;
    private readonly bool[] isListed;
    private readonly FlatList<int> listed;
    private readonly FlatList<Cuboid> cuboids;
    private readonly int directionCount;

    public Columns(Subdomain domain, PhaseField phase, InterfaceState state)
    {
        this.domain = domain;
        this.phase = phase;
        this.state = state;
        directionCount = 2 * domain.Mesh.Dimensions;
        sums = domain.NewField<ByDirection<Sums>>();
        heights = domain.NewField<ByDirection<double>>();
        isListed = domain.NewField<bool>();
        listed = new(3 * domain.SurfaceCapacity);
        cuboids = new(3 * domain.SurfaceCapacity);
        for (int cell = 0; cell < domain.OwnedCount; cell++) Forget(cell);
    }

    /// <summary>
    /// How far from a cell's centre the interface lies, in a direction that leads from the liquid to the gas.
    /// </summary>
    public double Height(int cell, int direction) =>
        Unmapped(cell, direction) is >= 0 and int own ? heights[cell][own] : double.NaN;

    /// <summary>Collective.</summary>
    public void Update()
    {
        FindCuboids();
        for (int round = 0; round < LongestReach; round++)
        {
            domain.StencilHalo.Update(sums);
            foreach (ref Cuboid cuboid in cuboids) Extend(ref cuboid);
            foreach (ref Cuboid cuboid in cuboids) sums[cuboid.Cell] = cuboid.Sums;
        }

        foreach (ref Cuboid cuboid in cuboids)
        {
            for (int direction = 0; direction < directionCount; direction++)
                heights[cuboid.Cell][direction] = HeightIn(cuboid, direction);
        }

        domain.StencilHalo.Update(heights);
    }

    private void Forget(int cell)
    {
        isListed[cell] = false;
        sums[cell][..].Fill(Unknown);
        heights[cell][..].Fill(double.NaN);
    }

    private void FindCuboids()
    {
        foreach (int cell in listed) Forget(cell);
        listed.Clear();
        cuboids.Clear();
        foreach (ref Facet facet in state.Facets.All)
        {
            foreach (int cell in domain.Stencils[facet.Cell])
            {
                if (cell >= domain.OwnedCount || isListed[cell]) continue;
                isListed[cell] = true;
                listed.Add(cell);
                AddIfCuboid(cell);
            }
        }
    }

    private void AddIfCuboid(int cell)
    {
        Mesh mesh = domain.Mesh;
        CompactRow points = domain.Part.CellPoints[cell];
        if (points.Length != 1 << mesh.Dimensions) return;
        (Vector3D least, Vector3D most) = (mesh.Points[points[0]], mesh.Points[points[0]]);
        foreach (int point in points)
            (least, most) = (Vector3D.Min(least, mesh.Points[point]), Vector3D.Max(most, mesh.Points[point]));
        var cuboid = new Cuboid { Cell = cell, Sides = most - least };
        double depth = mesh.Dimensions == 3 ? cuboid.Sides.Z : mesh.Space.Depth(domain.Centres[cell]);
        double box = cuboid.Sides.X * cuboid.Sides.Y * depth;
        if (Math.Abs(box - domain.Volumes[cell]) > Directions.Tolerance * box) return;

        cuboid.Next[..].Fill(-1);
        foreach (int other in domain.Stencils[cell])
        {
            int direction = Directions.Of(domain.Centres[other] - domain.Centres[cell]);
            if (direction != Directions.None) cuboid.Next[direction] = other;
        }

        cuboids.Add(cuboid);
    }

    private void Extend(ref Cuboid cuboid)
    {
        double alpha = phase.Alpha[cuboid.Cell];
        for (int direction = 0; direction < directionCount; direction++)
        {
            int next = cuboid.Next[direction];
            Sums beyond = next >= 0 && Unmapped(next, direction) is >= 0 and int own ? sums[next][own] : Unknown;
            double ahead = next >= 0 ? phase.Alpha[next] : alpha, measure = Measure(cuboid, Directions.Axis(direction));
            cuboid.Sums[direction] = new(
                alpha * measure + (Math.Min(alpha, ahead) < Pure ? 0 : beyond.Liquid),
                (1 - alpha) * measure + (Math.Max(alpha, ahead) > 1 - Pure ? 0 : beyond.Gas));
        }
    }

    private double HeightIn(in Cuboid cuboid, int direction)
    {
        int axis = Directions.Axis(direction), sign = Directions.Sign(direction);

        // Both sums hold the cell itself.
        double fromMiddle = cuboid.Sums[direction].Liquid - cuboid.Sums[Directions.Opposite(direction)].Gas
            + (0.5 - phase.Alpha[cuboid.Cell]) * Measure(cuboid, axis);
        if (!IsRadial(axis)) return fromMiddle;
        double radius = domain.Centres[cuboid.Cell].X;
        return sign
            * (Math.Sqrt(radius * radius + 0.25 * cuboid.Sides.X * cuboid.Sides.X + 2 * sign * fromMiddle) - radius);
    }

    /// <summary>The cell's length along a column; along a radius, volume goes with r²/2 instead.</summary>
    private double Measure(in Cuboid cuboid, int axis) =>
        cuboid.Sides[axis] * (IsRadial(axis) ? domain.Centres[cuboid.Cell].X : 1);

    private bool IsRadial(int axis) => axis == 0 && domain.Mesh.Space == Space.Axisymmetric;

    /// <summary>A direction as the original of a halo cell sees it.</summary>
    private int Unmapped(int cell, int direction)
    {
        MeshPart part = domain.Part;
        if (cell < part.HaloStart || part.HaloMaps[cell - part.HaloStart] == MapTable.Identity) return direction;
        ref RigidMap map = ref part.Maps[part.HaloMaps[cell - part.HaloStart]];
        Vector3D row = Directions.Axis(direction) switch { 0 => map.RowX, 1 => map.RowY, _ => map.RowZ };
        return Directions.Of(Directions.Sign(direction) * row);
    }

    /// <summary>
    /// From a cell on, in one direction: the liquid up to an empty cell, and the gas up to a full one.
    /// </summary>
    private readonly record struct Sums(double Liquid, double Gas);

    private struct Cuboid
    {
        public int Cell;
        public Vector3D Sides;
        public ByDirection<int> Next;
        public ByDirection<Sums> Sums;
    }
}
