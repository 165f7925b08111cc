using HpcVof.Cases;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Shapes;
using HpcVof.Solving;

namespace HpcVof.Tests.Solving;

/// <summary>Flows and drops among cells that solids have cut, against exact solutions.</summary>
public class CutCellTests
{
    [Theory]
    [InlineData(20, 60)]
    [InlineData(3, 130)]
    public void ADropOnATiltedPlaneSpreadsAsOnALevelOneAndEndsAsACap(double tilt, double degrees)
    {
        const double Radius = 0.25;
        double angle = double.DegreesToRadians(degrees);
        double wetted = 2 * Math.Sin(angle) * Radius * Math.Sqrt(Math.PI / (2 * angle - Math.Sin(2 * angle)));
        Solver tilted = Start(tilt, 0.411), level = Start(0, 0.4);
        Assert.Equal(1, HalfTime(tilted) / HalfTime(level), 0.05);
        Assert.Equal(1, tilted.Until(4).Column("wetted_area") / wetted, 0.002);

        Solver Start(double turn, double height)
        {
            var plane = new HalfSpace(new(0.5, height), new(double.SinPi(turn / 180), double.CosPi(turn / 180)));
            BoxMesh grid = Problems.Grid("planar", 40) with { Solids = [new("plane", plane)] };
            var wall = new Wall { ContactAngle = new(degrees), SlipLength = 0.05 };
            return Problems.Start(Problems.Of(grid, new Sphere(plane.Point, Radius), ("plane", wall)));
        }

        double HalfTime(Solver solver)
        {
            while ((solver.Column("wetted_area") - 2 * Radius) / (wetted - 2 * Radius) < 0.5 && solver.Time < 4)
                solver.Until(solver.Time + 0.002);
            return solver.Time;
        }
    }

    [Fact]
    public void FlowThroughATubeStopsItselfAtPoiseuillesRate()
    {
        double coarse = Error(8), fine = Error(16);
        Assert.InRange(fine, -0.01, 0.01);
        Assert.True(Math.Abs(coarse) > 3 * Math.Abs(fine), $"{coarse} and {fine}");

        static double Error(int across)
        {
            double side = 1 + 2.0 / across, length = 3.0 / across;
            var bore = new Cylinder(new(0.51, 0.53, -1), new(0.51, 0.53, 1), 0.5);
            var simulation = new Simulation(new()
            {
                Mesh = new BoxMesh(default, new(side, side, length), [across + 2, across + 2, 3])
                {
                    Solids = [new("tube", bore) { Invert = true }],
                },
                Fluids = new(new(1, 1), new(1, 1), SurfaceTension: 1),
                Boundaries = new Dictionary<string, Boundary>
                {
                    ["zmin"] = new Opening { Pressure = length },
                    ["zmax"] = new Opening(),
                    ["default"] = new Wall(),
                },
                Time = new(2) { SteadyTolerance = 1e-3 },
            });
            while (!simulation.IsFinished) simulation.Step();

            // The slowest mode decays in R²/(5.78 ν) = 0.043.
            Assert.InRange(simulation.Time, 0.3, 1);
            return simulation["flow_zmax"] / (Math.PI * Math.Pow(0.5, 4) / 8) - 1;
        }
    }

    /// <summary>Sangani and Acrivos (1982) give the drag 102.9 μU on a square array of rods that fill 0.3.</summary>
    [Fact]
    public void APermeabilityDoesNotDependOnTheStep()
    {
        double shorter = Drag(end: 4), longer = Drag(end: 400);
        Assert.Equal(1, shorter / longer, 0.002);
        Assert.Equal(1, longer / 102.9, 0.04);

        static double Drag(double end)
        {
            var rod = new Sphere(new(0.5, 0.5), Math.Sqrt(0.3 / Math.PI));
            var simulation = new Simulation(new()
            {
                Mesh = new BoxMesh(default, new(1, 1), [16, 16]) { Solids = [new("rod", rod)] },
                Fluids = new(new(1, 1), new(1, 1), SurfaceTension: 1),
                Boundaries = new Dictionary<string, Boundary>
                {
                    ["xmin"] = new Opening { Pressure = 1e-3 },
                    ["xmax"] = new Opening(),
                    ["rod"] = new Wall(),
                    ["default"] = new Symmetry(),
                },
                Time = new(end) { SteadyTolerance = 1e-3 },
            });
            while (!simulation.IsFinished) simulation.Step();
            return 1e-3 / simulation["flow_xmax"];
        }
    }

