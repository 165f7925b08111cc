using HpcVof.Geometry;
using HpcVof.Input;

namespace HpcVof.Meshes;

/// <summary>Turns a planar mesh into an axisymmetric one, whose faces on x = 0 form patches of their own.</summary>
internal static class AxisPatches
{
    public const string Name = "axis";

    /// <summary>
    /// A patch that lies wholly on the axis keeps its name. Points within round-off of the axis are put on it.
    /// </summary>
    public static Mesh Revolve(Mesh mesh, string source)
    {
        double tolerance = 1e-9 * mesh.Points.Max(point => Math.Abs(point.X));
        Vector3D[] points =
            [.. mesh.Points.Select(point => Math.Abs(point.X) <= tolerance ? point with { X = 0 } : point)];
        Vector3D innermost = points.MinBy(point => point.X);
        if (innermost.X < 0)
        {
            throw InputException.At(source, $"the point {innermost}",
                "x is the radius of an axisymmetric mesh and cannot be negative.");
        }

        var assembler = new MeshAssembler();
        for (int face = 0; face < mesh.InternalFaceCount; face++)
            assembler.AddInternal(mesh.ListedPointsOf(face), mesh.Owner[face], mesh.Neighbour[face]);

        List<Patch> patches = [.. mesh.Patches.Select(patch => patch with
        {
            IsAxis = (patch.FaceCount > 0 || patch.Name == Name) && patch.Faces.All(IsOnAxis),
        })];

        // Unnamed faces that all lie on the axis are the axis.
        int unnamed = patches.FindIndex(patch => patch is { IsAxis: true, Name: Patch.Unnamed });
        if (unnamed >= 0) patches[unnamed] = patches[unnamed] with { Name = FreeName(patches) };
        int axis = patches.FindIndex(patch => patch is { IsAxis: true, Name: Name });
        for (int patch = 0; patch < mesh.Patches.Length; patch++)
        {
            foreach (int face in patches[patch].Faces)
            {
                bool moves = !patches[patch].IsAxis && IsOnAxis(face);
                if (moves && axis < 0)
                {
                    axis = patches.Count;
                    patches.Add(new(FreeName(patches), 0, 0, IsAxis: true));
                }

                assembler.AddBoundary(mesh.ListedPointsOf(face), mesh.Owner[face], moves ? axis : patch);
            }
        }

        return assembler.Build(Space.Axisymmetric, points, mesh.CellCount, patches);

        bool IsOnAxis(int face) => points[mesh.PointsOf(face)[0]].X == 0 && points[mesh.PointsOf(face)[1]].X == 0;
    }

    private static string FreeName(List<Patch> patches)
    {
        string name = Name;
        while (patches.Exists(patch => patch.Name == name)) name += "_";
        return name;
    }
}
