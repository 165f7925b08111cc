using HpcVof.Collections;
using HpcVof.Geometry;
using HpcVof.Vectors;

namespace HpcVof.States;

/// <summary>
/// Part of the <see cref="State"/>: a fixed number of values per owned cell, the same on any partition.
/// </summary>
internal sealed record StateField(
    string Name, int Width, Transfer Rule, Action<int, Span<double>> Read, Action<int, ReadOnlySpan<double>> Write)
{
    /// <summary>
    /// Whether a checkpoint may lack this field, or hold it at another width. It is then left as it is.
    /// </summary>
    public bool IsOptional { get; init; }

    /// <summary>
    /// Whether only earlier formats hold this field. It is read where it is found, and never written.
    /// </summary>
    public bool IsRetired { get; init; }

    /// <summary>Collective. Called once all cells of all fields are written.</summary>
    public Action? Connect { get; init; }

    /// <summary>For a field that a step changes before it knows that it will succeed.</summary>
    public IUndoable? Undo { get; init; }

    /// <summary>The gradient of one of a cell's values, which the parts of a split cell then follow.</summary>
    public Func<int, int, Vector3D>? Gradient { get; init; }

    /// <summary>How much higher the value is in a cell's liquid than in its gas, which its parts follow too.</summary>
    public Func<int, double>? Jump { get; init; }

    public static StateField Of(string name, Transfer rule, Func<double[]> field) =>
        new(name, 1, rule, (cell, values) => values[0] = field()[cell], (cell, values) => field()[cell] = values[0]);

    public static StateField Of(string name, Transfer rule, SparseValues<double> field) =>
        new(name, 1, rule, (cell, values) => values[0] = field[cell], (cell, values) => field[cell] = values[0]);

    public static StateField Of(string name, Transfer rule, float[] field) =>
        new(name, 1, rule, (cell, values) => values[0] = field[cell], (cell, values) => field[cell] = (float)values[0]);

    public static StateField Of(string name, Transfer rule, Func<VectorField> field) => new(
        name,
        3,
        rule,
        (cell, values) => (values[0], values[1], values[2]) = field()[cell],
        (cell, values) => field().Set(cell, new(values[0], values[1], values[2])));
}