    [Theory]
    [InlineData(0, 0.005)]
    [InlineData(0, 10)]
    [InlineData(0.1, 10)]
    public void AChannelOfFourCellsHasPoiseuillesProfile(double slip, double step)
    {
        Solver solver = Problems.Start(new()
        {
            Mesh = new BoxMesh(default, new(1, 1), [4, 4]),
            Fluids = new(new(1, 1), new(1, 1), SurfaceTension: 1),
            Boundaries = new Dictionary<string, Boundary>
            {
                ["xmin"] = new Opening { Pressure = 1e-3 },
                ["xmax"] = new Opening(),
                ["default"] = new Wall { SlipLength = slip },
            },
            Time = new(1e4) { MaxStep = step },
        }).Until(300 * step);
        Assert.All(solver.Cells(), cell =>
        {
            double y = solver.Part.Centres[cell].Y;
            Assert.Equal(1, solver.VelocityIn(cell).X / (0.5e-3 * (y * (1 - y) + slip)), 1e-3);
        });
        Assert.Equal(0.5e-3, solver.Column("force_ymin_x"), 1e-6);
    }

    [Fact]
    public void FluidThatNothingDrivesIsNotCalledSteady()
    {
        CaseDefinition still = Problems.Of(Problems.Grid("planar", 4), new Sphere(default, 1)) with
        {
            Initial = [],
            Time = new(100) { SteadyTolerance = 0.1 },
        };
        Assert.False(Problems.Start(still).After(30).IsSteady);
    }

    [Fact]
    public void AGrainAcrossPeriodicSidesActsAsOneInside()
    {
        double[] energies = [.. new[] { 0.5, 0 }.Select(centre =>
        {
            var grains = new Solid("grain", new Sphere(new(centre, centre), 0.27)) { Repeat = new(new(1, 1), [2, 2]) };
            if (centre > 0) grains = grains with { Repeat = null };
            BoxMesh grid = Problems.Grid("planar", 24) with { Solids = [grains] };
            CaseDefinition definition = Problems.Of(grid, grains.Shape,
                ("xmin", new Periodic("xmax")), ("ymin", new Periodic("ymax")), ("grain", new Wall()));
            Fluids fluids = definition.Fluids! with { Gravity = new(1, 0.4) };
            return Problems.Start(definition with { Initial = [], Fluids = fluids, Time = new(2) }).Until(1)
                .Column("kinetic_energy");
        })];
        Assert.Equal(1, energies[1] / energies[0], 0.005);
    }

    [Fact]
    public void AThinWedgeOfLiquidReachesAnEdge()
    {
        // At 20° the drop would reach x = 1.04, so it spreads over the whole pedestal.
        var pedestal = new Solid("top", new Box(new(-1, -1), new(0.77, 0.26)));
        BoxMesh grid = Problems.Grid("planar", 24) with { Solids = [pedestal] };
        var wall = new Wall { ContactAngle = new(20), SlipLength = 0.05 };
        CaseDefinition definition =
            Problems.Of(grid, new Sphere(new(0, 0.26), 0.4), ("top", wall), ("xmin", new Symmetry()));
        Assert.Equal(0.77, Problems.Start(definition).Until(8).Column("wetted_area"), 0.1 / 24);
    }

    [Theory]
    [InlineData("axisymmetric", 24)]
    [InlineData("solid", 12)]
    public void RanksAgreeOnADropOnABall(string space, int cells)
    {
        var up = space == "solid" ? new Vector3D(0, 0, 1) : new(0, 1);
        BoxMesh grid = Problems.Grid(space, cells) with { Solids = [new("ball", new Sphere(default, 0.47))] };
        (string, Boundary)[] sides =
            [("ball", new Wall { ContactAngle = new(70) }), ("xmin", new Symmetry()), ("ymin", new Symmetry())];
        CaseDefinition definition = Problems.Of(grid, new Sphere(0.5 * up, 0.36), sides);
        double[] serial = Problems.AlphaAfter(definition, 10);
        Assert.InRange(Problems.Difference(serial, Problems.AlphaAfter(definition, 10, 3)), 0, 1e-5);
    }
}
