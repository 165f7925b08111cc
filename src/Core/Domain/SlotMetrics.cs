using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HpcVof.Collections;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Vectors;

namespace HpcVof.Domain;

/// <summary>A boundary face, with the weights that <see cref="MetricRow"/> describes.</summary>
/// <param name="Normal">Unit, out of the domain.</param>
/// <param name="Distance">From the cell's centre, along the normal.</param>
/// <param name="Index">Its place among this rank's boundary faces.</param>
internal readonly record struct BoundaryFace(
    int Cell, int Slot, int Patch, Vector3D Normal, double Area, double Distance, Vector3D Gradient, int Index);

/// <summary>
/// The finite-volume weights of one row of slots, with S the outward area and d the line to the neighbour's centre.
/// Slots without a neighbour hold zeros, and halves for the two shares.
/// </summary>
internal struct MetricRow
{
    /// <summary>The square of the angle between S and d, below which it is the round-off of single precision.</summary>
    public const float LeastSkew = 1e-10f;

    /// <summary>S.</summary>
    public Pack3 Area;

    /// <summary>d.</summary>
    public Pack3 Line;

    /// <summary>
    /// A gradient is Σ Gradient·(difference along d), by least squares with weights Near·Conductance.
    /// </summary>
    public Pack3 Gradient;

    /// <summary>The shares of d that lie before and behind the face.</summary>
    public Pack Near, Far;

    /// <summary>|S|²/S·d.</summary>
    public Pack Conductance;

    /// <summary>1/S·d, which turns a flux into a Courant number per second.</summary>
    public Pack InversePrism;

    /// <summary>
    /// S − d |S|²/S·d: the part of the area that a difference along d misses. Zero on orthogonal faces.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Pack3 Missed()
    {
        Pack3 missed = Area - Conductance * Line;
        return (Pack.One & Vector512.GreaterThan(missed.Dot(missed), LeastSkew * Area.Dot(Area))) * missed;
    }
}

