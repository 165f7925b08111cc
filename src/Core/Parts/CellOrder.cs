using HpcVof.Geometry;
using HpcVof.Meshes;

namespace HpcVof.Parts;

/// <summary>The order in which ranks hold their cells.</summary>
internal static class CellOrder
{
    /// <summary>
    /// Whether most cells touch the next one, as in block meshes. Vector loops load such runs at once.
    /// </summary>
    public static bool HasLongRuns(Mesh mesh)
    {
        int steps = 0;
        for (int face = 0; face < mesh.InternalFaceCount; face++)
            steps += Math.Abs(mesh.Owner[face] - mesh.Neighbour[face]) == 1 ? 1 : 0;
        return steps >= 0.7 * (mesh.CellCount - 1);
    }

    /// <summary>Sorts cells along Morton's space-filling curve, so that neighbours lie close in memory.</summary>
    public static void SortAlongCurve(Span<int> cells, Vector3D[] centres, (Vector3D Min, Vector3D Max) bounds)
    {
        double scale = ((1 << Morton.BitsPerAxis) - 1) / (bounds.Max - bounds.Min).Length;
        long[] keys = new long[cells.Length];
        for (int i = 0; i < cells.Length; i++)
        {
            Vector3D place = scale * (centres[cells[i]] - bounds.Min);
            keys[i] = Morton.Key((int)place.X, (int)place.Y, (int)place.Z);
        }

        keys.AsSpan().Sort(cells);
    }
}
