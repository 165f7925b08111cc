using System.Collections;
using HpcVof.Geometry;
using HpcVof.Input;

namespace HpcVof.Shapes.Images;

/// <summary>
/// A smooth level for the voxels above a threshold, whose staircase would pin every contact line. With b = −1 in those
/// voxels and 1 in the others, and G a Gaussian blur of one voxel,
///   level = spline[c] − offset,   at first with c = G b.
/// The spline is the quadratic B-spline. A blur rounds grains off and fills narrow gaps, so the volume is then put back
/// where it was lost, by passes of
///   c ← c + G G (b − χ),
/// with χ the mean of the level's sign in each voxel. A linear sharpening would not do: it fills the crevices between
/// grains at the cost of the grains nearby, which widens the throats. The offset makes up the last of the volume. Walls
/// and gaps of a single voxel may be lost, and a plane at a low slope to the voxels keeps soft terraces.
/// </summary>
internal sealed class SmoothImage
{
    /// <summary>Fewer leave the throats of a pack of spheres too wide, and many more bring the stairs back.</summary>
    private const int RestoringPasses = 6;

    /// <summary>The volume is measured at no fewer points than this, and at one in each voxel.</summary>
    private const int LeastSamples = 500_000;

    /// <summary>The levels at those points are counted in this many bins between −1 and 1.</summary>
    private const int Bins = 4096;

    private static readonly Vector3D Middle = new(0.5, 0.5, 0.5);

    private readonly int[] counts;
    private readonly float[] coefficients;
    private readonly double offset;

    public SmoothImage(ImageShape shape)
    {
        Voxels voxels = Voxels.Read(shape.Path);
        counts = voxels.Counts;
        Files = [shape.Path, .. voxels.DataFiles];
        Vector3D spacing = voxels.Spacing ?? (shape.VoxelSize is null
            ? throw InputException.In(shape.Path, "the file tells no size of its voxels; set voxel_size, in metres")
            : new(1, 1, 1));
        Voxel = shape.VoxelSize is double edge ? edge / spacing.X * spacing : spacing;
        var size = new Vector3D(counts[0] * Voxel.X, counts[1] * Voxel.Y, IsPicture ? 0 : counts[2] * Voxel.Z);
        Frame = new(shape.Origin, shape.Origin + size);

        coefficients = voxels.Values;
        InsideShare = Binarise(shape);
        IsSmooth = shape.Smooth;
        if (!IsSmooth) return;
        var isInside = new BitArray(coefficients.Length);
        for (int voxel = 0; voxel < isInside.Length; voxel++) isInside[voxel] = coefficients[voxel] < 0;
        new GaussianBlur(counts, variance: 1).Apply(coefficients);
        RestoreVolume(isInside);
        offset = LevelThatHolds(InsideShare);
        var thin = new ThinVoxels(counts, isInside);
        ThinPlaces = [.. thin.Find(voxel => Spline(Corner(voxel) + Middle) - offset).Select(CentreOf)];
    }

    /// <summary>The extent of the image. That of a picture has no end along z.</summary>
    public Box Frame { get; }

    public Vector3D Voxel { get; }

    /// <summary>The share of the voxels that lie above the threshold.</summary>
    public double InsideShare { get; }

    /// <summary>The voxels of walls and gaps that are too thin to be smoothed faithfully.</summary>
    public Vector3D[] ThinPlaces { get; } = [];

    /// <summary>If not, the level is b itself.</summary>
    public bool IsSmooth { get; }

    public string[] Files { get; }

    private bool IsPicture => counts[2] == 1;

    /// <summary>Negative inside, and roughly in metres. Past the frame, the outermost voxels go on.</summary>
    public double Level(Vector3D point) =>
        (IsSmooth ? Spline(InVoxels(point)) - offset : Nearest(InVoxels(point))) * Voxel.X;

    /// <summary>A B-spline lies between the least and the greatest of the coefficients that reach the box.</summary>
    public Side Locate(Vector3D min, Vector3D max)
    {
        Vector3D low = InVoxels(min), high = InVoxels(max);
        int first = Index(low.X - 1, 0), last = Index(high.X + 1, 0);
        bool hasInside = false, hasOutside = false;
        for (int k = Index(low.Z - 1, 2); k <= Index(high.Z + 1, 2); k++)
        {
            for (int j = Index(low.Y - 1, 1); j <= Index(high.Y + 1, 1); j++)
            {
                int row = (k * counts[1] + j) * counts[0];
                foreach (float value in coefficients.AsSpan((row + first)..(row + last + 1)))
                {
                    hasInside |= value < offset;
                    hasOutside |= value >= offset;
                }

                if (hasInside && hasOutside) return Side.Cut;
            }
        }

        return hasInside ? Side.Inside : Side.Outside;
    }

    private Vector3D InVoxels(Vector3D point)
    {
        Vector3D from = point - Frame.Min;
        return new(from.X / Voxel.X, from.Y / Voxel.Y, from.Z / Voxel.Z);
    }

    private Vector3D Corner(int voxel) =>
        new(voxel % counts[0], voxel / counts[0] % counts[1], voxel / counts[0] / counts[1]);

