using System.Runtime.CompilerServices;

namespace HpcVof.Geometry;

internal static class Frame
{
    /// <summary>
    /// Two unit vectors that make a right-handed frame with a normal. In 2D the first lies in the plane.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector3D First, Vector3D Second) Tangents(Vector3D normal)
    {
        Vector3D first = Math.Abs(normal.Z) < 0.9 ? new(-normal.Y, normal.X) : new(normal.Z, 0, -normal.X);
        first = first.Normalized();
        return (first, normal.Cross(first));
    }
}
