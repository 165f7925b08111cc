using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Shapes;

namespace HpcVof.Cases;

/// <summary>
/// Reads the values that several tables of a case file share: vectors, paths, expressions and shapes.
/// </summary>
internal sealed class ValueReader(string file)
{
    private const double Largest = Limits.Magnitude;

    public CaseOrigin Origin { get; } = new();

    public static Expression SpaceExpression(TomlNode node) =>
        ReadExpression(node) is { UsesTime: false } expression
            ? expression
            : throw node.Error("this expression may use x, y and z, but not t");

    /// <summary>The entries of an array of tables; a single table counts as one.</summary>
    public static List<TomlNode> Entries(TomlNode? node) => node is null ? [] : node.IsTable ? [node] : node.Items;

    public static Phase ReadPhase(TomlNode? node, Phase fallback) => (Phase?)node?.Choice(CaseKeys.Phases) ?? fallback;

    /// <summary>Zero if it is left out.</summary>
    public Vector3D Vector(TomlNode? node)
    {
        if (node is null) return default;
        if (node.Value is not List<TomlNode> { Count: 2 or 3 } items)
            throw node.Expected("a vector of two or three numbers, such as [0, 1]");
        var vector = new Vector3D(Component(0), Component(1), items.Count == 3 ? Component(2) : 0);
        if (items.Count == 2) Origin.PlanarVector ??= node;
        if (vector.Z != 0) Origin.SolidVector ??= node;
        return vector;

        double Component(int axis) => items[axis].Within(-Largest, Largest);
    }

    /// <summary>A number, a formula in t or a table.</summary>
    public Expression TimeExpression(TomlNode node) =>
        Varying(node) is { UsesPosition: false } expression
            ? expression
            : throw node.Error("this expression may use t, but not x, y or z");

    /// <summary>A number, a formula or a table.</summary>
    public Expression Varying(TomlNode node)
    {
        if (node.AsNumber is not null) return Expression.Of(node.Number);
        if (node.Value is string) return ReadExpression(node);
        if (!node.IsTable) throw node.Expected("a number, an expression in quotes, or { table = ... }");
        TomlNode table = node.Allow(CaseKeys.Table).Required("table");
        if (table.Value is string) return new(ReadTableFile(table));
        if (table.Value is not List<TomlNode> rows) throw table.Expected("rows such as [[0, 1], [0.5, 2]], or a file");
        return new(new TimeTable([.. rows.Select(Row)],
            (row, cause) => (rows.ElementAtOrDefault(row) ?? table).Error(cause)));

        static (double, double) Row(TomlNode row) => row.Value is List<TomlNode> { Count: 2 } pair
            ? (pair[0].Number, pair[1].Number)
            : throw row.Expected("a time and a value, such as [0.5, 2]");
    }

    /// <summary>Plain numbers, or else components that vary; the other of the two is then zero or null.</summary>
    public (Vector3D Fixed, VectorExpression? Varying) VaryingVector(TomlNode? node, Func<TomlNode, Expression> read)
    {
        if (node?.Value is not List<TomlNode> { Count: 2 or 3 } items
            || items.TrueForAll(item => item.AsNumber is not null))
            return (Vector(node), null);
        var vector = new VectorExpression(read(items[0]), read(items[1]), items.Count == 3 ? read(items[2]) : null);
        if (vector.Z is null) Origin.PlanarVector ??= node;
        if (vector.Z is { Constant: not 0 }) Origin.SolidVector ??= node;
        return (default, Origin.Note(vector, node));
    }

    public Vector3D Direction(TomlNode node) =>
        Vector(node) is { Length: > 0 } direction ? direction : throw node.Error("a direction cannot be zero");

