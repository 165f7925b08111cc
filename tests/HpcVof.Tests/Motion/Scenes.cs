using System.Diagnostics;
using HpcVof.Cases;
using HpcVof.Communication;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Shapes;
using HpcVof.Solving;
using HpcVof.Tests.Meshes;
using HpcVof.Tests.Solving;

namespace HpcVof.Tests.Motion;

/// <summary>Real fluids in boxes of millimetres, for the tests of motion.</summary>
internal static class Scenes
{
    public const double Millimetre = 1e-3;

    public static readonly Fluid Air = new(1.2, 1.8e-5);
    public static readonly Fluids Water = new(new(998, 1e-3), Air, 0.072);
    public static readonly Fluids Glycerol = new(new(1195, 0.03), Air, 0.0635);
    public static readonly Fluids Oil = new(new(970, 1), Air, 0.021);
    public static readonly Vector3D Down = new(0, -9.81);

    /// <summary>A box from the origin, of this many millimetres and cells per millimetre.</summary>
    public static BoxMesh Box(double width, double height, double cells, bool aboutAxis = false) =>
        new(default, Millimetre * new Vector3D(width, height),
            [(int)Math.Round(width * cells), (int)Math.Round(height * cells)])
        {
            Axisymmetric = aboutAxis,
        };

    public static Sphere Ball(double x, double y, double radius) =>
        new(Millimetre * new Vector3D(x, y), Millimetre * radius);

    public static HalfSpace Below(double height) => new(new(0, Millimetre * height), new(0, 1));

    /// <summary>With open sides, unless others are named.</summary>
    public static CaseDefinition Of(
        BoxMesh box, Fluids fluids, InitialRegion[] initial, params (string, Boundary)[] sides) => new()
        {
            Mesh = box,
            Fluids = fluids,
            Initial = initial,
            Boundaries = sides.Append(("default", new Opening())).DistinctBy(side => side.Item1).ToDictionary(),
            Time = new(1e6),
        };

    /// <summary>A hemisphere of 1 mm on a wall, about an axis.</summary>
    public static CaseDefinition Hemisphere(Fluids fluids, Wall wall, int cells) =>
        Of(Box(1.625, 1.5, cells, aboutAxis: true), fluids, [new(Ball(0, 0, 1))], ("ymin", wall));

    /// <summary>Starts on the box's own cells, or on triangles that are cut from them and may be skewed.</summary>
    public static Solver Start(this CaseDefinition scene, string kind = "squares") =>
        Problems.Start(scene, mesh: kind switch
        {
            "triangles" => TestMeshes.Triangles((BoxMesh)scene.Mesh),
            "gmsh" => MeshedByGmsh((BoxMesh)scene.Mesh),
            "slivers" => MeshedByGmsh((BoxMesh)scene.Mesh, "Mesh.Optimize = 0;"),
            "skewed" => TestMeshes.Moved(TestMeshes.Triangles((BoxMesh)scene.Mesh), 0.2),
            "tetrahedra" => TestMeshes.Tetrahedra((BoxMesh)scene.Mesh),
            _ => null,
        });

    /// <summary>A column after each step up to a time.</summary>
    public static List<(double Time, double Value)> Follow(this Solver solver, string column, double end)
    {
        List<(double, double)> curve = [];
        while (solver.Time < end)
        {
            solver.Step(end);
            curve.Add((solver.Time, solver.Column(column)));
        }

        return curve;
    }

    public static double Highest(this Solver solver, string column, double end) =>
        solver.Follow(column, end).Max(point => point.Value);

    /// <summary>When a column first passes a value.</summary>
    public static double TimeOf(this Solver solver, string column, double value)
    {
        (double time, double last) = (solver.Time, solver.Column(column));
        while (Math.Sign(solver.After(1).Column(column) - value) == Math.Sign(last - value))
        {
            Assert.InRange(solver.StepNumber, 0, 20_000);
            time = solver.Time;
            last = solver.Column(column);
        }

        return double.Lerp(time, solver.Time, (value - last) / (solver.Column(column) - last));
    }

    public static double FinalValue(this CaseDefinition scene, string column, double end, int ranks)
    {
        double value = 0;
        ThreadRanks.Run(ranks, communicator => value = Problems.Start(scene, communicator).Until(end).Column(column));
        return value;
    }

    /// <summary>μ·max speed/σ.</summary>
    public static double Currents(this Solver solver, Fluids fluids) =>
        fluids.Liquid.Viscosity * solver.Column("max_speed") / fluids.SurfaceTension;

    /// <summary>Gmsh's default triangles or tetrahedra in a box, with edges as long as the box's.</summary>
    private static Mesh MeshedByGmsh(BoxMesh box, string options = "")
    {
        (double x, double y, double z) = (box.Max.X, box.Max.Y, box.Max.Z);
        string shape = z == 0
            ? $$"""
                Point(1) = {0, 0, 0}; Point(2) = {{{x}}, 0, 0}; Point(3) = {{{x}}, {{y}}, 0}; Point(4) = {0, {{y}}, 0};
                Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
                Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Physical Surface("fluid") = {1};
                Physical Curve("ymin") = {1}; Physical Curve("air") = {2, 3}; Physical Curve("axis") = {4};
                """
            : $$"""
                SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, {{x}}, {{y}}, {{z}}}; Physical Volume("fluid") = {1};
                Physical Surface("xmin") = {1}; Physical Surface("ymin") = {3}; Physical Surface("zmin") = {5};
                Physical Surface("xmax") = {2}; Physical Surface("ymax") = {4};
                """;
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            string path = Path.Combine(folder.FullName, "box");
            File.WriteAllText($"{path}.geo", $"{shape}\nMesh.MeshSizeMax = {x / box.Cells[0]};\n{options}\n");
            using Process gmsh = Process.Start("gmsh", ["-3", "-v", "0", $"{path}.geo"]);
            gmsh.WaitForExit();
            return MeshLoader.Load(new MeshFile($"{path}.msh") { Axisymmetric = box.Axisymmetric }, "test");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
