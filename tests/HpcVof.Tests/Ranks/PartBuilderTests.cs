using HpcVof.Communication;
using HpcVof.Domain;
using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Meshes;
using HpcVof.Partitioning;
using HpcVof.Parts;
using static HpcVof.Tests.Meshes.TestMeshes;

namespace HpcVof.Tests.Ranks;

public class PartBuilderTests
{
    public static TheoryData<int[], string> Lattices => new()
    {
        // Each axis has two letters, for its low and high side: mirror, periodic or wall.
        { [5, 4, 3], "wwwwww" }, { [5, 4, 3], "mwmwww" }, { [4, 3, 3], "mmmmmm" }, { [5, 4, 3], "pppppp" },
        { [1, 2, 5], "ppppmw" }, { [1, 1, 1], "ppmmpp" }, { [3, 1, 2], "wmmmpp" },
        { [7, 6], "ppmw" }, { [2, 1], "pppp" }, { [6, 5], "mwwm" },
    };

    /// <summary>On a lattice, the halo is known: the places within two steps, each folded back into the box.</summary>
    [Theory]
    [MemberData(nameof(Lattices))]
    public void TheHaloOfABoxIsTheLatticeAroundIt(int[] counts, string sides)
    {
        int[] size = [.. counts, 1];
        Mesh mesh = Boxes(new(default, new(size[0], size[1], counts.Length == 3 ? size[2] : 0), counts));
        foreach (MeshPart part in new[] { 1, 3 }.SelectMany(ranks => Parts(mesh, sides, Scattered(mesh, ranks))))
        {
            var steps = (from x in Enumerable.Range(-2, 5)
                         from y in Enumerable.Range(-2, 5)
                         from z in Enumerable.Range(-2, 5)
                         where z == 0 || counts.Length == 3
                         select new Vector3D(x, y, z)).ToArray();
            HashSet<Vector3D> expected =
                [.. part.Centres[..part.OwnedCount].SelectMany(centre => steps.Select(step => Floor(centre) + step))
                .Where(place => Enumerable.Range(0, counts.Length).All(axis => Fold(place, axis) >= 0))];
            Assert.Equal(expected.Count, Cells(part).Count());
            Assert.True(expected.SetEquals(Cells(part).Select(cell => Floor(part.Centres[cell]))));
            foreach (int cell in Cells(part))
            {
                Vector3D place = Floor(part.Centres[cell]);
                Assert.Equal(
                    Fold(place, 0) + size[0] * (Fold(place, 1) + size[1] * Fold(place, 2)), part.GlobalCells[cell]);
            }
        }

        static Vector3D Floor(Vector3D centre) => new(Math.Floor(centre.X), Math.Floor(centre.Y), Math.Floor(centre.Z));

        int Fold(Vector3D place, int axis)
        {
            int index = (int)place[axis], count = size[axis];
            while (index < 0 || index >= count)
            {
                char side = sides[2 * axis + (index < 0 ? 0 : 1)];
                if (side == 'w') return -1;
                index = side == 'p' ? index - Math.Sign(index) * count : index < 0 ? -1 - index : 2 * count - 1 - index;
            }

            return index;
        }
    }

    [Theory]
    [InlineData("tetrahedra", "ppmwmm")]
    [InlineData("pyramids", "mwpppp")]
    [InlineData("warped", "mmmwww")]
    [InlineData("triangles", "mwpp")]
    public void StencilsAndExchangesDoNotDependOnThePartition(string kind, string sides)
    {
        Mesh mesh = kind switch
        {
            "tetrahedra" => Tetrahedra(Unit(3, 2, 2)),
            "pyramids" => Pyramids(Unit(3, 1, 2)),
            "warped" => Moved(Unit(4, 4, 3), 0.3),
            _ => Triangles(Unit(6, 4)),
        };
        Dictionary<long, string> serial = Stencils(Parts(mesh, sides, new int[mesh.CellCount]));
        foreach (int[] cellRanks in new[] { new int[mesh.CellCount], Scattered(mesh, 3),
            Bisection.Split(mesh.CellShapes().Centres, 7) })
        {
            MeshPart[] parts = Parts(mesh, sides, cellRanks);
            Assert.Equal(serial, Stencils(parts));
            foreach (MeshPart part in parts) AssertVerticesAreSharedWhereCellsTouch(mesh, part);
            ThreadRanks.Run(parts.Length, communicator => AssertExchanges(parts[communicator.Rank], communicator));
        }
    }