    /// <summary>A full path. One from the command line may also be relative to the current folder.</summary>
    public string FullPath(TomlNode node)
    {
        if (node.Text.Length == 0 || node.Text.Contains('\0')) throw node.Expected("a path");
        string path = Path.GetFullPath(node.Text, Path.GetDirectoryName(Path.GetFullPath(file))!);
        return CaseSettings.IsSetting(node) && !Path.Exists(path) && Path.Exists(node.Text)
            ? Path.GetFullPath(node.Text)
            : path;
    }

    public (Vector3D Min, Vector3D Max) Corners(TomlNode table)
    {
        Vector3D min = Vector(table.Required("min")), max = Vector(table.Required("max"));
        RequirePositive(table.Required("max"), max - min, "max must exceed min");
        return (min, max);
    }

    /// <summary>The one shape, out of these kinds, that a table holds.</summary>
    public Shape ReadShape(TomlNode table, string[] kinds)
    {
        (string kind, TomlNode node) = table.OneOf(kinds);
        if (kind != "stl" && table["scale"] is { } scale) throw scale.Error("scale applies to stl only");
        if (kind != "image" && Array.Find(CaseKeys.Image, key => table[key] is not null) is { } stray)
            throw table.Required(stray).Error($"{stray} applies to image only");
        switch (kind)
        {
            case "sphere":
                return new Sphere(Vector(node.Allow(CaseKeys.Sphere).Required("center")), Radius(node));
            case "box":
                (Vector3D min, Vector3D max) = Corners(node.Allow(CaseKeys.Box));
                return new Box(min, max);
            case "ellipsoid":
                var ellipsoid =
                    new Ellipsoid(
                        Vector(node.Allow(CaseKeys.Ellipsoid).Required("center")), Vector(node.Required("radii")));
                RequirePositive(node.Required("radii"), ellipsoid.Radii, "the radius must be positive");
                return ellipsoid;
            case "cylinder":
                var cylinder = new Cylinder(
                    Vector(node.Allow(CaseKeys.Cylinder).Required("from")), Vector(node.Required("to")), Radius(node));
                return (cylinder.To - cylinder.From).Length > 0
                    ? cylinder
                    : throw node.Error("from and to must differ");
            case "half_space":
                return new HalfSpace(
                    Vector(node.Allow(CaseKeys.HalfSpace).Required("point")), Direction(node.Required("normal")));
            case "implicit":
                return new ImplicitShape(SpaceExpression(node));
            case "stl":
                return new StlShape(FullPath(node), table["scale"]?.Positive ?? 1);
            case "image":
                return new ImageShape(FullPath(node))
                {
                    Threshold = table["threshold"]?.Number,
                    VoxelSize = table["voxel_size"]?.Positive,
                    Origin = Vector(table["origin"]),
                    Smooth = table["smooth"]?.Flag ?? true,
                };
            default:
                return new CellFractions(FullPath(node));
        }
    }

    private TimeTable ReadTableFile(TomlNode node)
    {
        string path = FullPath(node);
        try
        {
            return TimeTable.Read(path);
        }
        catch (InputException error)
        {
            throw node.Error(error.Message);
        }
    }

    private static double Radius(TomlNode shape) =>
        shape.Required("radius") is { Positive: <= Largest } radius
            ? radius.Number
            : throw shape.Error("the radius is too large");

    /// <summary>A size of zero in z is right in two dimensions only.</summary>
    private void RequirePositive(TomlNode node, Vector3D size, string rule)
    {
        if (size.X <= 0 || size.Y <= 0 || size.Z < 0)
            throw node.Error($"{rule} along {(size.X <= 0 ? 'x' : size.Y <= 0 ? 'y' : 'z')}");
        if (size.Z == 0 && node.Items.Count == 3) Origin.FlatShape ??= node;
    }

    private static Expression ReadExpression(TomlNode node)
    {
        string text = node.Value is double ? TomlText.Number(node.Number) : node.Text;
        try
        {
            return Expression.Parse(text);
        }
        catch (InputException error)
        {
            throw node.Error(error.Message);
        }
    }
}
