using HpcVof.Collections;
using HpcVof.Geometry;
using HpcVof.Meshes;

namespace HpcVof.Tests.Meshes;

public class CompactStorageTests
{
    [Fact]
    public void ACompactedMeshHasTheSameFaces()
    {
        Mesh mesh = BoxMesher.Build(new(new Vector3D(0, 0, 0), new Vector3D(1, 1, 1), [7, 5, 3]), "box");
        Mesh compacted = mesh.Compacted();
        for (int face = 0; face < mesh.FaceCount; face++)
            Assert.Equal(mesh.ListedPointsOf(face).ToArray(), compacted.PointsOf(face).ToArray());
    }

    [Fact]
    public void RowsOfAnyLengthComeBackAsTheyWent()
    {
        var table = new Adjacency([0, 2, 4, 4, 7, 8, 10], [0, 1, 1, 2, 3, 4, 9, 4, 5, 6]);
        var compact = new CompactAdjacency(table);
        Assert.Equal(table.Start, compact.Expand().Start);
        Assert.Equal(table.Items, compact.Expand().Items);
        Assert.Equal(table.Transpose(10).Items, compact.Transpose().Items);
    }

    [Fact]
    public void SparseValuesGrowUntilTheyHoldEveryValue()
    {
        const int Length = 300_001;
        var values = new SparseValues<int>(Length);
        for (int index = Length - 1; index >= 0; index -= 3) values[index] = index;
        int[] indices = [.. Enumerable.Range(0, Length)];
        Assert.DoesNotContain(indices, index => values[index] != (index % 3 == 0 ? index : 0));
        values.Clear();
        values[5] = 1;
        Assert.Equal(1, indices.Sum(index => values[index]));
    }
}
