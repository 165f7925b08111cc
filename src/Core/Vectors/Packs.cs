global using System.Runtime.Intrinsics;
global using Pack = System.Runtime.Intrinsics.Vector512<float>;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HpcVof.Vectors;

/// <summary>
/// Unchecked loads and stores of sixteen values: the only unsafe code that the flow kernels need. The runtime maps a
/// pack to one, two or sixteen registers as the processor allows, and the answers are the same bits on each.
/// </summary>
internal static unsafe class Packs
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public static Vector512<T> Load<T>(this T[] field, int first) =>
        Vector512.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(field), (uint)first);

    [MethodImpl(Inline)]
    public static void Store<T>(this T[] field, int first, Vector512<T> value) =>
        value.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(field), (uint)first);

    [MethodImpl(Inline)]
    public static ref float Lane(this ref Pack pack, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Pack, float>(ref pack), lane);

    /// <summary>A slot's value in its row.</summary>
    [MethodImpl(Inline)]
    public static float At(this in Pack row, int slot) =>
        Unsafe.Add(ref Unsafe.As<Pack, float>(ref Unsafe.AsRef(in row)), slot & (SlotLayout.Lanes - 1));

    /// <summary>All bits set in the lanes whose bit is set.</summary>
    [MethodImpl(Inline)]
    public static Pack MaskOf(int lanes)
    {
        Vector512<int> bits =
            Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);
        return Vector512.Equals(Vector512.Create(lanes) & bits, bits).AsSingle();
    }

    /// <summary>The largest lane, or infinity if one is not a number.</summary>
    public static double Largest(this Pack pack)
    {
        float largest = pack[0];
        for (int lane = 1; lane < Pack.Count; lane++) largest = Math.Max(largest, pack[lane]);
        return float.IsNaN(largest) ? double.PositiveInfinity : largest;
    }

    /// <summary>
    /// Where to load a row's neighbours from, in each of these fields. A run is loaded in place; scattered neighbours
    /// are first gathered into the slack at the fields' end.
    /// </summary>
    [MethodImpl(Inline)]
    public static int Locate(this SlotLayout layout, int row, float[][] fields)
    {
        int start = layout.RunStart[row];
        if (start >= 0) return start;
        int slack = layout.FieldLength - SlotLayout.Lanes;
        fixed (int* cells = &layout.Neighbours.Listed[~start])
        {
            foreach (float[] field in fields)
            {
                fixed (float* values =
                    &MemoryMarshal.GetArrayDataReference(field)) Gather(values, cells).Store(values + slack);
            }
        }

        return slack;
    }

    /// <inheritdoc cref="Locate(SlotLayout, int, float[][])"/>
    [MethodImpl(Inline)]
    public static int Locate(this SlotLayout layout, int row, double[] field)
    {
        int start = layout.RunStart[row];
        if (start >= 0) return start;
        int slack = layout.FieldLength - SlotLayout.Lanes;
        fixed (int* cells = &layout.Neighbours.Listed[~start])
        fixed (double* values = &MemoryMarshal.GetArrayDataReference(field))
        {
            uint* lanes = (uint*)cells;
            Vector512.Create(GatherFour(values, lanes), GatherFour(values, lanes + 4)).Store(values + slack);
            Vector512.Create(GatherFour(values, lanes + 8), GatherFour(values, lanes + 12)).Store(values + slack + 8);
        }

        return slack;
    }

    /// <summary>Single loads: on AMD's processors they are faster than the gather instructions.</summary>
    [MethodImpl(Inline)]
    public static Pack Gather(float* field, int* cells) => Vector512.Create(
        Vector256.Create(GatherFour(field, (uint*)cells), GatherFour(field, (uint*)cells + 4)),
        Vector256.Create(GatherFour(field, (uint*)cells + 8), GatherFour(field, (uint*)cells + 12)));

    [MethodImpl(Inline)]
    private static Vector128<float> GatherFour(float* field, uint* cells) =>
        Vector128.Create(field[cells[0]], field[cells[1]], field[cells[2]], field[cells[3]]);

    [MethodImpl(Inline)]
    private static Vector256<double> GatherFour(double* field, uint* cells) =>
        Vector256.Create(field[cells[0]], field[cells[1]], field[cells[2]], field[cells[3]]);
}
