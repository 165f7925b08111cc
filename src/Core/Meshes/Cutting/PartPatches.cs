using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Shapes;

namespace HpcVof.Meshes.Cutting;

/// <summary>Gives named parts of a surface their own patches. A face goes to the part nearest its centre.</summary>
internal static class PartPatches
{
    /// <summary>The surface of a solid in pieces, each with the name of its patch.</summary>
    public static List<(string Patch, ClosedSurface Surface)> Read(Solid solid, StlShape file)
    {
        List<(string Name, List<Vector3D> Corners)> parts = StlFile.Parts(file);
        if (solid.Parts.Keys.FirstOrDefault(name => !parts.Exists(part => part.Name == name)) is { } missing)
        {
            string names = string.Join(", ", parts.Select(part => Spelling.Quote(part.Name)));
            string cause = $"{file.Path} has no part {Spelling.Quote(missing)}, only {names}";
            throw new InputException(cause) { Culprit = file };
        }

        return [.. parts.GroupBy(part => solid.Parts.GetValueOrDefault(part.Name, solid.Name))
            .Select(patch => (patch.Key, ClosedSurface.Of([.. patch.SelectMany(part => part.Corners)])))];
    }

    /// <summary>Shares out the faces of a solid's patch, which no other solid has.</summary>
    public static Mesh Assign(Mesh mesh, Solid solid, List<(string Patch, ClosedSurface Surface)> parts) =>
        mesh.Regroup(mesh.Patches, (patch, face) => patch.Name != solid.Name
            ? patch.Name
            : parts.MinBy(part => part.Surface.Nearest(mesh.FaceShape(face).Centre).Squared).Patch);

    /// <summary>The same mesh with other patches.</summary>
    /// <param name="nameOf">For a boundary face and its old patch, the name of its new one.</param>
    public static Mesh Regroup(this Mesh mesh, Patch[] patches, Func<Patch, int, string> nameOf)
    {
        var assembler = new MeshAssembler();
        for (int face = 0; face < mesh.InternalFaceCount; face++)
            assembler.AddInternal(mesh.ListedPointsOf(face), mesh.Owner[face], mesh.Neighbour[face]);
        string[] names = [.. patches.Select(patch => patch.Name)];
        foreach (Patch patch in mesh.Patches)
        {
            foreach (int face in patch.Faces)
                assembler.AddBoundary(
                    mesh.ListedPointsOf(face), mesh.Owner[face], Array.IndexOf(names, nameOf(patch, face)));
        }

        return assembler.Build(mesh.Space, mesh.Points, mesh.CellCount, patches);
    }
}
