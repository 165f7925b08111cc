namespace HpcVof.Vectors;

/// <summary>
/// Cell fields that the stages of a step use in turn, which saves memory and keeps them in the cache. A stage finds
/// leftovers in them, and leaves nothing that it will need again.
/// </summary>
internal sealed class WorkFields(SlotLayout layout)
{
    private readonly List<float[]> singles = [];

    public double[] InDoublePrecision { get; } = new double[layout.FieldLength];

    /// <summary>A field of single precision. Each is made when it is first asked for.</summary>
    public float[] this[int index]
    {
        get
        {
            while (singles.Count <= index) singles.Add(new float[layout.FieldLength]);
            return singles[index];
        }
    }
}
