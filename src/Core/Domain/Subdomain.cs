using System.Runtime.CompilerServices;
using HpcVof.Collections;
using HpcVof.Communication;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Monitoring;
using HpcVof.Parts;
using HpcVof.Vectors;

namespace HpcVof.Domain;

/// <summary>
/// One rank's cells, ready for stepping: their slots, their metrics and the exchanges with other ranks.
/// </summary>
internal sealed class Subdomain
{
    /// <summary>
    /// Twice the face of each slot, plus one where the slot's cell is the face's neighbour; −1 for padding.
    /// </summary>
    private readonly SlotTable slotSides;

    private readonly uint internalFaceCount;

    public Subdomain(MeshPart part, ICommunicator communicator)
    {
        Part = part;
        Mesh = part.Mesh;
        Centres = part.Centres;
        Volumes = part.Volumes;
        OwnedCount = part.OwnedCount;
        Communicator = communicator;
        internalFaceCount = (uint)Mesh.InternalFaceCount;
        (Layout, slotSides) = ArrangeSlots();
        Work = new(Layout);
        (FaceHalo, StencilHalo, Halo faces) = HaloPlan.Connect(part, communicator);
        CoupledSlots = [.. faces.Links.SelectMany(link => link.Send).Distinct()
            .Select(face => SlotOf(face, Math.Min(Mesh.Owner[face], Mesh.Neighbour[face])))];
        Dictionary<int, int> places =
            CoupledSlots.Index().ToDictionary(entry => FaceOf(entry.Item), entry => entry.Index);
        CoupledHalo = new(
            communicator,
            [.. faces.Links.Select(link => new HaloLink(link.Rank, PlacesOf(link.Send), PlacesOf(link.Receive)))]);

        InverseVolumes = NewField<float>();
        for (int cell = 0; cell < OwnedCount; cell++) InverseVolumes[cell] = (float)(1 / Volumes[cell]);
        Metrics = new SlotMetrics(this);
        Stencils = new Stencils(part);

        int[] PlacesOf(int[] coupledFaces) => Array.ConvertAll(coupledFaces, face => places[face]);
    }

    public MeshPart Part { get; }

    public Mesh Mesh { get; }

    public ICommunicator Communicator { get; }

    public SlotLayout Layout { get; }

    public WorkFields Work { get; }

    public SlotMetrics Metrics { get; }

    public Stencils Stencils { get; }

    public ConvergenceLog Convergence { get; } = new();

    public int OwnedCount { get; }

    public Vector3D[] Centres { get; }

    public double[] Volumes { get; }

    /// <summary>Zero for padding and halo cells.</summary>
    public float[] InverseVolumes { get; }

    /// <summary>Updates the halo cells behind the faces of owned cells.</summary>
    public Halo FaceHalo { get; }

    /// <summary>Updates all halo cells.</summary>
    public Halo StencilHalo { get; }

    /// <summary>The slots with a halo cell behind them.</summary>
    public int[] CoupledSlots { get; }

    /// <summary>Swaps values, one for each of <see cref="CoupledSlots"/>, with the other side of the face.</summary>
    public Halo CoupledHalo { get; }

    /// <summary>
    /// Room for the cells along an interface that crosses this subdomain a few times. Large ones start with less, as
    /// room that is never used would be a third of their memory.
    /// </summary>
    public int SurfaceCapacity => SurfaceCapacityOf(Part);

    public static int SurfaceCapacityOf(MeshPart part)
    {
        int section = (int)Math.Pow(part.OwnedCount, 1 - 1.0 / part.Mesh.Dimensions);
        return Math.Min(64 + 8 * section, 4096 + section / 2);
    }

    public T[] NewField<T>() => new T[Layout.FieldLength];

    public float[][] NewFields(int count) => [.. Enumerable.Range(0, count).Select(_ => NewField<float>())];

    /// <summary>The face of a slot, or −1 for padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FaceOf(int slot) => slotSides[slot] >> 1;

    /// <summary>1 where the face's normal points out of the slot's cell, else −1.</summary>
    public int SignOf(int slot) => 1 - 2 * (slotSides[slot] & 1);

    /// <summary>Whether a cell lies behind this slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsInternal(int slot) => (uint)FaceOf(slot) < internalFaceCount;

    /// <summary>The slot in which an owned cell has one of its faces.</summary>
    public int SlotOf(int face, int cell)
    {
        int slot = Layout.FirstSlot(cell);
        while (FaceOf(slot) != face) slot += SlotLayout.Lanes;
        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SlotRange SlotsOf(int cell) => new(slotSides, Layout.FirstSlot(cell), Layout.EndSlot(cell));

    /// <summary>Whether an owned cell has fewer faces than a box, as a triangle, tetrahedron or prism has.</summary>
    public bool IsPointed(int cell)
    {
        int lastOfBox = Layout.FirstSlot(cell) + (2 * Mesh.Dimensions - 1) * SlotLayout.Lanes;
        return lastOfBox >= Layout.EndSlot(cell) || FaceOf(lastOfBox) < 0;
    }

    /// <summary>Sorts each cell's faces by direction, so that the rows of a hexahedral block become runs.</summary>
    private (SlotLayout, SlotTable) ArrangeSlots()
    {
        Adjacency faces = Adjacency.CellFaces(Mesh);
        var neighbours = new Adjacency(faces.Start, new int[faces.Items.Length]);

        // A cell's sides take the place of its faces.
        Adjacency sides = faces;
        var keys = new FlatList<long>();
        for (int cell = 0; cell < OwnedCount; cell++)
        {
            keys.Clear();
            foreach (int face in faces[cell])
            {
                int other = Across(face, cell);
                Vector3D line = (other < 0 ? Mesh.FaceMean(face) : Centres[other]) - Centres[cell];
                int axis = Math.Abs(line.X) > Math.Abs(line.Y) ? 0 : 1;
                if (Math.Abs(line.Z) > Math.Abs(line[axis])) axis = 2;
                keys.Add((2L * axis + (line[axis] > 0 ? 1 : 0)) << 32 | (uint)face);
            }

            keys.Span.Sort();
            for (int index = 0; index < keys.Count; index++)
            {
                int face = (int)keys[index];
                sides.Items[faces.Start[cell] + index] = 2 * face + (Mesh.Owner[face] == cell ? 0 : 1);
                neighbours.Items[faces.Start[cell] + index] = Across(face, cell);
            }
        }

        // Each cell of a block mesh owns one face per dimension.
        var layout = new SlotLayout(neighbours, Part.LocalCount);
        return (layout, layout.Tabulate(sides, step: 2 * Mesh.Dimensions));
    }

    private int Across(int face, int cell) =>
        face >= Mesh.InternalFaceCount ? -1 : Mesh.Owner[face] == cell ? Mesh.Neighbour[face] : Mesh.Owner[face];
}

/// <summary>The slots of one cell, padding left out.</summary>
internal struct SlotRange(SlotTable sides, int first, int end)
{
    public int Current { get; private set; } = first - SlotLayout.Lanes;

    public readonly SlotRange GetEnumerator() => this;

    public bool MoveNext() => (Current += SlotLayout.Lanes) < end && sides[Current] >= 0;
}