/// <summary>
/// The weights of every slot, in single precision. Equal rows are stored once, so the regular parts of any mesh
/// cost neither memory nor bandwidth. Both sides of a face get the same bits, which keeps fluxes antisymmetric.
/// </summary>
internal sealed class SlotMetrics
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>S·d is kept above this share of |S||d| (84°), so that a badly skewed face cannot dominate.</summary>
    private const double LeastAlignment = 0.1;

    private readonly Subdomain domain;
    private readonly MetricRow[] rows;
    private readonly int[] rowPlaces;
    private readonly FlatList<Side> sides = new();

    public SlotMetrics(Subdomain domain)
    {
        this.domain = domain;
        SlotLayout layout = domain.Layout;
        BoundaryFaces = new BoundaryFace[domain.Mesh.FaceCount - domain.Mesh.InternalFaceCount];
        IsSkewed = new bool[layout.SliceCount];
        rowPlaces = new int[layout.RunStart.Length];
        rows = GC.AllocateUninitializedArray<MetricRow>(rowPlaces.Length);
        var known = new Dictionary<int, int>();
        var slice = new FlatList<MetricRow>();
        int count = 0;
        for (int index = 0; index < layout.SliceCount; index++)
        {
            slice.Resize(layout.FirstRow[index + 1] - layout.FirstRow[index]);
            slice.Span.Fill(new() { Near = Vector512.Create(0.5f), Far = Vector512.Create(0.5f) });
            for (int cell = index * Lanes; cell < Math.Min((index + 1) * Lanes, domain.OwnedCount); cell++)
                Measure(cell, slice.Span);
            for (int row = 0; row < slice.Count; row++)
            {
                ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(slice.Span.Slice(row, 1));
                var hash = new HashCode();
                hash.AddBytes(bytes);
                int key = hash.ToHashCode();
                if (!known.TryGetValue(key, out int place)
                    || !bytes.SequenceEqual(MemoryMarshal.AsBytes(rows.AsSpan(place, 1))))
                {
                    known[key] = place = count++;
                    rows[place] = slice[row];
                }

                rowPlaces[layout.FirstRow[index] + row] = place;
            }
        }

        if (count < rows.Length / 2) Array.Resize(ref rows, count);
        Span<double> skewed = [IsSkewed.Contains(true) ? 1 : 0];
        domain.Communicator.Max(skewed);
        HasSkewedFaces = skewed[0] > 0;
    }

    /// <summary>In the order of the mesh's boundary faces.</summary>
    public BoundaryFace[] BoundaryFaces { get; }

    /// <summary>For each slice, whether it has a pointed cell, or a <see cref="MetricRow.Missed"/> area.</summary>
    public bool[] IsSkewed { get; }

    /// <summary>Whether any rank has such a slice. It only saves work: no cell's scheme may depend on it.</summary>
    public bool HasSkewedFaces { get; }

    public ref readonly MetricRow this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref rows[rowPlaces[row]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3D AreaOf(int slot)
    {
        ref readonly Pack3 area = ref this[slot / Lanes].Area;
        return new(area.X.At(slot), area.Y.At(slot), area.Z.At(slot));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ConductanceOf(int slot) => this[slot / Lanes].Conductance.At(slot);

    private void Measure(int cell, Span<MetricRow> slice)
    {
        SymmetricTensor lines = default;
        sides.Clear();
        foreach (int slot in domain.SlotsOf(cell))
        {
            Side side = Look(cell, slot);
            if (side.Size == 0 && domain.IsInternal(slot)) continue;
            lines += side.Weight * SymmetricTensor.Square(side.Line);
            sides.Add(side);
        }

        IsSkewed[cell / Lanes] |= domain.IsPointed(cell);
        lines = lines.Inverse();
        foreach (ref readonly Side side in sides.Span)
        {
            Vector3D gradient = side.Weight * (lines * side.Line);
            double area = side.Size * side.Depth;
            if (!domain.IsInternal(side.Slot))
            {
                int face = domain.FaceOf(side.Slot);
                int index = face - domain.Mesh.InternalFaceCount;
                BoundaryFaces[index] =
                    new(cell, side.Slot, PatchOf(face), side.Normal, area, side.Across, gradient, index);
                continue;
            }

            IsSkewed[cell / Lanes] |=
                side.Across * side.Across < (1 - 0.1 * MetricRow.LeastSkew) * side.Line.LengthSquared;
            ref MetricRow row = ref slice[(side.Slot - domain.Layout.FirstSlot(cell)) / Lanes];
            int lane = cell % Lanes;
            Set(ref row.Area, lane, area * side.Normal);
            Set(ref row.Line, lane, side.Line);
            Set(ref row.Gradient, lane, gradient);
            row.Near.Lane(lane) = (float)side.Near;
            row.Far.Lane(lane) = (float)side.Far;
            row.Conductance.Lane(lane) = (float)(area / side.Across);
            row.InversePrism.Lane(lane) = (float)(1 / (area * side.Across));
        }
    }

    private Side Look(int cell, int slot)
    {
        (Vector3D centre, Vector3D area) = domain.Mesh.FaceShape(domain.FaceOf(slot));
        double size = area.Length, depth = Math.Max(domain.Mesh.Space.Depth(centre), 0);
        Vector3D normal = size > 0 ? area / (domain.SignOf(slot) * size) : default;
        Vector3D offset = centre - domain.Centres[cell];
        if (!domain.IsInternal(slot))
        {
            double distance = Math.Max(offset.Dot(normal), LeastAlignment * offset.Length);
            return new(slot, normal, size, depth, distance * normal, distance, 1, 0);
        }

        Vector3D beyond = domain.Centres[domain.Layout.Neighbours[slot]], line = beyond - domain.Centres[cell];
        double across = Math.Max(normal.Dot(line), LeastAlignment * line.Length);
        double near = Math.Max(normal.Dot(offset), 0.1 * across);
        double far = Math.Max(normal.Dot(beyond - centre), 0.1 * across);
        return new(slot, normal, size, depth, line, across, near / (near + far), far / (near + far));
    }

    private int PatchOf(int face)
    {
        Patch[] patches = domain.Mesh.Patches;
        int patch = 0;
        while ((uint)(face - patches[patch].FirstFace) >= patches[patch].FaceCount) patch++;
        return patch;
    }

    /// <summary>Drops components that are mere round-off, which would keep equal rows apart.</summary>
    private static void Set(ref Pack3 target, int lane, Vector3D value)
    {
        double noise = 1e-9 * (Math.Abs(value.X) + Math.Abs(value.Y) + Math.Abs(value.Z));
        target.X.Lane(lane) = Math.Abs(value.X) > noise ? (float)value.X : 0;
        target.Y.Lane(lane) = Math.Abs(value.Y) > noise ? (float)value.Y : 0;
        target.Z.Lane(lane) = Math.Abs(value.Z) > noise ? (float)value.Z : 0;
    }

    /// <param name="Size">The area, or in 2D the length.</param>
    /// <param name="Across">The length of the line along the normal.</param>
    private readonly record struct Side(
        int Slot, Vector3D Normal, double Size, double Depth, Vector3D Line, double Across, double Near, double Far)
    {
        public double Weight => Near * Size / Across;
    }
}
