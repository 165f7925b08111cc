using System.Runtime.CompilerServices;
using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Geometry;
using HpcVof.Meshes;

namespace HpcVof.Fields;

/// <summary>This rank's boundary faces, sorted by what happens at them.</summary>
internal sealed class Boundaries
{
    private readonly Subdomain domain;
    private readonly Boundary[] conditions;
    private readonly bool isFlowPrescribed;
    private readonly double[] outside, pressures, slipLengths;
    private readonly Vector3D[] centres, velocities;
    private Vector3D[]? earlierVelocities;

    public Boundaries(Subdomain domain, Boundary[] conditions, bool isFlowPrescribed)
    {
        this.domain = domain;
        this.conditions = conditions;
        this.isFlowPrescribed = isFlowPrescribed;
        Patches = [.. domain.Mesh.Patches.Select(
            (patch, index) => new BoundaryPatch(conditions[index], patch.FaceCount == 0
            ? default
            : domain.Metrics.BoundaryFaces.AsMemory(
                patch.FirstFace - domain.Mesh.InternalFaceCount, patch.FaceCount)))];
        Passages = [.. Patches.Where(patch => patch.Condition is Opening or Inlet)];
        Openings = [.. Patches.Where(patch => patch.Condition is Opening)];
        Walls = [.. Patches.Where(patch => patch.Condition is Wall)];
        foreach ((int index, BoundaryPatch wall) in Walls.Index()) wall.WallIndex = index;

        LacksAngle = domain.NewField<bool>();
        TouchesEdge = domain.NewField<bool>();
        TouchesWallEdge = domain.NewField<bool>();
        DrawsIn = domain.NewField<bool>();
        TouchesWall = domain.NewField<bool>();
        foreach (BoundaryPatch patch in Patches)
        {
            foreach (ref readonly BoundaryFace face in patch.Faces)
            {
                LacksAngle[face.Cell] |= patch.Condition is not Symmetry && AngleOn(face.Patch) is null;
                TouchesWall[face.Cell] |= IsWettable(face.Patch);
            }
        }

        domain.StencilHalo.Update(LacksAngle);
        outside = [.. domain.Metrics.BoundaryFaces.Select(face => Patches[face.Patch].Inflow)];
        BoundaryFace[] faces = domain.Metrics.BoundaryFaces;
        centres = [.. faces.Select((_, index) => domain.Mesh.FaceShape(domain.Mesh.InternalFaceCount + index).Centre)];
        pressures = [.. faces.Select(face => (conditions[face.Patch] as Opening)?.Pressure ?? 0)];
        slipLengths = [.. faces.Select(face => (conditions[face.Patch] as Wall)?.SlipLength ?? 0)];
        velocities = [.. faces.Select(face =>
            (conditions[face.Patch] as Wall)?.Velocity ?? (conditions[face.Patch] as Inlet)?.Velocity ?? default)];
    }

    /// <summary>The time of α, which the angles and gravity share. <see cref="BoundaryValues"/> moves it on.</summary>
    public double Time { get; private set; }

    /// <summary>Every patch of the whole mesh.</summary>
    public BoundaryPatch[] Patches { get; }

    /// <summary>The patches that fluid can cross.</summary>
    public BoundaryPatch[] Passages { get; }

    public BoundaryPatch[] Openings { get; }

    public BoundaryPatch[] Walls { get; }

    /// <summary>
    /// For each cell, whether it lies on a boundary that tells the interface nothing: no mirror, and no angle.
    /// </summary>
    public bool[] LacksAngle { get; }

    /// <summary>For each owned cell, whether it has a face on which contact lines are looked for.</summary>
    public bool[] TouchesWall { get; }

    /// <summary>For each cell, whether it has an edge that can hold a contact line.</summary>
    public bool[] TouchesEdge { get; }

    /// <summary>The same for the edges between two walls alone, without rims.</summary>
    public bool[] TouchesWallEdge { get; }

    /// <summary>Whether any rank has such an edge.</summary>
    public bool HasWallEdges { get; set; }

    /// <summary>Whether one of these cells touches an edge between two walls.</summary>
    public bool IsAnyAtWallEdge(ReadOnlySpan<int> cells)
    {
        if (!HasWallEdges) return false;
        foreach (int cell in cells)
        {
            if (TouchesWallEdge[cell]) return true;
        }

        return false;
    }

