using System.Runtime.CompilerServices;
using HpcVof.Geometry;

namespace HpcVof.Meshes;

/// <summary>A named, contiguous run of boundary faces.</summary>
/// <param name="IsAxis">Its faces lie on the line x = 0 of an axisymmetric mesh.</param>
/// <param name="Partner">
/// The patch that the mesh file itself joins this one to, as OpenFOAM's cyclic patches are.
/// </param>
internal sealed record Patch(string Name, int FirstFace, int FaceCount, bool IsAxis = false, string? Partner = null)
{
    /// <summary>The name of the patch that holds the boundary faces which a mesh file leaves unnamed.</summary>
    public const string Unnamed = "default";

    public IEnumerable<int> Faces => Enumerable.Range(FirstFace, FaceCount);
}

/// <summary>
/// Polyhedral cells described by their faces; in two dimensions, polygons described by their edges.
/// A face's normal points from its owner to its neighbour: by the right-hand rule in 3D, and to the right of the
/// edge in 2D. Internal faces come first, then the patches in order.
/// </summary>
internal sealed record Mesh
{
    public required Space Space { get; init; }

    public required int CellCount { get; init; }

    public required Vector3D[] Points { get; init; }

    /// <summary>Where each face begins in <see cref="FacePoints"/>, and one more entry for the end.</summary>
    public required int[] FaceStart { get; init; }

    public required int[] FacePoints { get; init; }

    /// <summary>One cell per face.</summary>
    public required int[] Owner { get; init; }

    /// <summary>One cell per internal face.</summary>
    public required int[] Neighbour { get; init; }

    public required Patch[] Patches { get; init; }

    /// <summary>Only on a whole mesh from which solids were cut.</summary>
    public Cutting.CutReport? Cut { get; init; }

    /// <summary>Takes the place of <see cref="FacePoints"/> in a mesh that is <see cref="Compacted"/>.</summary>
    private CompactAdjacency? CompactFaces { get; init; }

    public int Dimensions => Space == Space.Solid ? 3 : 2;

    public int FaceCount => Owner.Length;

    public int InternalFaceCount => Neighbour.Length;

    /// <summary>A mesh that only names its patches.</summary>
    public static Mesh Empty(Space space, Patch[] patches) => new()
    {
        Space = space,
        CellCount = 0,
        Points = [],
        FaceStart = [0],
        FacePoints = [],
        Owner = [],
        Neighbour = [],
        Patches = patches,
    };

    public bool IsAxis(int patch) => Patches[patch].IsAxis;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CompactRow PointsOf(int face) => CompactFaces is null ? ListedPointsOf(face) : CompactFaces[face];

    /// <summary>The same as a span, for the code that makes meshes. A compacted mesh has no such list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> ListedPointsOf(int face) =>
        FacePoints.AsSpan(FaceStart[face], FaceStart[face + 1] - FaceStart[face]);

    /// <summary>
    /// The same mesh for a run to keep. Its faces take a fifth of the memory where the cells form blocks, but only
    /// <see cref="PointsOf"/> can read them.
    /// </summary>
    public Mesh Compacted() =>
        this with { CompactFaces = new(FaceCount, ListedPointsOf, Owner), FaceStart = [], FacePoints = [] };
}
