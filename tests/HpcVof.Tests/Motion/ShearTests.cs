using HpcVof.Cases;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Shapes;
using HpcVof.Solving;
using HpcVof.Tests.Meshes;
using HpcVof.Tests.Solving;
using Xunit.Abstractions;

namespace HpcVof.Tests.Motion;

/// <summary>Exact viscous flows on cells that do not line up with them.</summary>
public class ShearTests(ITestOutputHelper output)
{
    private static readonly BoxMesh Square = new(default, new(1, 1), [16, 16]);

    [Theory]
    [InlineData(100)]
    [InlineData(0.01)]
    public void ShearPassesAnInterfaceThatCutsTheCellsAslant(double ratio)
    {
        Mesh waves = Bent(
            TestMeshes.Boxes(Square),
            point => point with { Y = point.Y + 0.32 * Math.Sin(2 * Math.PI * point.X) * point.Y * (1 - point.Y) });
        Assert.InRange(ErrorOfStress(waves, ratio), 0, 0.01);
    }

    [Fact]
    public void ShearPassesAnInterfaceBetweenLeaningCells()
    {
        Mesh leaning = Bent(TestMeshes.Boxes(Square), point => point with { X = point.X + 0.5 * point.Y });
        Assert.InRange(ErrorOfStress(leaning, 100), 0, 0.001);
    }

    [Theory]
    [InlineData(0, 0.001)]
    [InlineData(0.2, 0.01)]
    public void TrianglesDoNotThickenAFluid(double disorder, double limit)
    {
        var random = new Random(1);
        double Shift() => disorder / 16 * (2 * random.NextDouble() - 1);
        Mesh triangles = Bent(
            TestMeshes.Triangles(Square),
            point => point is { X: > 0 and < 1, Y: > 0 and < 1 } ? point + new Vector3D(Shift(), Shift()) : point);
        Assert.InRange(ErrorOfStress(triangles, 1), 0, limit);
    }

    [Fact]
    public void GmshsTetrahedraPassPoiseuillesFlow()
    {
        Solver solver = Stream(viscosity: 10, new Opening { Pressure = 10 }).Start("gmsh").Until(0.5);
        output.WriteLine($"{3 * solver.Column("flow_ymax"):F4}");
        Assert.Equal(1, 3 * solver.Column("flow_ymax"), 0.01);
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-2)]
    [InlineData(3e-2)]
    public void AStreamThroughGmshsTetrahedraStaysSmooth(double viscosity)
    {
        var inlet = new Inlet(new(0, 0.01, 0));
        Solver solver = Stream(viscosity, inlet).Start("gmsh");
        Assert.InRange(solver.Highest("max_speed", 7), 0, 0.02);
    }

    [Fact]
    public void AViscousStreamThroughSliversStaysSmooth()
    {
        CaseDefinition scene = Stream(30, new Inlet(new(0, 0.01, 0))) with
        {
            Mesh = new BoxMesh(default, new(1, 1, 1), [9, 9, 9]),
        };
        Assert.InRange(scene.Start("slivers").Highest("max_speed", 0.6), 0, 0.02);
    }

    /// <summary>One fluid that flows along y through a unit cube, between a mirror and a wall.</summary>
    private static CaseDefinition Stream(double viscosity, Boundary entry) => Scenes.Of(
        Problems.Grid("solid", 5), new(new(1, 1), new(1, viscosity), 1), [],
        ("ymin", entry), ("ymax", new Opening()), ("xmax", new Wall()), ("default", new Symmetry())) with
    {
        Time = new(100) { MaxStep = 0.01 },
    };

    private static Mesh Bent(Mesh mesh, Func<Vector3D, Vector3D> move) =>
        mesh with { Points = [.. mesh.Points.Select(move)] };

    /// <param name="ratio">The lower layer's viscosity over the upper one's.</param>
    private double ErrorOfStress(Mesh mesh, double ratio)
    {
        const double Depth = 0.47;
        double lower = Math.Min(20 * ratio, 20), upper = lower / ratio;
        CaseDefinition scene = Problems.Of(
            Square, new HalfSpace(new(0, Depth), new(0, 1)), ("xmin", new Periodic("xmax")), ("ymin", new Wall()),
            ("ymax", new Wall { Velocity = new(1, 0) })) with
        {
            Fluids = new(new(1, lower), new(ratio == 1 ? 1 : 0.1, upper), 0.1),
        };
        Solver solver = Problems.Start(scene, mesh: mesh).Until(4);
        double exact = 1 / (Depth / lower + (1 - Depth) / upper);
        double below = solver.Column("force_ymin_x") / exact - 1, above = -solver.Column("force_ymax_x") / exact - 1;
        output.WriteLine($"{below:P2}, {above:P2}");
        return Math.Max(Math.Abs(below), Math.Abs(above));
    }
}
