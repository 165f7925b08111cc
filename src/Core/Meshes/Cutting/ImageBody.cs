using HpcVof.Geometry;
using HpcVof.Shapes;
using HpcVof.Shapes.Images;

namespace HpcVof.Meshes.Cutting;

/// <summary>One copy of an image: its surface, and those sides of its frame that lie within the box.</summary>
internal sealed class ImageBody : Body
{
    private readonly SmoothImage image;
    private readonly Vector3D shift;
    private readonly List<HalfSpace> frame = [];
    private readonly List<Sheet> sheets;

    public ImageBody(SmoothImage image, Vector3D shift, double tolerance, PieceMesh mesh)
    {
        this.image = image;
        this.shift = shift;
        Vector3D min = image.Frame.Min + shift, max = image.Frame.Max + shift;
        for (int axis = 0; axis < image.Frame.Dimensions; axis++)
        {
            // A box that is meant to fit the image may be rounded, and the fluid must not leak around the solid then.
            double slack = 0.5 * image.Voxel[axis];
            if (mesh.Cells.Bounds.Min[axis] < min[axis] - slack) frame.Add(new(min, -Axes.Unit(axis)));
            if (mesh.Cells.Bounds.Max[axis] > max[axis] + slack) frame.Add(new(max, Axes.Unit(axis)));
        }

        sheets =
        [
            .. frame.Select(side => new Sheet(side.Level, tolerance) { IsFlat = true }),
            new(point => image.Level(point - shift), tolerance),
        ];
    }

    public override List<(Sheet Sheet, List<int> Cells)> Survey(PieceMesh mesh, Action<int> inside)
    {
        List<int> near = Near(mesh, Locate, inside);
        if (image.IsSmooth) return [.. sheets.Select(sheet => (sheet, near))];

        // A staircase cuts no cell.
        foreach (int cell in near)
        {
            if (sheets.TrueForAll(sheet => sheet.Level(mesh.Cells.Centre(cell)) < 0)) inside(cell);
        }

        return [];
    }

    public override bool Holds(SheetSide sides, Vector3D middle) => sides.All().All(side => side.Sign < 0);

    private Side Locate(Vector3D min, Vector3D max)
    {
        bool isFramed = true;
        foreach (HalfSpace border in frame)
        {
            Side within = border.Locate(min, max);
            if (within == Side.Outside) return within;
            isFramed &= within == Side.Inside;
        }

        Side side = image.Locate(min - shift, max - shift);
        return side == Side.Inside && !isFramed ? Side.Cut : side;
    }
}
