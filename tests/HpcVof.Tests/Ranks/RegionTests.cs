using HpcVof.Cases;
using HpcVof.Collections;
using HpcVof.Communication;
using HpcVof.Domain;
using HpcVof.Meshes;
using HpcVof.Partitioning;
using HpcVof.Parts;
using HpcVof.Shapes;
using HpcVof.Tests.Solving;

namespace HpcVof.Tests.Ranks;

public class RegionTests
{
    private const int Side = 14;

    /// <summary>Near the threshold of percolation, regions wind through every rank and round the period.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 2)]
    [InlineData(5, 3)]
    public void RandomCellsHangTogetherAsAFloodFillFinds(int ranks, int seed)
    {
        var random = new Random(seed);
        bool[] isMember = [.. Enumerable.Range(0, Side * Side).Select(_ => random.NextDouble() < 0.55)];
        int[] found = new int[isMember.Length];
        double[] sizes = [];
        CaseDefinition definition =
            Problems.Of(Problems.Grid("planar", Side), new Sphere(default, 1), ("xmin", new Periodic("xmax")));
        ThreadRanks.Run(ranks, communicator =>
        {
            MeshPart part = CasePartition.Distribute(definition, communicator, (Mesh)null);
            var regions = new Regions(new(part, communicator));
            for (int cell = 0; cell < part.OwnedCount; cell++)
            {
                if (isMember[part.GlobalCells[cell]]) regions.Add(cell);
            }

            regions.FindPieces();
            double[] pieceSizes = new double[1 + regions.PieceCount];
            for (int cell = 0; cell < part.OwnedCount; cell++) pieceSizes[1 + regions.PieceOf(cell)]++;
            var sums = new FlatList<double>();
            regions.JoinAndSum<double>(pieceSizes, sums);
            if (communicator.Rank == 0) sizes = sums.Span.ToArray();
            for (int cell = 0; cell < part.OwnedCount; cell++) found[part.GlobalCells[cell]] = regions.Of(cell);
        });

        int[] filled = [.. isMember.Select(_ => -1)];
        for (int cell = 0; cell < filled.Length; cell++) Fill(cell % Side, cell / Side, cell);
        Assert.Equal(filled, found.Select(region => region < 0 ? -1 : Array.IndexOf(found, region)));
        Assert.Equal(sizes, sizes.Select((_, index) => (double)found.Count(region => region == index - 1)));

        void Fill(int x, int y, int label)
        {
            int cell = (x + Side) % Side + Side * y;
            if (y is < 0 or >= Side || !isMember[cell] || filled[cell] >= 0) return;
            filled[cell] = label;
            foreach ((int dx, int dy) in new[] { (1, 0), (-1, 0), (0, 1), (0, -1) })
                Fill(cell % Side + dx, y + dy, label);
        }
    }
}
