using System.Runtime.CompilerServices;
using HpcVof.Communication;
using HpcVof.Geometry;
using HpcVof.Meshes;

namespace HpcVof.Parallel.Storage;

/// <summary>
/// Describes cells as XDMF's mixed topology does: a code, then the points in VTK's order. Tetrahedra, pyramids, prisms
/// and hexahedra are recognised from their faces; any other cell lists its faces, each turned outwards.
/// </summary>
/// <param name="pointNumbers">What each of the mesh's points is called in the file.</param>
internal sealed class CellTopology(Mesh mesh, long[] pointNumbers)
{
    public const int Polyline = 2, Polygon = 3;
    private const int Triangle = 4, Quadrilateral = 5, Tetrahedron = 6;
    private const int Pyramid = 7, Prism = 8, Hexahedron = 9, Polyhedron = 16;
    private readonly Adjacency cellFaces = Adjacency.CellFaces(mesh);

    public void Describe(int cell, WordBuffer words)
    {
        if (mesh.Space != Space.Solid) DescribePolygon(cell, words);
        else if (!TryDescribeStandard(cell, words)) DescribePolyhedron(cell, words);
    }

    /// <summary>Follows the edges anticlockwise.</summary>
    private void DescribePolygon(int cell, WordBuffer words)
    {
        ReadOnlySpan<int> edges = cellFaces[cell];
        words.Add(edges.Length switch { 3 => Triangle, 4 => Quadrilateral, _ => Polygon });
        if (edges.Length is not (3 or 4)) words.Add(edges.Length);
        int point = Corner(cell, edges[0], 0);
        for (int count = 0; count < edges.Length; count++)
        {
            words.Add(pointNumbers[point]);
            foreach (int edge in edges)
            {
                if (Corner(cell, edge, 0) != point) continue;
                point = Corner(cell, edge, 1);
                break;
            }
        }
    }

    /// <summary>Left to the JIT, since code compiled ahead of time cannot inline the mesh's small methods.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryDescribeStandard(int cell, WordBuffer words)
    {
        ReadOnlySpan<int> faces = cellFaces[cell];
        int triangles = 0, quadrilaterals = 0;
        foreach (int face in faces)
        {
            int corners = mesh.PointsOf(face).Length;
            triangles += corners == 3 ? 1 : 0;
            quadrilaterals += corners == 4 ? 1 : 0;
        }

        (int code, int baseCount, int pointCount) = (faces.Length, triangles, quadrilaterals) switch
        {
            (4, 4, 0) => (Tetrahedron, 3, 4),
            (5, 4, 1) => (Pyramid, 4, 5),
            (5, 2, 3) => (Prism, 3, 6),
            (6, 0, 6) => (Hexahedron, 4, 8),
            _ => default,
        };
        if (code == 0) return false;

        int first = 0;
        while (mesh.PointsOf(faces[first]).Length != baseCount) first++;
        // VTK turns the base of a prism outwards, and that of the others inwards.
        Span<int> points = stackalloc int[pointCount];
        for (int index = 0; index < baseCount; index++)
            points[index] = Corner(cell, faces[first], code == Prism ? index : baseCount - 1 - index);
        for (int index = baseCount; index < pointCount; index++)
        {
            points[index] = Above(faces, first, points[index - baseCount], points[..baseCount]);
            if (points[index] < 0 || points[..index].Contains(points[index])) return false;
        }

        words.Add(code);
        foreach (int point in points) words.Add(pointNumbers[point]);
        return true;
    }

    private void DescribePolyhedron(int cell, WordBuffer words)
    {
        words.Add(Polyhedron);
        words.Add(cellFaces[cell].Length);
        foreach (int face in cellFaces[cell])
        {
            int count = mesh.PointsOf(face).Length;
            words.Add(count);
            for (int index = 0; index < count; index++) words.Add(pointNumbers[Corner(cell, face, index)]);
        }
    }

    /// <summary>A point of a face, counted so that the face's normal leaves the cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Corner(int cell, int face, int index) =>
        mesh.PointsOf(face)[mesh.Owner[face] == cell ? index : ^(index + 1)];

    /// <summary>The far end of the edge that leaves the base at a point, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Above(ReadOnlySpan<int> faces, int baseIndex, int point, ReadOnlySpan<int> basePoints)
    {
        foreach (int face in faces)
        {
            if (face == faces[baseIndex]) continue;
            CompactRow points = mesh.PointsOf(face);
            int at = points.IndexOf(point);
            if (at < 0) continue;
            int after = points[at + 1 == points.Length ? 0 : at + 1], before = points[at == 0 ? ^1 : at - 1];
            if (!basePoints.Contains(after)) return after;
            if (!basePoints.Contains(before)) return before;
        }

        return -1;
    }
}
