using System.Collections;
using System.Globalization;
using HpcVof.Apps.Import.Reading;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Meshes.OpenFoam;

namespace HpcVof.Apps.Import.Meshing;

/// <summary>
/// What createPatch, subsetMesh, transformPoints and edits of the boundary file do. Cells keep their order.
/// </summary>
internal static class MeshEdits
{
    public static PolyMesh CreatePatches(FoamCase foam, ToolRun run, MeshSets sets)
    {
        run.Allow("-noOverwrite");
        Mesh mesh = sets.PolyMesh.Solid;
        List<FoamPatch> patches = [.. sets.PolyMesh.Patches];
        int[] patchOfFace = PatchOfFace(mesh);
        FoamEntry listed = run.Dictionary["patches"];
        IEnumerable<FoamValue?> items =
            listed.Last is FoamDictionary named ? named.Entries.Select(entry => named[entry.Key].Last) : listed.List();
        foreach (FoamDictionary item in items.OfType<FoamDictionary>())
        {
            // A patch that exists already keeps its type.
            var added = FoamPatch.From(item.Find("name")?.Word() ?? item.Name, item["patchInfo"].Dictionary());
            if (!patches.Exists(patch => patch.Name == added.Name)) patches.Add(added);
            int index = patches.FindIndex(patch => patch.Name == added.Name);
            BitArray faces = FacesOf(item, sets);
            for (int face = 0; face < mesh.FaceCount; face++)
            {
                if (!faces[face]) continue;
                if (face < mesh.InternalFaceCount) throw item.Fault($"{added.Name} would get faces inside the mesh.");
                patchOfFace[face] = index;
            }

            foam.Audit(item, "set", "patches");
        }

        foam.AuditAmongVariables(run.Dictionary, "pointSync", "writeCyclicMatch");
        return Reassemble(sets.PolyMesh, new(mesh.CellCount, true), patches, patchOfFace);
    }

    public static PolyMesh Subset(ToolRun run, MeshSets sets)
    {
        run.Allow("-patch", "-noOverwrite", "-cellSet", "-cellZone", "-zone");
        string? name = run.Operands.FirstOrDefault() ?? run.Options.GetValueOrDefault("-cellSet")
            ?? run.Options.GetValueOrDefault("-cellZone");
        BitArray kept = sets.Find(name ?? "", ofFaces: false)
            ?? throw run.Fault($"no topoSet in the script makes its set of cells. {MeshImport.MakeFirst}");
        if (!kept.HasAnySet()) throw run.Fault($"the set {name} is empty.");
        List<FoamPatch> patches = [.. sets.PolyMesh.Patches];
        int exposed = patches.FindIndex(patch => patch.Name == run.Options.GetValueOrDefault("-patch"));
        if (exposed < 0) throw run.Fault($"it needs -patch with a patch of the mesh. {MeshImport.MakeFirst}");
        int[] patchOfFace = PatchOfFace(sets.PolyMesh.Solid);
        Array.Fill(patchOfFace, exposed, 0, sets.PolyMesh.Solid.InternalFaceCount);
        return Reassemble(sets.PolyMesh, kept, patches, patchOfFace);
    }

