using System.Runtime.CompilerServices;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>The velocity's gradient on a row of faces.</summary>
internal struct FaceGradient
{
    /// <summary>The gradients of the velocity's components.</summary>
    public Pack3 X, Y, Z;

    /// <summary>The two cells' shares in them, and the viscosity μ_f.</summary>
    public Pack Near, Far, Viscosity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Pack3 Along(in Pack3 way) => new(way.Dot(X), way.Dot(Y), way.Dot(Z));
}
