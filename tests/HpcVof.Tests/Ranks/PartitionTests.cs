using HpcVof.Cases;
using HpcVof.Communication;
using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Meshes;
using HpcVof.Parallel.Partitioning;
using HpcVof.Partitioning;
using HpcVof.Parts;
using HpcVof.Tests.Commands;
using static HpcVof.Tests.Meshes.TestMeshes;

namespace HpcVof.Tests.Ranks;

public sealed class PartitionTests : IDisposable
{
    private const string Square = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $Nodes
        5
        1 0 0 0
        2 1 0 0
        3 1 1 0
        4 0 1 0
        5 0.5 0.5 0
        $EndNodes
        $Elements
        4
        1 2 0 1 2 5
        2 2 0 2 3 5
        3 2 0 3 4 5
        4 2 0 4 1 5
        $EndElements

        """;

    private static readonly string Ring =
        Path.Combine(Cli.Repository, "tests", "HpcVof.Tests", "Ranks", "Fixtures", "ring.toml");

    private readonly string folder = Directory.CreateTempSubdirectory("hpcvof parts é ").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void BisectionIsEvenForAnyNumberOfRanks()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 200; trial++)
        {
            // Few distinct coordinates make many ties, and sometimes a line or a single place.
            int count = random.Next(1, 60), ranks = random.Next(1, count + 1), spread = random.Next(1, 5);
            Vector3D[] centres =
                [.. Enumerable.Range(0, count).Select(
                    _ => new Vector3D(random.Next(spread), random.Next(spread) * 1e-6))];
            int[] cellRanks = Bisection.Split(centres, ranks, [.. centres.Select(_ => random.Next(4) == 0)]);
            Assert.All(Enumerable.Range(0, ranks), rank =>
                Assert.InRange(cellRanks.Count(r => r == rank), count / ranks, count / ranks + 1));
        }
    }

    [Fact]
    public void ABoxIsCutAlongItsPlanes()
    {
        Mesh mesh = Boxes(Unit(16, 16, 16));
        bool[] none = new bool[mesh.CellCount];
        (int[] cellRanks, string note) = PartitionChoice.Split(mesh, mesh.CellShapes().Centres, none, 4, Metis.Find());
        Assert.StartsWith("Partition by coordinate bisection", note);
        Assert.Equal(2 * 16 * 16, PartitionCost.Of(mesh, cellRanks, 4, none).CutFaces);
        Assert.All(cellRanks.Chunk(16), row => Assert.Single(row.Distinct()));
    }

    [Theory]
    [InlineData(true, 2)]
    [InlineData(true, 12)]
    [InlineData(false, 2)]
    [InlineData(false, 3)] // For many ranks, planes alone cannot do it.
    public void ADropInACornerIsSharedOut(bool byMetis, int ranks)
    {
        Mesh mesh = Tetrahedra(Unit(14, 14, 14));
        Vector3D[] centres = mesh.CellShapes().Centres;
        bool[] shell = [.. centres.Select(centre => Math.Abs(centre.Length - 0.5) < 0.04)];
        int[] Split() => byMetis ? Metis.Find().Split(mesh, shell, ranks) : Bisection.Split(centres, ranks, shell);
        int[] cellRanks = Split();
        Assert.Equal(cellRanks, Split());
        var cost = PartitionCost.Of(mesh, cellRanks, ranks, shell);
        Assert.InRange(cost.MostCells, 0, 1.05 * mesh.CellCount / ranks);
        Assert.InRange(cost.MostInterfaceCells, 0, 1.3 * shell.Count(holds => holds) / ranks);
        Assert.InRange(cost.CutFaces, 0, 0.2 * mesh.InternalFaceCount);
    }

    /// <summary>A plane through the middle of a spiral crosses every turn, where one cut would do.</summary>
    [Fact]
    public void MetisIsChosenForAWindingChannelAndItsAbsenceIsNoted()
    {
        Mesh strip = Boxes(Unit(8, 200));
        Mesh mesh = strip with
        {
            Points = [.. strip.Points.Select(point =>
                (3 + point.X + 40 * point.Y) * new Vector3D(Math.Cos(100 * point.Y), Math.Sin(100 * point.Y)))],
        };
        int[] shuffle = [.. Enumerable.Range(0, mesh.CellCount)];
        new Random(1).Shuffle(shuffle);
        mesh = mesh with
        {
            Owner = [.. mesh.Owner.Select(cell => shuffle[cell])],
            Neighbour = [.. mesh.Neighbour.Select(cell => shuffle[cell])]
        };
        string Note(Metis metis) =>
            PartitionChoice.Split(mesh, mesh.CellShapes().Centres, new bool[mesh.CellCount], 2, metis).Note;
        Assert.StartsWith("Partition by METIS", Note(Metis.Find()));
        Assert.Contains("libmetis5", Note(null));
    }

    [Fact]
    public void EachRankMayHaveOneCellButNotNone()
    {
        Assert.All(Distribute(Case("mesh.box.cells=[3, 2]"), 6).Parts, part => Assert.Equal(1, part.OwnedCount));
        Assert.Contains("6 cells, too few for 7 ranks",
            Assert.Throws<InputException>(() => Distribute(Case("mesh.box.cells=[3, 2]"), 7)).Message);
    }

    [Fact]
    public void PreparedPartsEqualFreshOnes()
    {
        MeshPart[] fresh = Distribute(Case(), 3).Parts;
        PreparedPartition.Write(Case(), 3, _ => { });
        (MeshPart[] prepared, string log) = Distribute(Case("time.end=2", "boundary.xmax={type='wall'}"), 3);
        Assert.StartsWith("Partition from", log);
        foreach ((MeshPart expected, MeshPart found) in fresh.Zip(prepared))
        {
            // Walking the properties notices one that the format has forgotten.
            AssertSame(expected, found);
        }

        static void AssertSame(object expected, object found)
        {
            if (expected is CompactAdjacency table)
                (expected, found) = (table.Expand(), ((CompactAdjacency)found).Expand());
            bool isComposite = expected is MeshPart or Mesh or Adjacency;
            if (!isComposite) Assert.Equal(expected, found);
            foreach (var property in isComposite ? expected.GetType().GetProperties() : [])
            {
                if (property.CanWrite) AssertSame(property.GetValue(expected), property.GetValue(found));
            }
        }
    }

    [Theory]
    [InlineData("mesh.box.max=[1, 1.0000000001]", "[mesh] has changed")]
    [InlineData("boundary.xmax={type='symmetry'}", "symmetry or periodic patches have changed")]
    public void AChangedCaseIsSplitAfresh(string setting, string cause)
    {
        PreparedPartition.Write(Case(), 2, _ => { });
        Assert.Contains(cause, Distribute(Case(setting), 2).Log);
    }

    [Fact]
    public void AMeshFileIsJudgedByItsContent()
    {
        string path = Path.Combine(folder, "square.msh");
        CaseDefinition definition =
            Case() with
            {
                Mesh = new MeshFile(path),
                Boundaries = new Dictionary<string, Boundary> { ["default"] = new Wall() },
            };
        File.WriteAllText(path, Square);
        PreparedPartition.Write(definition, 2, _ => { });
        File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddDays(-1));
        Assert.StartsWith("Partition from", Distribute(definition, 2).Log);
        File.WriteAllText(path, Square.Replace("0.5 0.5", "0.5 0.6"));
        Assert.Contains("the mesh's files have changed", Distribute(definition, 2).Log);
    }

    [Theory]
    [InlineData("part-00000.bin")]
    [InlineData("part-00002.bin")]
    [InlineData("partition.json")]
    public void ADamagedFileIsNamed(string name)
    {
        PreparedPartition.Write(Case(), 3, _ => { });
        string path = Path.Combine(PreparedPartition.Folder(Case(), 3), name);
        byte[] whole = File.ReadAllBytes(path);
        foreach (byte[] damaged in new[] { whole[..(whole.Length / 2)], [], [(byte)~whole[0], .. whole[1..]] })
        {
            File.WriteAllBytes(path, damaged);
            Assert.StartsWith(path, Assert.Throws<InputException>(() => Distribute(Case(), 3)).Message);
        }
    }

    [Fact]
    public void AStoredPartitionOfFormatOneStillReads()
    {
        (MeshPart[] parts, string log) = Distribute(CaseFile.Load(Ring), 2);
        Assert.StartsWith("Partition from", log);
        Assert.Equal(Math.PI, parts.Sum(part => part.Mesh.CellShapes().Volumes.Sum()), 1e-12);
        Assert.All(parts, part => Assert.Equal((default, new Vector3D(1, 1)), part.Bounds));
    }

    [Fact]
    public void AnotherFormatVersionIsNotParsed()
    {
        PreparedPartition.Write(Case(), 2, _ => { });
        File.WriteAllText(
            Path.Combine(PreparedPartition.Folder(Case(), 2), "partition.json"),
            """{ "format_version": 2, "parts": 7 }""");
        Assert.Contains("another version", Distribute(Case(), 2).Log);
    }

    private static (MeshPart[] Parts, string Log) Distribute(CaseDefinition definition, int ranks)
    {
        var parts = new MeshPart[ranks];
        var decomposition = new Decomposition();
        string log = "";
        ThreadRanks.Run(ranks, communicator =>
            parts[communicator.Rank] = decomposition.Distribute(definition, communicator, line => log += line));
        return (parts, log);
    }

    private CaseDefinition Case(params string[] settings) =>
        CaseFile.Parse(File.ReadAllText(Ring), Path.Combine(folder, "ring.toml"), settings);
}