    /// <summary>
    /// With options, the shift comes before the scale. In the Foundation's one argument they come as written.
    /// </summary>
    public static PolyMesh Transform(ToolRun run, PolyMesh polyMesh)
    {
        run.Allow("-translate", "-scale");
        IEnumerable<string> steps = run.Options.Where(option => option.Key is "-translate" or "-scale")
            .OrderBy(option => option.Key == "-scale").Select(option => $"{option.Key[1..]}={option.Value}")
            .Concat(run.Operands.SelectMany(operand => operand.Split(',')));
        Vector3D[] points = polyMesh.Solid.Points;
        foreach (string step in steps)
        {
            string[] words = step.Split(['=', '(', ')', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            double[] numbers = [.. words.Skip(1).Select(word =>
                double.TryParse(word, CultureInfo.InvariantCulture, out double number) ? number : double.NaN)];
            points = (words.FirstOrDefault(), numbers) switch
            {
                ("translate", [var x, var y, var z]) when double.IsFinite(x + y + z) =>
                    [.. points.Select(point => point + new Vector3D(x, y, z))],
                ("scale", [> 0 and var factor]) => [.. points.Select(point => factor * point)],
                ("scale", [> 0 and var x, > 0 and var y, > 0 and var z]) =>
                    [.. points.Select(point => new Vector3D(x * point.X, y * point.Y, z * point.Z))],
                _ => throw run.Fault($"'{step.Trim()}' is neither a shift nor a scale. {MeshImport.MakeFirst}"),
            };
        }

        return polyMesh with { Solid = polyMesh.Solid with { Points = points } };
    }

    /// <summary>Edits see the patches as foamDictionary shows them, in a dictionary named entry0.</summary>
    public static PolyMesh EditPatches(PolyMesh polyMesh, IEnumerable<Action<FoamDictionary>> edits)
    {
        var file = new FoamDictionary("boundary", polyMesh.Source, 1, null);
        FoamDictionary all = AddDictionary(file, "entry0");
        foreach (FoamPatch patch in polyMesh.Patches)
        {
            FoamDictionary body = AddDictionary(all, patch.Name);
            Add(body, "type", new FoamWord(patch.Type));
            Add(body, "inGroups", new FoamList([.. patch.Groups.Select(group => new FoamWord(group))]));
            if (patch.Partner is not null) Add(body, "neighbourPatch", new FoamWord(patch.Partner));
        }

        foreach (Action<FoamDictionary> edit in edits) edit(all);
        FoamPatch[] patches =
            [.. polyMesh.Patches.Select(patch => FoamPatch.From(patch.Name, all[patch.Name].Dictionary()))];
        Patch[] paired =
            [.. polyMesh.Solid.Patches.Zip(patches, (patch, edited) => patch with { Partner = edited.Partner })];
        return new(polyMesh.Solid with { Patches = paired }, patches, polyMesh.Source);

        void Add(FoamDictionary parent, string key, FoamValue value) => parent.Set(new(key, [value], file.File, 0));

        FoamDictionary AddDictionary(FoamDictionary parent, string key)
        {
            var added = new FoamDictionary(key, file.File, 1, parent);
            Add(parent, key, added);
            return added;
        }
    }

    private static BitArray FacesOf(FoamDictionary item, MeshSets sets)
    {
        FoamEntry way = item["constructFrom"];
        return way.Word() switch
        {
            "patches" => sets.OfPatches(item["patches"]),
            "set" => sets.Named(item["set"], ofFaces: true),
            "zone" when item["zone"].Last is FoamWord => sets.Named(item["zone"], ofFaces: true),
            _ => throw way.Fault($"{way.Word()} is not supported. {MeshImport.MakeFirst}"),
        };
    }

    private static int[] PatchOfFace(Mesh mesh)
    {
        int[] patchOfFace = new int[mesh.FaceCount];
        foreach ((int index, Patch patch) in mesh.Patches.Index())
            Array.Fill(patchOfFace, index, patch.FirstFace, patch.FaceCount);
        return patchOfFace;
    }

    /// <param name="patchOfFace">
    /// For an internal face, the patch that it joins if only one of its cells is kept.
    /// </param>
    private static PolyMesh Reassemble(PolyMesh polyMesh, BitArray kept, List<FoamPatch> patches, int[] patchOfFace)
    {
        Mesh mesh = polyMesh.Solid;
        int[] renumbered = new int[mesh.CellCount];
        int count = 0;
        for (int cell = 0; cell < mesh.CellCount; cell++) renumbered[cell] = kept[cell] ? count++ : -1;
        var assembler = new MeshAssembler();
        for (int face = 0; face < mesh.FaceCount; face++)
        {
            int owner = renumbered[mesh.Owner[face]];
            int neighbour = face < mesh.InternalFaceCount ? renumbered[mesh.Neighbour[face]] : -1;
            ReadOnlySpan<int> points = mesh.ListedPointsOf(face);
            if (owner >= 0 && neighbour >= 0) assembler.AddInternal(points, owner, neighbour);
            else if (owner >= 0) assembler.AddBoundary(points, owner, patchOfFace[face]);
            else if (neighbour >= 0) assembler.AddBoundaryBehind(points, neighbour, patchOfFace[face]);
        }

        Patch[] named = [.. patches.Select(patch => new Patch(patch.Name, 0, 0, Partner: patch.Partner))];
        return new(assembler.Build(Space.Solid, mesh.Points, count, named), patches, polyMesh.Source);
    }
}
