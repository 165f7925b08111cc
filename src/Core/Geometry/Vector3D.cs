using System.Runtime.CompilerServices;

namespace HpcVof.Geometry;

/// <summary>A point or a vector. Planar and axisymmetric problems keep <see cref="Z"/> at zero.</summary>
public readonly record struct Vector3D(double X, double Y, double Z = 0)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public double Length
    {
        [MethodImpl(Inline)]
        get => Math.Sqrt(LengthSquared);
    }

    public double LengthSquared
    {
        [MethodImpl(Inline)]
        get => X * X + Y * Y + Z * Z;
    }

    internal bool IsFinite => double.IsFinite(X + Y + Z);

    internal double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    [MethodImpl(Inline)]
    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(Inline)]
    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(Inline)]
    public static Vector3D operator -(Vector3D a) => new(-a.X, -a.Y, -a.Z);

    [MethodImpl(Inline)]
    public static Vector3D operator *(double factor, Vector3D a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    [MethodImpl(Inline)]
    public static Vector3D operator /(Vector3D a, double divisor) => 1 / divisor * a;

    [MethodImpl(Inline)]
    public double Dot(Vector3D other) => X * other.X + Y * other.Y + Z * other.Z;

    [MethodImpl(Inline)]
    public Vector3D Cross(Vector3D other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>The unit vector along this one, or zero for zero.</summary>
    [MethodImpl(Inline)]
    internal Vector3D Normalized()
    {
        double length = Length;
        return length > 0 ? this / length : default;
    }

    /// <summary>What remains after the part along a unit normal is taken out.</summary>
    [MethodImpl(Inline)]
    internal Vector3D Tangential(Vector3D normal) => this - Dot(normal) * normal;

    internal static Vector3D Min(Vector3D a, Vector3D b) =>
        new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Min(a.Z, b.Z));

    internal static Vector3D Max(Vector3D a, Vector3D b) =>
        new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));

    public override string ToString() => FormattableString.Invariant($"({X:G6}, {Y:G6}, {Z:G6})");
}