    /// <summary>For each owned cell, whether it has a rim whose wall prefers the fluid outside.</summary>
    public bool[] DrawsIn { get; }

    public ref readonly BoundaryFace this[int face]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref domain.Metrics.BoundaryFaces[face - domain.Mesh.InternalFaceCount];
    }

    /// <summary>The unit vector against gravity, along which levels count.</summary>
    public Vector3D Up { get; set; }

    /// <summary>The rims at which the angle changes in time, and with it <see cref="DrawsIn"/>.</summary>
    public List<(int Cell, Func<bool> DrawsIn)> ChangingRims { get; } = [];

    public void MoveTo(double time)
    {
        Time = time;
        foreach ((int cell, Func<bool> drawsIn) in ChangingRims) DrawsIn[cell] = drawsIn();
    }

    public string NameOf(BoundaryPatch patch) => domain.Mesh.Patches[Array.IndexOf(Patches, patch)].Name;

    /// <summary>The liquid's share of what lies outside a face of an inlet or opening, and enters through it.</summary>
    public ref double Outside(in BoundaryFace face) => ref outside[face.Index];

    public Vector3D CentreOf(in BoundaryFace face) => centres[face.Index];

    /// <summary>What the case gives a face of a wall or an inlet, at the time of the velocity.</summary>
    public ref Vector3D GivenVelocity(in BoundaryFace face) => ref velocities[face.Index];

    /// <summary>What the case gives a face of an opening.</summary>
    public ref double GivenPressure(in BoundaryFace face) => ref pressures[face.Index];

    /// <summary>That of a face of a wall, which can exceed the wall's own beside a contact line.</summary>
    public ref double SlipLength(in BoundaryFace face) => ref slipLengths[face.Index];

    /// <summary>The velocity on a face, from that in its cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D VelocityOn(in BoundaryFace face, Vector3D inside) =>
        VelocityField.OnBoundary(conditions[face.Patch], face, inside, GivenVelocity(face), SlipLength(face));

    /// <summary>The same, with what the case gives taken back by a share of the velocity's last leap in time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D VelocityOn(in BoundaryFace face, Vector3D inside, double back)
    {
        Vector3D given = GivenVelocity(face);
        if (earlierVelocities is not null) given += back * (earlierVelocities[face.Index] - given);
        return VelocityField.OnBoundary(conditions[face.Patch], face, inside, given, SlipLength(face));
    }

    /// <summary>Notes the given velocities as those before a leap.</summary>
    public void KeepVelocities() => velocities.CopyTo(earlierVelocities ??= new Vector3D[velocities.Length], 0);

    /// <summary>The angle imposed on a patch. A prescribed flow carries the angle along instead.</summary>
    public ContactAngle? AngleOn(int patch) => isFlowPrescribed ? null : (conditions[patch] as Wall)?.ContactAngle;

    /// <summary>In radians, at the time of α.</summary>
    public double StaticAngle(WallAngle angle, Vector3D point) =>
        double.DegreesToRadians(Math.Clamp(angle.At(point, Time), 0, 180));

    public bool IsWettable(int patch) =>
        conditions[patch] is Wall || (isFlowPrescribed && conditions[patch] is Opening);

    /// <summary>How fast a wall slides at a point, at the time of α.</summary>
    public Vector3D WallVelocity(int patch, Vector3D normal, Vector3D point) =>
        conditions[patch] is Wall wall ? wall.VelocityAt(point, Time).Tangential(normal) : default;
}

/// <summary>A patch's condition, and its faces on this rank.</summary>
internal sealed class BoundaryPatch(Boundary condition, ReadOnlyMemory<BoundaryFace> faces)
{
    public Boundary Condition { get; } = condition;

    /// <summary>The liquid fraction of what enters here, unless the patch has a level.</summary>
    public double Inflow { get; } = condition is Opening { Inflow: Phase.Liquid } or Inlet { Inflow: Phase.Liquid }
        ? 1
        : 0;

    /// <summary>The height of the pool that an opening joins, if it does.</summary>
    public double? Level { get; set; } = (condition as Opening)?.Level;

    /// <summary>A wall's place in <see cref="Boundaries.Walls"/>.</summary>
    public int WallIndex { get; set; }

    public ReadOnlySpan<BoundaryFace> Faces => faces.Span;
}
