namespace HpcVof.Geometry;

/// <summary>Morton's space-filling curve, which interleaves the bits of three whole coordinates.</summary>
internal static class Morton
{
    public const int BitsPerAxis = 21;

    public static long Key(int x, int y, int z) => Spread(x) | Spread(y) << 1 | Spread(z) << 2;

    /// <summary>Moves bit k to bit 3k.</summary>
    private static long Spread(long bits)
    {
        bits = (bits | bits << 32) & 0x1f00000000ffff;
        bits = (bits | bits << 16) & 0x1f0000ff0000ff;
        bits = (bits | bits << 8) & 0x100f00f00f00f00f;
        bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
        return (bits | bits << 2) & 0x1249249249249249;
    }

    /// <summary>Moves bit 3k to bit k.</summary>
    public static int Gather(long bits)
    {
        bits &= 0x1249249249249249;
        bits = (bits | bits >> 2) & 0x10c30c30c30c30c3;
        bits = (bits | bits >> 4) & 0x100f00f00f00f00f;
        bits = (bits | bits >> 8) & 0x1f0000ff0000ff;
        bits = (bits | bits >> 16) & 0x1f00000000ffff;
        return (int)((bits | bits >> 32) & 0x1fffff);
    }
}
