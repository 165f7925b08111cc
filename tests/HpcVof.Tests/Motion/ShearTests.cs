using HpcVof.Cases;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Shapes;
using HpcVof.Solving;
using HpcVof.Tests.Meshes;
using HpcVof.Tests.Solving;
using Xunit.Abstractions;

namespace HpcVof.Tests.Motion;

/// <summary>Couette flow on cells that do not line up with it. Both walls must feel the one exact stress.</summary>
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
            Fluids = new(new(1, lower), new(0.1, upper), 0.1),
        };
        Solver solver = Problems.Start(scene, mesh: mesh).Until(4);
        double exact = 1 / (Depth / lower + (1 - Depth) / upper);
        double below = solver.Column("force_ymin_x") / exact - 1, above = -solver.Column("force_ymax_x") / exact - 1;
        output.WriteLine($"{below:P2}, {above:P2}");
        return Math.Max(Math.Abs(below), Math.Abs(above));
    }
}
