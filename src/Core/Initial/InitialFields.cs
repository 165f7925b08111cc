using HpcVof.Cases;
using HpcVof.Communication;
using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Meshes;
using HpcVof.Parts;
using HpcVof.Shapes;

namespace HpcVof.Initial;

/// <summary>
/// The state at time zero. With s_k the share of a cell that region k keeps and the rest gas at rest,
/// α = Σ s_k over the liquid regions and u = Σ s_k ρ_k u_k / ρ(α). A cell's values depend on that cell alone.
/// </summary>
internal sealed class InitialFields
{
    /// <summary>Fractions this near 0 or 1 are round-off in the mesh's points or in the cuts.</summary>
    private const double Dust = 1e-11;

    private readonly CaseDefinition definition;
    private readonly MeshPart part;
    private readonly InitialRegion[] regions;
    private readonly Shape[] shapes;
    private readonly double[] cover, shares;

    /// <summary>
    /// For each region, 1 once it has been seen to hold some of the mesh; then the same for leaving some out.
    /// </summary>
    private readonly double[] seen;

    private InitialFields(CaseDefinition definition, MeshPart part)
    {
        this.definition = definition;
        this.part = part;
        regions = [.. definition.Initial];
        shapes = [.. regions.Select(region => region.Shape)];
        cover = new double[regions.Length];
        shares = new double[regions.Length];
        seen = new double[2 * regions.Length];
    }

    /// <summary>Sets the owned cells. Collective: bad input is thrown on all ranks together.</summary>
    public static void Fill(
        CaseDefinition definition, MeshPart part, ICommunicator communicator, double[] alpha, Vector3D[]? velocity)
    {
        InitialFields fields =
            communicator.AgreeOnInput(() => new InitialFields(definition, part).FillOrLocateFault(alpha, velocity));
        communicator.Max(fields.seen);
        for (int index = 0; index < fields.regions.Length; index++) fields.CheckExtent(index);
    }

    private InitialFields FillOrLocateFault(double[] alpha, Vector3D[]? velocity)
    {
        try
        {
            FillCells(alpha, velocity);
            return this;
        }
        catch (InputException error) when (error.Culprit is Shape shape)
        {
            throw Error(Array.IndexOf(shapes, shape), error.Message);
        }
    }

    private void FillCells(double[] alpha, Vector3D[]? velocity)
    {
        Mesh mesh = part.Mesh;
        var cellFaces = Adjacency.CellFaces(mesh);
        double[]?[] given =
            [.. shapes.Select(shape => shape is CellFractions file ? FractionsFile.Read(file.Path, part) : null)];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            (Vector3D min, Vector3D max) = BoxAround(mesh, part.CellPoints[cell]);
            bool isCut = false;
            for (int index = 0; index < shapes.Length; index++)
            {
                cover[index] = given[index]?[cell]
                    ?? shapes[index].Locate(min, max) switch { Side.Inside => 1, Side.Outside => 0, _ => double.NaN };
                isCut |= double.IsNaN(cover[index]);
                if (!double.IsNaN(cover[index])) See(index, cover[index]);
            }

            if (isCut) DivideCut(Figure.OfCell(mesh, cell, cellFaces[cell]));
            else DivideEvenly();
            (alpha[cell], Vector3D mean) = Mix();
            if (velocity is not null) velocity[cell] = mean;
        }
    }

    private static (Vector3D Min, Vector3D Max) BoxAround(Mesh mesh, CompactRow points)
    {
        Vector3D min = mesh.Points[points[0]], max = min;
        foreach (int index in points)
        {
            Vector3D point = mesh.Points[index];
            min = new(
                double.MinNative(min.X, point.X), double.MinNative(min.Y, point.Y), double.MinNative(min.Z, point.Z));
            max = new(
                double.MaxNative(max.X, point.X), double.MaxNative(max.Y, point.Y), double.MaxNative(max.Z, point.Z));
        }

        return (min, max);
    }

    private void DivideEvenly()
    {
        double left = 1;
        for (int index = shapes.Length - 1; index >= 0; index--) left -= shares[index] = left * cover[index];
    }

    private void DivideCut(Figure cell)
    {
        for (int index = 0; index < shapes.Length; index++)
        {
            if (!double.IsNaN(cover[index]) || seen[index] + seen[shapes.Length + index] == 2) continue;
            double[] alone = [0];
            CellDivision.Divide(cell, [shapes[index]], [double.NaN], alone);
            See(index, alone[0]);
        }

        CellDivision.Divide(cell, shapes, cover, shares);
    }

    private void See(int index, double share)
    {
        if (share > Dust) seen[index] = 1;
        if (share < 1 - Dust) seen[shapes.Length + index] = 1;
    }

    private (double Alpha, Vector3D Velocity) Mix()
    {
        double liquidDensity = definition.Fluids?.Liquid.Density ?? 1, gasDensity = definition.Fluids?.Gas.Density ?? 1;
        double liquid = 0, left = 1;
        Vector3D momentum = default;
        for (int index = shapes.Length - 1; index >= 0; index--)
        {
            double share = shares[index] < Dust ? 0 : Math.Min(shares[index], left);
            left -= share;
            if (regions[index].Phase == Phase.Liquid) liquid += share;
            momentum += share * (regions[index].Phase == Phase.Liquid ? liquidDensity : gasDensity)
                * regions[index].Velocity;
        }

        return (liquid > 1 - Dust ? 1 : liquid, momentum / (liquid * liquidDensity + (1 - liquid) * gasDensity));
    }

    /// <summary>A shape that misses the mesh or swallows it is most often in other units than the mesh.</summary>
    private void CheckExtent(int index)
    {
        Shape shape = shapes[index];
        bool fillsNone = seen[index] == 0, fillsAll = seen[shapes.Length + index] == 0;
        bool isBackground = index < shapes.Length - 1 && shape is Box or HalfSpace or ImplicitShape;
        bool isSnug = shape is Box box && (box.Max - box.Min).Length < 10 * (part.Bounds.Max - part.Bounds.Min).Length;
        bool isSuspect = fillsNone || (fillsAll && !isBackground && !isSnug);
        if (shape is CellFractions || !isSuspect) return;

        string extent = shape switch
        {
            { Bounds: var (min, max) } => $"it spans {Point(min)} to {Point(max)}, and ",
            HalfSpace half => $"its plane passes through {Point(half.Point)}, and ",
            _ => "",
        };
        throw Error(index,
            $"this shape fills {(fillsNone ? "none" : "all")} of the domain: {extent}" +
            $"the mesh spans {Point(part.Bounds.Min)} to {Point(part.Bounds.Max)}. " +
            "Lengths are in metres; a mesh file in millimetres needs scale = 1e-3" +
            (fillsNone ? "." : ". To fill the domain on purpose, use a box of about its size."));
    }

    private InputException Error(int index, string cause) =>
        CaseOrigin.Error(definition, regions[index], $"initial.{index}", cause);

    private string Point(Vector3D point) =>
        part.Mesh.Dimensions == 3 ? point.ToString() : FormattableString.Invariant($"({point.X:G6}, {point.Y:G6})");
}
