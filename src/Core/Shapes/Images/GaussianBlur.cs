using System.Numerics;

namespace HpcVof.Shapes.Images;

/// <summary>Blurs voxels, one axis after another. The image is mirrored in its sides, which keeps its mean.</summary>
internal sealed class GaussianBlur
{
    private readonly int[] counts;
    private readonly int reach;
    private readonly float[] weights;

    /// <param name="variance">In voxels squared.</param>
    public GaussianBlur(int[] counts, float variance)
    {
        this.counts = counts;
        reach = (int)(3 * MathF.Sqrt(variance));
        float[] bell = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(n => MathF.Exp(-n * n / (2 * variance)))];
        weights = [.. bell.Select(weight => weight / bell.Sum())];
    }

    public void Apply(float[] values)
    {
        for (int axis = 0, stride = 1; axis < 3; stride *= counts[axis++])
        {
            if (counts[axis] > 1) Along(values, counts[axis], stride, width: axis == 0 ? 1 : counts[0]);
        }
    }

    /// <param name="width">So many lines lie side by side in memory, and are blurred together.</param>
    private void Along(float[] values, int count, int stride, int width)
    {
        float[] blurred = new float[count * width + Vector<float>.Count];
        float[] lines = new float[blurred.Length + 2 * reach * width];
        for (int line = 0; line < values.Length / count; line += width)
        {
            int start = line / stride * stride * count + line % stride;
            for (int index = -reach; index < count + reach; index++)
                Copy(values, start + stride * Mirrored(index, count), lines, (index + reach) * width, width);
            for (int index = 0; index < count * width; index += Vector<float>.Count)
            {
                Vector<float> sum = default;
                for (int tap = 0; tap < weights.Length; tap++)
                    sum += weights[tap] * new Vector<float>(lines, index + tap * width);
                sum.CopyTo(blurred, index);
            }

            for (int index = 0; index < count; index++)
                Copy(blurred, index * width, values, start + stride * index, width);
        }
    }

    private static int Mirrored(int index, int count) =>
        Math.Clamp(index < 0 ? ~index : Math.Min(index, 2 * count + ~index), 0, count - 1);

    private static void Copy(float[] source, int from, float[] target, int to, int length)
    {
        if (length == 1) target[to] = source[from];
        else source.AsSpan(from, length).CopyTo(target.AsSpan(to));
    }
}
