using HpcVof.Cases;
using HpcVof.Collections;
using HpcVof.Communication;
using HpcVof.Domain;
using HpcVof.Geometry;
using HpcVof.Meshes;

namespace HpcVof.Fields;

/// <summary>A boundary face as a member of stencils.</summary>
/// <param name="Normal">Unit, out of the domain.</param>
/// <param name="Corners">
/// Bit k says that the face has its cell's vertex k. Beyond 64 vertices the bits are shared.
/// </param>
internal readonly record struct BoundaryPoint(int Cell, int Patch, Vector3D Centre, Vector3D Normal, ulong Corners);

/// <summary>
/// The boundary faces that share a vertex with a cell. Halo cells have no faces, so theirs are fetched once.
/// Mirrors are left out, because the stencil goes on behind them.
/// </summary>
internal sealed class BoundaryPoints
{
    private readonly Subdomain domain;
    private readonly CompactAdjacency cellPoints;
    private readonly BoundaryPoint[] points;
    private readonly int[] start;
    private readonly FlatList<BoundaryPoint> around = new(256);

    /// <summary>Collective.</summary>
    public BoundaryPoints(Subdomain domain, Boundaries boundaries)
    {
        this.domain = domain;
        cellPoints = domain.Part.CellPoints;
        List<BoundaryPoint> owned = [];
        foreach (BoundaryPatch patch in boundaries.Patches.Where(patch => patch.Condition is not Symmetry))
        {
            foreach (BoundaryFace face in patch.Faces) owned.Add(Describe(face));
        }

        points = [.. owned.Concat(FetchHalo(owned.ToLookup(point => point.Cell))).OrderBy(point => point.Cell)];
        start = new int[domain.Part.LocalCount + 1];
        foreach (BoundaryPoint point in points) start[point.Cell + 1]++;
        for (int cell = 1; cell < start.Length; cell++) start[cell] += start[cell - 1];
    }

    public IReadOnlyList<BoundaryPoint> All => points;

    /// <summary>The faces of an owned or a halo cell.</summary>
    public ReadOnlySpan<BoundaryPoint> Of(int cell) => points.AsSpan(start[cell], start[cell + 1] - start[cell]);

    /// <summary>The faces in a cell's stencil; valid until the next call.</summary>
    public ReadOnlySpan<BoundaryPoint> Around(int cell)
    {
        around.Clear();
        foreach (int other in domain.Stencils[cell])
        {
            foreach (ref readonly BoundaryPoint point in Of(other))
            {
                if (Touches(point, cell)) around.Add(point);
            }
        }

        return around.Span;
    }

    /// <summary>Whether a point of the mesh is a corner of the face.</summary>
    public bool Has(in BoundaryPoint face, int point) =>
        cellPoints[face.Cell].IndexOf(point) is >= 0 and int index && (face.Corners >> index & 1) != 0;

    public bool Touches(in BoundaryPoint point, int cell)
    {
        CompactRow vertices = cellPoints[point.Cell];
        for (int index = 0; index < vertices.Length; index++)
        {
            if ((point.Corners >> index & 1) != 0 && cellPoints[cell].Contains(vertices[index])) return true;
        }

        return false;
    }

    private BoundaryPoint Describe(in BoundaryFace face)
    {
        int number = domain.FaceOf(face.Slot);
        ulong corners = 0;
        foreach (int point in domain.Mesh.PointsOf(number)) corners |= 1UL << cellPoints[face.Cell].IndexOf(point);
        return new(face.Cell, face.Patch, domain.Mesh.FaceShape(number).Centre, face.Normal, corners);
    }

    /// <summary>On the way, a face names its cell by its place in the link.</summary>
    private IEnumerable<BoundaryPoint> FetchHalo(ILookup<int, BoundaryPoint> owned)
    {
        HaloLink[] links = domain.StencilHalo.Links;
        BoundaryPoint[][] received = domain.Communicator.SwapLists<BoundaryPoint>(
            [.. links.Select(link => link.Rank)],
            [.. links.Select(link =>
                link.Send.SelectMany((cell, place) => owned[cell].Select(point => point with { Cell = place }))
                    .ToArray())]);
        return links.SelectMany(
            (link, index) => received[index].Select(point => Copy(point, link.Receive[point.Cell])));
    }

    private BoundaryPoint Copy(BoundaryPoint point, int cell)
    {
        RigidMap map = domain.Part.Maps[domain.Part.HaloMaps[cell - domain.Part.HaloStart]];
        return point with { Cell = cell, Centre = map.Move(point.Centre), Normal = map.Turn(point.Normal) };
    }
}
