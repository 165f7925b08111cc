using HpcVof.Cases;
using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Meshes;
using HpcVof.Shapes;
using HpcVof.Solving;

namespace HpcVof.Tests.Solving;

/// <summary>
/// A liquid is pressed onto a quarter of one pillar of an array, whose top lies between two planes of the grid.
/// The edge bears it until the pressure on the gap outweighs the pull −σ cos θ along the edge.
/// </summary>
public class PillarTests
{
    private const double Top = 0.91, Angle = 120, Syrup = 0.22;

    [Theory]
    [InlineData("round", 0.575, 0.05, Syrup)]
    [InlineData("round", 0.575, 0.9, Syrup)]
    [InlineData("round", 0.66, 0.02, Syrup)]
    [InlineData("square", 0.5, 0.1, Syrup)]
    [InlineData("square", 0.5, 0.1, 0.02)]
    [InlineData("diamond", 0.65, 0.1, Syrup)]
    [InlineData("diamond", 0.75, 0.5, Syrup)]
    public void BelowTheCriticalPressureTheLiquidRestsOnTheTop(string kind, double size, double load, double viscosity)
    {
        Solver solver = Problems.Start(Pressed(kind, size, load, viscosity)).Until(20);
        double fastest = Enumerable.Range(0, 100).Max(_ => solver.After(1).Column("max_speed"));
        Assert.InRange(viscosity * fastest, 0, 1e-4);
        Assert.Equal(1, solver.Column("wetted_area") / Pillar(kind, size).Area, 0.05);
    }

    [Theory]
    [InlineData("round", 0.575)]
    [InlineData("square", 0.5)]
    public void AboveItTheLiquidIsImpaled(string kind, double size)
    {
        (_, double area, double edge) = Pillar(kind, size);
        Solver solver = Problems.Start(Pressed(kind, size, load: 1.1, Syrup)).Until(8);
        Assert.InRange(solver.Column("wetted_area"), area + 0.1 * edge, double.MaxValue);
    }

    [Theory]
    [InlineData("round", 0.575)]
    [InlineData("square", 0.5)]
    public void RanksAgreeOnAPinnedLine(string kind, double size)
    {
        CaseDefinition definition = Pressed(kind, size, load: 0.3, Syrup);
        double[] serial = Problems.AlphaAfter(definition, 400);
        Assert.InRange(Problems.Difference(serial, Problems.AlphaAfter(definition, 400, ranks: 3)), 0, 1e-5);
    }

    /// <summary>The cells along such an edge are of every shape, and the surface lies flush with the top.</summary>
    [Theory]
    [InlineData("round", 0.42, 8, 130, 1e-4)]
    [InlineData("square", 0.33, 15, 150, 1e-3)]
    public void TheLiquidRestsOnATiltedPillar(string kind, double size, double tilt, double angle, double limit)
    {
        (Vector3D top, Vector3D axis) = Tilted(tilt);
        double area = (kind == "round" ? Math.PI : 4) * size * size;
        double critical = -double.CosPi(angle / 180) * 2 * area / size / (1.5 * 1.5 - area);
        var pillar = new Solid(
            "pillar", kind == "round" ? new Cylinder(top - 3 * axis, top, size) : TurnedSquare(top, axis, size));
        CaseDefinition definition = Problems.Of(
            new(new(-0.75, -0.75, -0.5), new(0.75, 0.75, 0.5), [12, 12, 8]) { Solids = [pillar] },
            new HalfSpace(top - 0.0125 * axis, -axis),
            ("pillar", new Wall { ContactAngle = new(angle) }),
            ("zmax", new Opening(0.2 * critical, Phase.Liquid)),
            ("xmin", new Symmetry()), ("xmax", new Symmetry()), ("ymin", new Symmetry()), ("ymax", new Symmetry()));
        Solver solver = Problems.Start(definition with { Fluids = new(new(1, Syrup), new(1e-3, 1.3e-4), 1) }).Until(14);
        Assert.InRange(Syrup * Enumerable.Range(0, 50).Max(_ => solver.After(1).Column("max_speed")), 0, limit);
        Assert.Equal(1, solver.Column("wetted_area") / area, 0.05);
    }

