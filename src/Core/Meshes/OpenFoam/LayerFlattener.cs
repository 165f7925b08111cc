using HpcVof.Geometry;
using HpcVof.Input;

namespace HpcVof.Meshes.OpenFoam;

/// <summary>
/// Turns OpenFOAM's one layer of cells between empty or wedge patches into a true 2D mesh with the same cell order.
/// Each cell becomes its face on the front side, and each of its other faces an edge of that polygon.
/// </summary>
internal sealed class LayerFlattener
{
    // Directions this close to a coordinate axis are taken to be it, since points are often written with six digits.
    private const double Alignment = 1e-4;

    private readonly PolyMesh polyMesh;
    private readonly Mesh solid;
    private readonly string capType;
    private readonly int[] front, back;

    private LayerFlattener(PolyMesh polyMesh, string capType)
    {
        this.polyMesh = polyMesh;
        solid = polyMesh.Solid;
        this.capType = capType;
        front = [.. Enumerable.Repeat(-1, solid.CellCount)];
        back = [.. front];
    }

    /// <summary>A 3D mesh is returned as it is. The result of a wedge is still planar, with x the radius.</summary>
    public static (Mesh Mesh, FoamFrame Frame) Flatten(PolyMesh polyMesh)
    {
        string? capType = FacesOfType(polyMesh, "wedge").Any()
            ? "wedge"
            : FacesOfType(polyMesh, "empty").Any() ? "empty" : null;
        if (capType is null) return (polyMesh.Solid, FoamFrame.Solid);
        var flattener = new LayerFlattener(polyMesh, capType);
        flattener.FindCaps();
        (FoamFrame frame, Vector3D[] points) = capType == "wedge" ? flattener.ProjectWedge() : flattener.ProjectSlab();
        return (flattener.Assemble(points), frame);
    }

    private static IEnumerable<int> FacesOfType(PolyMesh polyMesh, string type) =>
        polyMesh.Solid.Patches.Where((_, patch) => polyMesh.Patches[patch].Type == type)
            .SelectMany(patch => patch.Faces);

    private static int LargestComponent(Vector3D vector) =>
        Enumerable.Range(0, 3).MaxBy(axis => Math.Abs(vector[axis]));

    private static Vector3D Snap(Vector3D direction)
    {
        int axis = LargestComponent(direction);
        Vector3D aligned = Math.CopySign(1, direction[axis]) * Axes.Unit(axis);
        return (direction - aligned).Length < Alignment ? aligned : direction;
    }

    private InputException Fault(int cell, string cause) =>
        InputException.At(polyMesh.Source, MeshValidator.Place(solid, cell), cause);

    private Vector3D TotalArea(int[] faces) =>
        faces.Aggregate(default(Vector3D), (sum, face) => sum + solid.FaceShape(face).Area);

    private IEnumerable<int> PointsOf(int[] faces) => faces.SelectMany(face => solid.PointsOf(face).ToArray());

    private void FindCaps()
    {
        Vector3D forwards = solid.FaceShape(FacesOfType(polyMesh, capType).First()).Area;
        foreach (int face in FacesOfType(polyMesh, capType))
        {
            int[] side = solid.FaceShape(face).Area.Dot(forwards) > 0 ? front : back;
            if (side[solid.Owner[face]] >= 0)
            {
                throw Fault(solid.Owner[face],
                    $"the cell has more than a front and a back on {capType} patches; only two "
                    + "directions can be solved.");
            }

            side[solid.Owner[face]] = face;
        }

        int lacking = Math.Max(Array.IndexOf(front, -1), Array.IndexOf(back, -1));
        if (lacking >= 0)
        {
            throw Fault(lacking,
                $"a mesh with {capType} patches must be one cell thick, but this cell does not reach both of them.");
        }
    }

    private (FoamFrame, Vector3D[]) ProjectSlab()
    {
        int normal = LargestComponent(TotalArea(front));
        int tilted = Array.FindIndex(
            front, face => Math.Abs(solid.FaceShape(face).Area.Normalized()[normal]) is > 0 and < 0.999);
        if (tilted >= 0) throw Fault(tilted, "the empty patches must lie in a coordinate plane.");
        double middle = (solid.FaceMean(front[0])[normal] + solid.FaceMean(back[0])[normal]) / 2;
        var frame = new FoamFrame(
            Space.Planar, middle * Axes.Unit(normal), Axes.Unit(normal == 0 ? 1 : 0), Axes.Unit(normal == 2 ? 1 : 2));
        return (frame, [.. solid.Points.Select(frame.Point)]);
    }

