using HpcVof.Apps.References;
using HpcVof.Cases;
using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Meshes;
using HpcVof.Shapes;
using HpcVof.Solving;
using HpcVof.Tests.Solving;
using Xunit.Abstractions;
using static HpcVof.Tests.Motion.Scenes;

namespace HpcVof.Tests.Motion;

/// <summary>
/// Free surfaces in motion, against exact solutions. cases/studies/dynamics.toml has the finer versions.
/// </summary>
public class WaveTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(1, 0.01825717, 0.0077)]
    [InlineData(0.0012, 0.000327646, 0.0191)]
    public void ACapillaryWaveDecaysAsProsperettiFound(double gasDensity, double gasViscosity, double errorOfGerris)
    {
        var fluids = new Fluids(new(1, 0.01825717), new(gasDensity, gasViscosity), 1);
        var surface = new ImplicitShape(Expression.Parse("y - 0.01 * cos(2 * pi * x)"));
        CaseDefinition scene =
            Of(new(new(0, -1), new(0.5, 1), [16, 64]), fluids, [new(surface)], ("default", new Symmetry())) with
            {
                Probes = [new("crest", new(0, -1), new(0, 1))],
            };
        var exact = new CapillaryWave(1, 1, fluids.Liquid, fluids.Gas);
        double end = 25 / Math.Sqrt(Math.Pow(2 * Math.PI, 3) / (1 + gasDensity));
        double error = Math.Sqrt(scene.Start().Follow("crest", end)
            .Average(point => Math.Pow((point.Value - 1) / 0.01 - exact.Amplitude(point.Time), 2)));
        output.WriteLine($"{error:F4}");
        Assert.InRange(error, 0, errorOfGerris);
    }

    [Theory]
    [InlineData("squares")]
    [InlineData("gmsh")]
    public void AWaterDropsSwingDiesAtLambsRate(string kind)
    {
        double rate = Damping(SwingingDrop(Box(1.25, 1.25, 16, aboutAxis: true)).Start(kind));
        output.WriteLine($"{rate:F2}");
        Assert.Equal(1, rate / 5, 0.05);
    }

    [Fact]
    public void SplittingOneFarCellLeavesTheDampingAlone()
    {
        BoxMesh box = Box(2, 2, 10, aboutAxis: true);
        double plain = Damping(SwingingDrop(box).Start());
        double split = Damping(SwingingDrop(box with { Refinements = [new(Ball(1.95, 1.95, 0.02), 1)] }).Start());
        output.WriteLine($"{plain:F3}, {split:F3}");
        Assert.Equal(1, split / plain, 0.02);
    }

    [Fact]
    public void ADropsSwingDoesNotLagByAShareOfTheStep()
    {
        double period = 2 * Math.PI / DropLaws.LambFrequency(2, 1e-3, 0.07, 1000, 1.2);
        double FourthCrossing(int steps)
        {
            CaseDefinition scene = SwingingDrop(Box(1.5, 1.5, 16, aboutAxis: true));
            Solver solver = (scene with { Time = scene.Time with { Step = period / steps } }).Start();
            return Enumerable.Range(0, 4).Max(_ => solver.TimeOf("centroid_y", 0.375e-3)) / period;
        }

        // A scheme of first order would lag by about half a step.
        double lagInSteps = 280 * (FourthCrossing(280) - FourthCrossing(1120));
        output.WriteLine($"{lagInSteps:F3}");
        Assert.Equal(0, lagInSteps, 0.05);
    }

    [Fact]
    public void HysingsBubbleRises()
    {
        var fluids = new Fluids(new(1000, 10), new(100, 1), 24.5, new(0, -0.98));
        InitialRegion[] initial = [new(new Box(default, new(1, 2))), new(new Sphere(new(0, 0.5), 0.25), Phase.Gas)];
        Solver solver = Of(
            new(default, new(0.5, 2), [20, 80]), fluids, initial,
            ("xmin", new Symmetry()), ("xmax", new Symmetry()), ("default", new Wall())).Start();
        double fastest = solver.Highest("gas_velocity_y", 3);
        output.WriteLine($"{fastest:F4}, {solver.Column("gas_centroid_y"):F4}");
        Assert.Equal(1, fastest / 0.2417, 0.015);
        Assert.Equal(1, solver.Column("gas_centroid_y") / 1.0817, 0.005);
    }

    [Fact]
    public void ATranslatingDropStirsNothing()
    {
        // Popinet's (2009) case: a Laplace number of 12000, and a Weber number of 0.4.
        Vector3D wind = new(1, 0);
        var fluid = new Fluid(1, Math.Sqrt(0.4 / 12000));
        InitialRegion[] initial =
            [new(new Box(new(-1, -1), new(2, 2)), Phase.Gas, wind),
                new(new Sphere(new(0.5, 0.5), 0.2), Velocity: wind)];
        Solver solver = Of(
            Problems.Grid("planar", 32), new(fluid, fluid, 1), initial, ("xmin", new Periodic("xmax")),
            ("ymin", new Symmetry()),
            ("ymax", new Symmetry())).Start();
        double worst = 0;
        while (solver.Time < 0.4)
            worst = Math.Max(worst, solver.After(5).Cells().Max(cell => (solver.VelocityIn(cell) - wind).Length));
        output.WriteLine($"{worst:0.0e0}");
        Assert.InRange(worst, 0, 0.005);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.1)]
    public void ASlowBubbleDoesNotStickOnTheMesh(double shareOfGravity)
    {
        // Hadamard and Rybczynski's speed, with Haberman and Sayre's factor for a tube of three radii: Ca = 1e-5 and
        // 1e-6.
        double exact = 0.69e-3 * shareOfGravity;
        CaseDefinition scene = Of(
            Box(0.06, 0.12, 400, aboutAxis: true), Water with { Gravity = shareOfGravity * Down },
            [new(Below(1)), new(Ball(0, 0.056, 0.02), Phase.Gas)], ("default", new Wall()));
        Solver solver = scene.Start();
        double start = solver.Until(3e-4).Column("gas_centroid_y");
        double speed = (solver.Until(8e-4).Column("gas_centroid_y") - start) / 5e-4;
        output.WriteLine($"{speed / exact:F3}");
        Assert.Equal(1, speed / exact, 0.05);
    }

    [Fact]
    public void ASlowBubblePassesAVertexOfTheMesh()
    {
        // Its surface meets the vertex at (14, 72) µm when its centre is at 57.72 µm.
        CaseDefinition scene = Of(
            Box(0.06, 0.12, 500, aboutAxis: true), Water with { Gravity = Down },
            [new(Below(1)), new(Ball(0, 0.0576, 0.02), Phase.Gas)], ("default", new Wall()));
        Solver solver = scene.Start();
        double start = solver.Until(2e-4).Column("gas_centroid_y");
        Assert.Equal(1, (solver.Until(4e-4).Column("gas_centroid_y") - start) / 2e-4 / 0.69e-3, 0.05);
    }

    private static CaseDefinition SwingingDrop(BoxMesh box) => Of(
        box, new(new(1000, 1e-3), new(1.2, 1.8e-6), 0.07), [new(new Ellipsoid(default, new(0.98e-3, 1.0412e-3)))],
        ("ymin", new Symmetry()));

    /// <summary>From the mean kinetic energy of the second and of the tenth period.</summary>
    private static double Damping(Solver solver)
    {
        double period = 2 * Math.PI / DropLaws.LambFrequency(2, 1e-3, 0.07, 1000, 1.2);
        double Energy(int first) =>
            solver.Until(first * period).Follow("kinetic_energy", (first + 1) * period).Average(point => point.Value);
        return Math.Log(Energy(1) / Energy(9)) / (2 * 8 * period);
    }
}