    [Theory]
    [InlineData(60, false)]
    [InlineData(45, true)]
    [InlineData(5, false)]
    public void TheImagesOfASectorFillTheCircle(double degrees, bool isRounded)
    {
        Mesh mesh = Sector(degrees, isRounded);
        MeshPart part = Parts(mesh, "mwmw", new int[mesh.CellCount])[0];
        int tip = Array.IndexOf(part.Mesh.Points, default);
        Assert.Equal(360 / degrees, Cells(part).Count(cell => part.CellPoints[cell].Contains(tip)));
        AssertVerticesAreSharedWhereCellsTouch(mesh, part);
    }

    [Fact]
    public void OnePatchMayHoldSeveralPlanes()
    {
        Mesh mesh = Boxes(Unit(3, 3));
        MeshPart part = Parts(mesh with { Patches = [new("all", mesh.InternalFaceCount, 12)] }, "m", new int[9])[0];
        Assert.Equal(7 * 7, Cells(part).Count());
    }

    [Fact]
    public void SeamsThatCannotWorkAreRefusedByName()
    {
        Mesh square = Boxes(Unit(8, 8));
        Mesh Bent(Func<Vector3D, double> lift) =>
            square with { Points = [.. square.Points.Select(point => point with { Y = point.Y + lift(point) })] };
        string Refusal(Mesh mesh, string sides) =>
            Assert.Throws<InputException>(() => Parts(mesh, sides, new int[mesh.CellCount])).Message;
        Assert.Contains("'xmin' and 'ymin' meet at 50°", Refusal(Sector(50, false), "mwmw"));
        Assert.Contains("'ymin' is curved", Refusal(Bent(point => 0.3 * point.X * point.X), "wwmw"));
        Assert.Contains("'ymin' is curved", Refusal(Bent(point => 0.002 * point.X * point.X), "wwmw"));
        Assert.Contains("'xmin' and 'xmax' do not match: the point at",
            Refusal(Bent(point => 0.1 * point.X * point.Y * (1 - point.Y)), "ppww"));
    }

    [Fact]
    public void BlockMeshesKeepTheirOrderAndOthersGainLocality()
    {
        Mesh box = Boxes(Unit(16, 16, 16));
        MeshPart whole = Parts(box, "mwmwww", new int[box.CellCount])[0];
        Assert.Same(box, whole.Mesh);

        int[] shuffle = [.. Enumerable.Range(0, box.CellCount)];
        new Random(1).Shuffle(shuffle);
        Mesh shuffled = box with
        {
            Owner = [.. box.Owner.Select(cell => shuffle[cell])],
            Neighbour = [.. box.Neighbour.Select(cell => shuffle[cell])]
        };
        Mesh sorted = Parts(shuffled, "wwwwww", new int[box.CellCount])[0].Mesh;
        Assert.InRange(sorted.Neighbour.Zip(sorted.Owner, (a, b) => Math.Abs(a - b))
            .Count(gap => gap < 64), 0.7 * box.InternalFaceCount, 1e9);
    }

    private static MeshPart[] Parts(Mesh mesh, string sides, int[] cellRanks)
    {
        IEnumerable<int> patches = Enumerable.Range(0, sides.Length);
        var pairs = patches.Where(patch => sides[patch] == 'p' && patch % 2 == 0).Select(patch => (patch, patch + 1));
        var builder = new PartBuilder(
            mesh, mesh.CellShapes(), new(mesh, patches.Where(patch => sides[patch] == 'm'), pairs, "test"), cellRanks);
        return [.. Enumerable.Range(0, builder.RankCount).Select(builder.Build)];
    }

    private static int[] Scattered(Mesh mesh, int ranks)
    {
        int[] cellRanks = [.. Enumerable.Range(0, mesh.CellCount).Select(cell => cell % ranks)];
        new Random(2).Shuffle(cellRanks);
        return cellRanks;
    }

    /// <summary>A rhombus with this angle at the origin, turned off the axes.</summary>
    private static Mesh Sector(double degrees, bool isRounded)
    {
        Mesh square = Boxes(Unit(3, 3));
        static Vector3D Along(double angle) => new(Math.Cos(angle), Math.Sin(angle));
        IEnumerable<Vector3D> points =
            square.Points.Select(point => point.X * Along(0.3) + point.Y * Along(0.3 + degrees * Math.PI / 180));
        return square with
        {
            Points =
            [.. points.Select(point => isRounded ? new(Math.Round(point.X, 6), Math.Round(point.Y, 6)) : point)]
        };
    }

