using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Vectors;

namespace HpcVof.Parts;

/// <summary>
/// One rank's share of a mesh, as plain data that can be sent or stored.
/// Cells are numbered: the owned ones; unused padding up to <see cref="HaloStart"/>; then the halo.
/// A halo cell is a copy of some rank's owned cell under a rigid map: the identity (another rank), a shift
/// (periodic patches), a mirror (symmetry patches and the axis), or a product of those. The halo holds every cell
/// within two rings of shared vertices of an owned one.
/// </summary>
internal sealed record MeshPart
{
    /// <summary>
    /// The owned cells with all their faces, whose point order and direction are those of the whole mesh.
    /// A face towards another rank or across a periodic patch is an internal face with a halo cell on one side;
    /// each side of a periodic pair has a face of its own. Faces keep their relative order within the internal ones
    /// and within each patch. Every patch of the whole mesh is listed, in order; periodic ones have no faces.
    /// </summary>
    public required Mesh Mesh { get; init; }

    public required long GlobalCellCount { get; init; }

    /// <summary>The number in the whole mesh of each owned, padding (−1) and halo cell.</summary>
    public required long[] GlobalCells { get; init; }

    /// <summary>The number in the whole mesh of each of the mesh's points, rising.</summary>
    public required long[] GlobalPoints { get; init; }

    /// <summary>The owning rank of each halo cell.</summary>
    public required int[] HaloRanks { get; init; }

    /// <summary>For each halo cell, the index into <see cref="Maps"/> that takes the original to the copy.</summary>
    public required int[] HaloMaps { get; init; }

    /// <summary>The identity comes first.</summary>
    public required RigidMap[] Maps { get; init; }

    /// <summary>Centroids of owned, padding and halo cells: those of the whole mesh to the bit, then mapped.</summary>
    public required Vector3D[] Centres { get; init; }

    /// <summary>Volumes of owned, padding (1) and halo cells: those of the whole mesh to the bit.</summary>
    public required double[] Volumes { get; init; }

    /// <summary>
    /// The vertices of owned, padding (none) and halo cells. Cells that touch share a number, also across mirrors and
    /// periodic patches. Numbers past the end of the mesh's points belong to halo cells alone and have no position.
    /// </summary>
    public required CompactAdjacency CellPoints { get; init; }

    /// <summary>
    /// For each face with a halo cell on one side, in face order: a number that only its twin on the other side shares.
    /// </summary>
    public required long[] CoupledFaceKeys { get; init; }

    /// <summary>The corners of the whole mesh's bounding box.</summary>
    public required (Vector3D Min, Vector3D Max) Bounds { get; init; }

    public int OwnedCount => Mesh.CellCount;

    public int HaloStart => SlotLayout.Pad(OwnedCount);

    /// <summary>Owned, padding and halo cells.</summary>
    public int LocalCount => GlobalCells.Length;

    /// <summary>The same part in less memory. It can no longer be sent, or be written as a mesh.</summary>
    public MeshPart ForStepping() =>
        this with { Mesh = CellOrder.HasLongRuns(Mesh) ? Mesh.Compacted() : Mesh, GlobalPoints = [] };
}
