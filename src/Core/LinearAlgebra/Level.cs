using HpcVof.Communication;
using HpcVof.Vectors;

namespace HpcVof.LinearAlgebra;

/// <summary>
/// One level of the multigrid: (A x)_c = Σ_slots coupling·(x_c − x_neighbour) + anchor·x_c, in the sliced form of
/// <see cref="SlotLayout"/>. The finest level borrows the caller's arrays; those of the others only ever grow.
/// </summary>
internal sealed class Level(LevelHalo halo)
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>
    /// A sweep divides by these multiples of the couplings that it treats as Gauss-Seidel (other slices) and as Jacobi
    /// (the same slice, and the halo). It converges for any above ½ and 1.
    /// </summary>
    private const float SequentialWeight = 0.8f, SimultaneousWeight = 1.3f;

    public int[] FirstRow = [];

    /// <summary>The two arrays of <see cref="Neighbours"/>.</summary>
    public int[] RunStart = [], Scattered = [];

    public float[] Coupling = [], Anchor = [];

    /// <summary>The share of its residual that a sweep adds to a cell.</summary>
    public float[] Relaxation = [];

    public float[] Solution = [], Source = [];

    /// <param name="work">Its first two fields become the solution and the source.</param>
    public Level(SlotLayout layout, Halo faceCells, float[] coupling, float[] anchor, WorkFields? work = null)
        : this(new LevelHalo(faceCells))
    {
        FirstRow = layout.FirstRow;
        RunStart = layout.RunStart;
        Scattered = layout.Neighbours.Listed;
        Coupling = coupling;
        Anchor = anchor;
        Count = layout.OwnedCount;
        Length = layout.FieldLength;
        Relaxation = new float[PaddedCount];
        Solution = work?[0] ?? new float[Length];
        Source = work?[1] ?? new float[PaddedCount];
    }

    public LevelHalo Halo => halo;

    /// <summary>The cell behind each slot.</summary>
    public SlotTable Neighbours => new(RunStart, Scattered, step: 1);

    /// <summary>Owned cells.</summary>
    public int Count { get; private set; }

    /// <summary>Owned, padding and halo cells, and slack for whole-vector loads.</summary>
    public int Length { get; private set; }

    public int PaddedCount => SlotLayout.Pad(Count);

    public int SliceCount => PaddedCount / Lanes;

    /// <summary>A cell in the slack, whose solution is always zero.</summary>
    public int SpareCell => Length - 1;

    public int FirstSlot(int cell) => FirstRow[cell >> 4] * Lanes + (cell & (Lanes - 1));

    public int EndSlot(int cell) => FirstRow[(cell >> 4) + 1] * Lanes;

    /// <summary>Makes room for this many cells, once the rows are laid out, and zeroes all values.</summary>
    public void Resize(int count, int haloCount)
    {
        Count = count;
        Length = SlotLayout.Pad(count) + haloCount + Lanes;
        Buffers.Reset(ref Coupling, FirstRow[SliceCount] * Lanes);
        Buffers.Reset(ref Anchor, PaddedCount);
        Buffers.Reset(ref Relaxation, PaddedCount);
        Buffers.Reset(ref Solution, Length);
        Buffers.Reset(ref Source, Length);
    }

    public float Diagonal(int cell)
    {
        float sum = Anchor[cell];
        for (int slot = FirstSlot(cell), end = EndSlot(cell); slot < end; slot += Lanes) sum += Coupling[slot];
        return sum;
    }

    /// <summary>Call when a cell's coefficients have changed.</summary>
    public void RefreshRelaxation(int cell)
    {
        float sequential = 0, simultaneous = 0;
        for (int slot = FirstSlot(cell), end = EndSlot(cell); slot < end; slot += Lanes)
        {
            int neighbour = Neighbours[slot];
            if (neighbour >> 4 == cell >> 4 || neighbour >= Count) simultaneous += Coupling[slot];
            else sequential += Coupling[slot];
        }

        float divisor = Anchor[cell] + SequentialWeight * sequential + SimultaneousWeight * simultaneous;
        Relaxation[cell] = divisor > 0 ? 1 / divisor : 0;
    }
}
