using System.Runtime.CompilerServices;
using HpcVof.Geometry;
using HpcVof.Shapes.Images;

namespace HpcVof.Shapes;

/// <summary>
/// The bright part of a MetaImage, NRRD, TIFF or PNG file. By default its surface is smoothed and its volume kept.
/// </summary>
public sealed record ImageShape(string Path) : Shape
{
    // Kept beside the record, so that changed copies do not inherit it and equality ignores it.
    private static readonly ConditionalWeakTable<ImageShape, Lazy<SmoothImage>> Images = [];

    /// <summary>Values above it are inside. By default it lies midway between the least and the greatest.</summary>
    public double? Threshold { get; init; }

    /// <summary>The edge of a voxel in metres; along x, if they are no cubes. By default, that of the file.</summary>
    public double? VoxelSize { get; init; }

    /// <summary>The lowest corner of the image.</summary>
    public Vector3D Origin { get; init; }

    /// <summary>If false, the voxels keep their staircase, and a cell is solid if the voxel at its centre is.</summary>
    public bool Smooth { get; init; } = true;

    /// <summary>Read on first use.</summary>
    internal SmoothImage Image => Images.GetValue(this, shape => new(() => new(shape))).Value;

    internal override (Vector3D Min, Vector3D Max)? Bounds => Image.Frame.Bounds;

    internal override string[] Files => Image.Files;

    internal override double Level(Vector3D point) => Math.Max(Image.Level(point), Image.Frame.Level(point));

    internal override Side Locate(Vector3D min, Vector3D max)
    {
        Side framed = Image.Frame.Locate(min, max);
        if (framed == Side.Outside) return framed;
        Side side = Image.Locate(min, max);
        return side == Side.Inside ? framed : side;
    }
}