    private Vector3D CentreOf(int voxel)
    {
        Vector3D place = Corner(voxel) + Middle;
        return Frame.Min + new Vector3D(place.X * Voxel.X, place.Y * Voxel.Y, IsPicture ? 0 : place.Z * Voxel.Z);
    }

    private int Index(double place, int axis) => (int)Math.Clamp(place, 0, counts[axis] - 1);

    private double Nearest(Vector3D place) =>
        coefficients[(Index(place.Z, 2) * counts[1] + Index(place.Y, 1)) * counts[0] + Index(place.X, 0)];

    private double Spline(Vector3D place)
    {
        Taps x = TapsAt(place.X, 0), y = TapsAt(place.Y, 1), z = TapsAt(place.Z, 2);
        return IsPicture ? Slice(0) : z.Mix(Slice(z.Before), Slice(z.Here), Slice(z.After));

        double Slice(int k) => y.Mix(Row(k, y.Before), Row(k, y.Here), Row(k, y.After));

        double Row(int k, int j)
        {
            int row = (k * counts[1] + j) * counts[0];
            return x.Mix(coefficients[row + x.Before], coefficients[row + x.Here], coefficients[row + x.After]);
        }
    }

    private Taps TapsAt(double place, int axis) =>
        new(Index(place - 1, axis), Index(place, axis), Index(place + 1, axis), place - Math.Floor(place));

    /// <summary>Turns the values into b, and returns the share that is inside.</summary>
    private double Binarise(ImageShape shape)
    {
        if (!Array.TrueForAll(coefficients, float.IsFinite))
            throw InputException.In(shape.Path, "a voxel's value is not a finite number");
        float least = coefficients.Min(), greatest = coefficients.Max();
        double threshold = shape.Threshold ?? 0.5 * ((double)least + greatest);
        if (threshold < least || threshold >= greatest)
        {
            throw InputException.In(shape.Path,
                $"the values run from {least:G6} to {greatest:G6}, so a threshold of {threshold:G6} parts nothing");
        }

        foreach (ref float value in coefficients.AsSpan()) value = value > threshold ? -1 : 1;
        return (double)coefficients.AsSpan().Count(-1f) / coefficients.Length;
    }

    private void RestoreVolume(BitArray isInside)
    {
        var twice = new GaussianBlur(counts, variance: 2);
        float[] missing = new float[coefficients.Length];
        for (int pass = 0; pass < RestoringPasses; pass++)
        {
            for (int k = 0, voxel = 0; k < counts[2]; k++)
            {
                for (int j = 0; j < counts[1]; j++)
                {
                    for (int i = 0; i < counts[0]; i++, voxel++)
                        missing[voxel] = (isInside[voxel] ? -1 : 1) - MeanSign(voxel, i, j, k);
                }
            }

            twice.Apply(missing);
            for (int voxel = 0; voxel < missing.Length; voxel++) coefficients[voxel] += missing[voxel];
        }
    }

    /// <summary>χ, which goes from −1 to 1 as the surface passes through a voxel.</summary>
    private float MeanSign(int voxel, int i, int j, int k)
    {
        float slope = (float)new Vector3D(
            Slope(voxel, i, counts[0], 1),
            Slope(voxel, j, counts[1], counts[0]),
            Slope(voxel, k, counts[2], counts[0] * counts[1])).Length;
        bool isFar = Math.Abs(coefficients[voxel]) >= 2 * slope;
        if (isFar) return Math.Sign(coefficients[voxel]);
        return (float)Math.Clamp(2 * Spline(new Vector3D(i, j, k) + Middle) / slope, -1, 1);
    }

    private float Slope(int voxel, int index, int count, int stride) =>
        0.5f * (coefficients[index + 1 < count ? voxel + stride : voxel]
            - coefficients[index > 0 ? voxel - stride : voxel]);

    /// <summary>The level below which a share of the image lies.</summary>
    private double LevelThatHolds(double share)
    {
        // Steps of these irrational sizes spread the points evenly over a voxel (Roberts's sequence).
        var stride = new Vector3D(0.8191725134, 0.6710436067, 0.5497004779);
        int perVoxel = 1 + LeastSamples / coefficients.Length, total = perVoxel * coefficients.Length;
        int[] found = new int[Bins];
        for (int sample = 0; sample < total; sample++)
        {
            Vector3D corner = Corner(sample / perVoxel);
            Vector3D turns = sample * stride;
            var whole = new Vector3D(Math.Floor(turns.X), Math.Floor(turns.Y), Math.Floor(turns.Z));
            found[(int)Math.Clamp(0.5 * (Spline(corner + turns - whole) + 1) * Bins, 0, Bins - 1)]++;
        }

        int bin = 0;
        for (double below = found[0]; below < share * total && bin < Bins - 1; below += found[bin]) bin++;
        return (2.0 * bin + 1) / Bins - 1;
    }

    /// <summary>Three voxels in a row, and how far through the middle one a point lies.</summary>
    private readonly record struct Taps(int Before, int Here, int After, double Share)
    {
        public double Mix(double before, double here, double after) =>
            here + 0.5 * ((1 - Share) * (1 - Share) * (before - here) + Share * Share * (after - here));
    }
}