    /// <summary>The axis is where the two wedge planes meet, and a point's x is its distance from it.</summary>
    private (FoamFrame, Vector3D[]) ProjectWedge()
    {
        Vector3D first = TotalArea(front).Normalized();
        Vector3D second = TotalArea(back).Normalized(), crossing = first.Cross(second);
        if (!(crossing.Length > 1e-6))
            throw InputException.In(polyMesh.Source, "the wedge patches are parallel, so they have no axis.");
        Vector3D axis = Snap(Math.CopySign(1, crossing[LargestComponent(crossing)]) * crossing.Normalized());
        Vector3D radial = Snap(-(first + second).Tangential(axis).Normalized());

        HashSet<int> onAxis = [.. PointsOf(front)];
        onAxis.IntersectWith(PointsOf(back));
        double firstOffset = first.Dot(solid.FaceMean(front[0])), secondOffset = second.Dot(solid.FaceMean(back[0]));
        Vector3D origin = onAxis.Count > 0
            ? solid.Points[onAxis.Min()]
            : (firstOffset * second.Cross(crossing) + secondOffset * crossing.Cross(first)) / crossing.LengthSquared;
        origin = origin.Tangential(axis);
        double radius = solid.Points.Max(point => (point - origin).Tangential(axis).Length);
        if (onAxis.Count == 0 && origin.Length < Alignment * radius) origin = default;

        Vector3D[] points = [.. solid.Points.Select((point, index) =>
        {
            double distance = (point - origin).Tangential(axis).Length;
            return new Vector3D(onAxis.Contains(index) || distance < 1e-7 * radius ? 0 : distance, point.Dot(axis));
        })];
        return (new(Space.Axisymmetric, origin, radial, axis), points);
    }

    private Mesh Assemble(Vector3D[] points)
    {
        // Seen in our plane, the front faces all run one way round.
        bool isClockwise = front.Sum(face => TwiceArea(solid.ListedPointsOf(face), points)) < 0;
        bool[] hasFace = new bool[solid.FacePoints.Length];
        var assembler = new MeshAssembler();
        for (int face = 0; face < solid.InternalFaceCount; face++) AddEdges(face, -1);

        List<Patch> patches = [];
        foreach ((Patch patch, FoamPatch described) in solid.Patches.Zip(polyMesh.Patches))
        {
            if (described.Type == capType || (described.Type == "empty" && patch.FaceCount == 0)) continue;
            foreach (int face in patch.Faces) AddEdges(face, patches.Count);
            patches.Add(patch);
        }

        // A wedge has no faces on its axis. Their edges get a patch without a name, which becomes the axis.
        int axis = patches.Count;
        for (int cell = 0; cell < solid.CellCount; cell++)
        {
            for (int corner = 0; corner < solid.PointsOf(front[cell]).Length; corner++)
            {
                (int from, int to) = Edge(cell, corner);
                if (hasFace[solid.FaceStart[front[cell]] + corner]) continue;
                if (capType != "wedge" || points[from].X != 0 || points[to].X != 0)
                    throw Fault(cell, "the cell is open: a face is missing.");
                if (axis == patches.Count) patches.Add(new(Patch.Unnamed, 0, 0));
                assembler.AddBoundary([from, to], cell, axis);
            }
        }

        return assembler.Build(Space.Planar, points, solid.CellCount, patches);

        (int From, int To) Edge(int cell, int corner)
        {
            ReadOnlySpan<int> polygon = solid.ListedPointsOf(front[cell]);
            (int here, int next) = (polygon[corner], polygon[(corner + 1) % polygon.Length]);
            return isClockwise ? (next, here) : (here, next);
        }

        void AddEdges(int face, int patch)
        {
            int cell = solid.Owner[face];
            foreach (int corner in SharedEdges(face, cell))
            {
                (int from, int to) = Edge(cell, corner);
                hasFace[solid.FaceStart[front[cell]] + corner] = true;
                if (patch >= 0) assembler.AddBoundary([from, to], cell, patch);
                else assembler.AddInternal([from, to], cell, solid.Neighbour[face]);
            }

            if (patch >= 0) return;
            int other = solid.Neighbour[face];
            foreach (int corner in SharedEdges(face, other)) hasFace[solid.FaceStart[front[other]] + corner] = true;
        }
    }

    /// <summary>
    /// The edges of a cell's front face that another of its faces holds too, each by its first corner.
    /// </summary>
    private List<int> SharedEdges(int face, int cell)
    {
        ReadOnlySpan<int> polygon = solid.ListedPointsOf(front[cell]), side = solid.ListedPointsOf(face);
        List<int> corners = [];
        for (int corner = 0; corner < polygon.Length; corner++)
        {
            if (side.Contains(polygon[corner]) && side.Contains(polygon[(corner + 1) % polygon.Length]))
                corners.Add(corner);
        }

        return corners.Count > 0
            ? corners
            : throw Fault(
                cell, $"face {face} does not reach the {capType} patches, so the mesh is not one cell thick.");
    }

    private static double TwiceArea(ReadOnlySpan<int> polygon, Vector3D[] points)
    {
        double sum = 0;
        for (int corner = 2; corner < polygon.Length; corner++)
            sum += (points[polygon[corner - 1]] - points[polygon[0]]).Cross(
                points[polygon[corner]] - points[polygon[0]]).Z;
        return sum;
    }
}
