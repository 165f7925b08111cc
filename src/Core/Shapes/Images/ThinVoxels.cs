using System.Collections;

namespace HpcVof.Shapes.Images;

/// <summary>
/// Finds the voxels to which smoothing is not faithful: those that end up deep on the wrong side, as a pinhole does,
/// and those of a sheet or thread one voxel thick. A bump on a thicker body is mere roughness, and does not count.
/// </summary>
internal sealed class ThinVoxels(int[] counts, BitArray isInside)
{
    /// <summary>The level, which runs from −1 to 1, at the centre of a voxel on a flat surface.</summary>
    private const double AtSurface = 0.36;

    /// <param name="level">Of the smoothed image, at a voxel's centre.</param>
    public IEnumerable<int> Find(Func<int, double> level) =>
        from voxel in Enumerable.Range(0, isInside.Length)
        let depth = isInside[voxel] ? -level(voxel) : level(voxel)
        where depth < -AtSurface || (depth < AtSurface && !TouchesBlock(voxel))
        select voxel;

    /// <summary>Whether a block of 2 × 2 × 2 voxels of its own kind holds or touches a voxel.</summary>
    private bool TouchesBlock(int voxel)
    {
        int x = voxel % counts[0], y = voxel / counts[0] % counts[1], z = voxel / counts[0] / counts[1];
        for (int block = 0; block < 64; block++)
        {
            int i = x - 2 + block % 4, j = y - 2 + block / 4 % 4, k = z - 2 + block / 16, alike = 0;
            while (alike < 8 && IsInside(i + alike % 2, j + alike / 2 % 2, k + alike / 4) == isInside[voxel]) alike++;
            if (alike == 8) return true;
        }

        return false;
    }

    private bool IsInside(int i, int j, int k) =>
        isInside[(Within(k, 2) * counts[1] + Within(j, 1)) * counts[0] + Within(i, 0)];

    private int Within(int index, int axis) => Math.Clamp(index, 0, counts[axis] - 1);
}
