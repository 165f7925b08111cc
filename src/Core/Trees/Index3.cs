using HpcVof.Geometry;

namespace HpcVof.Trees;

/// <summary>
/// Whole coordinates on the lattice of the finest cells: a point, or the cell whose lowest corner it is.
/// </summary>
internal readonly record struct Index3(int X, int Y, int Z)
{
    /// <summary>Coordinates that have a <see cref="Key"/> lie from zero up to this, exclusive.</summary>
    public const int Limit = 1 << 18;

    /// <summary>The place along Morton's curve. The cells within any node of a tree have consecutive keys.</summary>
    public long Key => Morton.Key(X, Y, Z);

    public int this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Index3 operator +(Index3 a, Index3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Index3 operator -(Index3 a, Index3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Index3 operator *(int factor, Index3 a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Index3 Min(Index3 a, Index3 b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Min(a.Z, b.Z));

    public static Index3 Max(Index3 a, Index3 b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));

    public static Index3 FromKey(long key) =>
        new(Morton.Gather(key), Morton.Gather(key >> 1), Morton.Gather(key >> 2));

    public static Index3 Along(int axis, int length) =>
        new(axis == 0 ? length : 0, axis == 1 ? length : 0, axis == 2 ? length : 0);

    /// <summary>A corner of the unit cube, with x in the lowest bit of its number.</summary>
    public static Index3 Corner(int number) => new(number & 1, number >> 1 & 1, number >> 2);

    public Index3 With(int axis, int value) => this + Along(axis, value - this[axis]);

    /// <summary>Rounds down to multiples of a power of two.</summary>
    public Index3 AlignedTo(int width) => new(X & -width, Y & -width, Z & -width);
}