    private static IEnumerable<int> Cells(MeshPart part) =>
        Enumerable.Range(0, part.LocalCount).Where(cell => part.GlobalCells[cell] >= 0);

    private static int MapOf(MeshPart part, int cell) =>
        cell < part.HaloStart ? 0 : part.HaloMaps[cell - part.HaloStart];

    /// <summary>For each cell, its two rings in the order (global cell, map), with their geometry to the bit.</summary>
    private static Dictionary<long, string> Stencils(MeshPart[] parts) => parts.SelectMany(part =>
    {
        Adjacency pointCells = part.CellPoints.Transpose();
        IEnumerable<int> Ring(int cell) =>
            part.CellPoints[cell].ToArray().SelectMany(point => pointCells[point].ToArray()).Distinct();
        return Enumerable.Range(0, part.OwnedCount)
            .Select(cell => (part.GlobalCells[cell], string.Join(' ', Ring(cell).SelectMany(Ring).Distinct()
            .Select(other => (part.GlobalCells[other], MapOf(part, other), part.Centres[other].GetHashCode(),
                part.Volumes[other].GetHashCode())).Order())));
    }).ToDictionary();

    private static void AssertVerticesAreSharedWhereCellsTouch(Mesh whole, MeshPart part)
    {
        Adjacency cellFaces = Adjacency.CellFaces(whole);
        Dictionary<int, Vector3D> places = part.Mesh.Points.Index().ToDictionary();
        foreach (int cell in Cells(part))
        {
            int[] points = [.. cellFaces[(int)part.GlobalCells[cell]].ToArray()
                .SelectMany(face => whole.PointsOf(face).ToArray()).Distinct()];
            Assert.Equal(points.Length, part.CellPoints[cell].Length);
            foreach ((int point, int vertex) in points.Zip(part.CellPoints[cell].ToArray()))
            {
                Vector3D place = part.Maps[MapOf(part, cell)].Move(whole.Points[point]);
                if (!places.TryAdd(vertex, place)) Assert.InRange((places[vertex] - place).Length, 0, 1e-4);
            }
        }

        Vector3D[] all = [.. places.Values];
        Assert.DoesNotContain(all, place => all.Count(other => (other - place).Length < 1e-3) > 1);
    }

    private static void AssertExchanges(MeshPart part, ICommunicator communicator)
    {
        Mesh mesh = part.Mesh;
        (Halo faceCells, Halo stencilCells, Halo coupledFaces) = HaloPlan.Connect(part, communicator);
        long[] Owned() => [.. part.GlobalCells.Select((global, cell) => cell < part.OwnedCount ? global : -1)];
        long[] everywhere = Owned(), behindFaces = Owned();
        stencilCells.Update(everywhere);
        faceCells.Update(behindFaces);
        Assert.Equal(part.GlobalCells, everywhere);

        // Seen from its own side, a face's twin has the opposite area and the opposite line between centres.
        int[] coupled = [.. Enumerable.Range(0, mesh.InternalFaceCount)
            .Where(face => Math.Max(mesh.Owner[face], mesh.Neighbour[face]) >= part.OwnedCount)];
        Vector3D[] areas = new Vector3D[mesh.FaceCount], lines = new Vector3D[mesh.FaceCount];
        foreach (int face in coupled)
        {
            int sign = mesh.Owner[face] < part.OwnedCount ? 1 : -1;
            int outside = Math.Max(mesh.Owner[face], mesh.Neighbour[face]);
            areas[face] = sign * mesh.FaceShape(face).Area;
            lines[face] = sign * (part.Centres[mesh.Neighbour[face]] - part.Centres[mesh.Owner[face]]);
            Assert.Equal(part.GlobalCells[outside], behindFaces[outside]);
            Assert.True(areas[face].Dot(lines[face]) > 0);
        }

        Vector3D[] twinAreas = [.. areas], twinLines = [.. lines];
        coupledFaces.Update(twinAreas, twinLines);
        Assert.All(coupled, face =>
            Assert.InRange((areas[face] + twinAreas[face]).Length + (lines[face] + twinLines[face]).Length, 0, 1e-12));
        Assert.All(mesh.CellShapes().Volumes.Zip(part.Volumes), pair => Assert.Equal(pair.Second, pair.First, 1e-14));
    }
}
