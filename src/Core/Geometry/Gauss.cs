namespace HpcVof.Geometry;

/// <summary>Gauss's rules of quadrature on [0, 1].</summary>
internal static class Gauss
{
    /// <summary>How far the two points of equal weight lie from the middle. They integrate cubics exactly.</summary>
    public const double TwoPointOffset = 0.28867513459481288;

    /// <summary>Exact up to the fifth degree.</summary>
    public static readonly (double At, double Weight)[] ThreePoints =
        [(0.1127016653792583, 5.0 / 18), (0.5, 8.0 / 18), (0.8872983346207417, 5.0 / 18)];
}