    [Fact]
    public void ADropOnATiltedPedestalKeepsItsSphere()
    {
        (Vector3D top, Vector3D axis) = Tilted(10);
        (double sine, double cosine) = double.SinCosPi(70.0 / 180);
        var cap = new Sphere(top - 0.5 * cosine / sine * axis, 0.5 / sine);
        var pedestal = new Solid("pedestal", new Cylinder(top - 3 * axis, top, 0.5));
        CaseDefinition definition = Problems.Of(
            new(new(-0.875, -0.875, -0.5), new(0.875, 0.875, 0.75), [14, 14, 10]) { Solids = [pedestal] },
            cap, ("pedestal", new Wall { ContactAngle = new(30) })) with
        {
            Fluids = new(new(1, 0.1), new(1e-3, 1.3e-4), 1),
            Initial = [new(cap), new(new HalfSpace(top, axis), Phase.Gas)],
        };
        Solver solver = Problems.Start(definition).Until(4);
        Assert.InRange(0.1 * Enumerable.Range(0, 50).Max(_ => solver.After(1).Column("max_speed")), 0, 1e-4);
        Assert.Equal(cap.Center.Z + cap.Radius, solver.Column("interface_max_z"), 0.05 / 8);
    }

    /// <summary>A square pillar that is also turned about its axis, by 10°.</summary>
    private static ImplicitShape TurnedSquare(Vector3D top, Vector3D axis, double size)
    {
        (double sine, double cosine) = double.SinCosPi(10.0 / 180);
        Vector3D side = new Vector3D(cosine, sine, 0).Tangential(axis).Normalized();
        return new(Expression.Parse(
            $"max(max(abs({Along(side)}), abs({Along(axis.Cross(side))})) - {size}, {Along(axis)})"));

        string Along(Vector3D way) =>
            $"({way.X:F15}) * (x - {top.X}) + ({way.Y:F15}) * (y - {top.Y}) + ({way.Z:F15}) * (z - {top.Z})";
    }

    /// <summary>The middle of a top that lies off the grid, and an axis that leans by some degrees.</summary>
    private static (Vector3D Top, Vector3D Axis) Tilted(double tilt)
    {
        (double sine, double cosine) = double.SinCosPi(tilt / 180);
        return (new(0.02, 0.01, 0.03), new(0.8 * sine, 0.6 * sine, cosine));
    }

    /// <summary>With the area of the quarter's top, and the length of its edge.</summary>
    private static (Shape Shape, double Area, double Edge) Pillar(string kind, double size) => kind switch
    {
        "round" => (new Cylinder(new(0, 0, -1), new(0, 0, Top), size), Math.PI * size * size / 4, Math.PI * size / 2),
        "square" => (new Box(new(-size, -size, -1), new(size, size, Top)), size * size, 2 * size),
        _ => (new ImplicitShape(Expression.Parse($"max(abs(x) + abs(y) - {size}, z - {Top})")),
            size * size / 2, Math.Sqrt(2) * size),
    };

    /// <param name="load">The pressure, as a share of the critical one.</param>
    private static CaseDefinition Pressed(string kind, double size, double load, double viscosity)
    {
        (Shape shape, double area, double edge) = Pillar(kind, size);
        double critical = -double.CosPi(Angle / 180) * edge / (1 - area);
        CaseDefinition definition = Problems.Of(
            new(default, new(1, 1, 1.375), [8, 8, 11]) { Solids = [new("pillar", shape)] },
            new HalfSpace(new(0, 0, Top - 0.0125), new(0, 0, -1)),
            ("pillar", new Wall { ContactAngle = new(Angle) }),
            ("zmax", new Opening(load * critical, Phase.Liquid)),
            ("xmin", new Symmetry()), ("xmax", new Symmetry()), ("ymin", new Symmetry()), ("ymax", new Symmetry()));
        return definition with { Fluids = new(new(1, viscosity), new(1e-3, 1.3e-4), 1) };
    }
}
