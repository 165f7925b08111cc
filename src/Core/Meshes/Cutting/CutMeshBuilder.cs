using HpcVof.Geometry;

namespace HpcVof.Meshes.Cutting;

/// <summary>
/// Lays the merged pieces out as a mesh, with the cells in the box's order. A face between fluid and solid goes to
/// the solid's patch. The traces of cuts that came to nothing are taken out: faces between the same two cells join
/// where they were one or lie in one plane, and a new point in the middle of a straight edge goes.
/// </summary>
internal static class CutMeshBuilder
{
    /// <summary>Directions whose sine is below this are parallel.</summary>
    private const double Parallel = 1e-7;

    /// <param name="patchOfSolid">For each solid, its place among the patches.</param>
    public static Mesh Build(PieceMesh mesh, CellMerger merger, Patch[] patches, int[] patchOfSolid)
    {
        (int[] numbers, int cellCount) = Number(mesh, merger, patchOfSolid);
        var assembler = new MeshAssembler();
        for (int face = 0; face < mesh.Uncut.FaceCount; face++)
        {
            if (!mesh.IsUntouched(face)) continue;
            Add(mesh.Uncut.ListedPointsOf(face), numbers[mesh.Uncut.Owner[face]], NumberOf(mesh.BehindUncut(face)));
        }

        List<CutFace> faces = [];
        IEnumerable<CutFace> renumbered = mesh.TouchedFaces.Select(Renumbered).OfType<CutFace>();
        foreach (IGrouping<(int, int Behind), CutFace> between in renumbered.GroupBy(face => (face.Owner, face.Behind)))
        {
            // On the box's sides the faces stay those of the box, so that periodic ones keep their twins.
            bool isSide = between.Key.Behind < 0 && ~between.Key.Behind < mesh.Uncut.Patches.Length;
            faces.AddRange(Join(mesh, [.. between], acrossOrigins: !isSide));
        }

        if (!mesh.IsPlanar) DropIdlePoints(mesh, faces);
        foreach (CutFace face in faces) Add(face.Points, face.Owner, face.Behind);
        return assembler.Build(mesh.Uncut.Space, mesh.Points, cellCount, patches);

        int NumberOf(int piece) => piece < 0 ? piece : numbers[piece];

        CutFace? Renumbered(CutFace face)
        {
            int owner = NumberOf(face.Owner), behind = NumberOf(face.Behind);
            if (owner == behind || Math.Max(owner, behind) < 0) return null;
            return owner > behind
                ? new(face.Points, owner, behind, face.Origin)
                : new([.. Enumerable.Reverse(face.Points)], behind, owner, face.Origin);
        }

        void Add(ReadOnlySpan<int> points, int owner, int behind)
        {
            if (owner >= 0 && behind >= 0) assembler.AddInternal(points, owner, behind);
            else if (owner >= 0) assembler.AddBoundary(points, owner, ~behind);
            else if (behind >= 0) assembler.AddBoundaryBehind(points, behind, ~owner);
        }
    }

    /// <summary>For each piece its cell, or the complement of its solid's patch.</summary>
    private static (int[] Numbers, int CellCount) Number(PieceMesh mesh, CellMerger merger, int[] patchOfSolid)
    {
        int[] numbers = new int[mesh.PieceCount];
        int count = 0;
        for (int cell = 0; cell < mesh.Uncut.CellCount; cell++)
        {
            foreach (int piece in mesh.PiecesOf(cell))
            {
                if (mesh.SolidOf[piece] == PieceMesh.Fluid && merger.HostOf(piece) == piece) numbers[piece] = count++;
            }
        }

        for (int piece = 0; piece < numbers.Length; piece++)
        {
            int solid = mesh.SolidOf[piece];
            numbers[piece] = solid == PieceMesh.Fluid ? numbers[merger.HostOf(piece)] : ~patchOfSolid[solid];
        }

        return (numbers, count);
    }

    private static List<CutFace> Join(PieceMesh mesh, List<CutFace> faces, bool acrossOrigins)
    {
        if (faces.Count == 1) return faces;

        // All parts of a face are tried at once, since no two of them need make a sound face.
        faces = [.. faces.GroupBy(face => face.Origin)
            .SelectMany(parts => parts.Count() > 2 && Union(mesh, [.. parts]) is { } whole ? [whole] : parts.ToList())];
        for (int first = 0; first < faces.Count; first++)
        {
            for (int second = 0; second < faces.Count; second++)
            {
                if (first == second || !MayJoin(faces[first], faces[second])) continue;
                if (Union(mesh, [faces[first], faces[second]]) is not { } union) continue;
                faces[first] = union;
                faces.RemoveAt(second);
                if (second < first) first--;
                second = -1;
            }
        }

        return faces;

        bool MayJoin(CutFace first, CutFace second) => first.Origin == second.Origin
            || (acrossOrigins && AreParallel(mesh.Area(first.Points), mesh.Area(second.Points)));
    }

    /// <summary>Null unless the faces have one outline, which is star-shaped about its mean.</summary>
    private static CutFace? Union(PieceMesh mesh, CutFace[] faces)
    {
        int[]? ring = mesh.IsPlanar ? Ends(faces) : Outline(mesh, faces);
        return ring is null ? null : new(ring, faces[0].Owner, faces[0].Behind, faces[0].Origin);
    }

    private static int[]? Ends(CutFace[] faces)
    {
        int[] starts = [.. faces.Select(face => face.Points[0])], ends = [.. faces.Select(face => face.Points[1])];
        return starts.Except(ends).ToArray() is [int start] ? [start, ends.Except(starts).Single()] : null;
    }

    private static int[]? Outline(PieceMesh mesh, CutFace[] faces)
    {
        List<(int From, int To)> edges = [];
        foreach ((int from, int to) in faces.SelectMany(face => Edges(face.Points)))
        {
            if (!edges.Remove((to, from))) edges.Add((from, to));
        }

        if (PolyhedronSplit.Loops(edges) is not [int[] ring]) return null;
        Vector3D middle = mesh.Mean(ring), area = mesh.Area(ring);
        return Edges(ring).All(
            edge => (mesh.Points[edge.From] - middle).Cross(mesh.Points[edge.To] - middle).Dot(area) > 0) ? ring : null;
    }

    private static void DropIdlePoints(PieceMesh mesh, List<CutFace> faces)
    {
        int firstNew = mesh.Uncut.Points.Length;
        bool[] isCorner = new bool[mesh.Points.Count];
        foreach (int[] ring in faces.Select(face => face.Points))
        {
            int corners = 0;
            for (int corner = 0; corner < ring.Length; corner++)
            {
                Vector3D here = mesh.Points[ring[corner]];
                Vector3D before = mesh.Points[ring[(corner + ring.Length - 1) % ring.Length]];
                if (AreParallel(here - before, mesh.Points[ring[(corner + 1) % ring.Length]] - here)) continue;
                isCorner[ring[corner]] = true;
                corners++;
            }

            if (corners < 3) Array.ForEach(ring, point => isCorner[point] = true);
        }

        foreach (CutFace face in faces)
            face.Points = Array.FindAll(face.Points, point => point < firstNew || isCorner[point]);
    }

    private static IEnumerable<(int From, int To)> Edges(int[] ring) =>
        ring.Select((point, corner) => (point, ring[(corner + 1) % ring.Length]));

    private static bool AreParallel(Vector3D first, Vector3D second) =>
        first.Cross(second).Length < Parallel * first.Dot(second);
}
