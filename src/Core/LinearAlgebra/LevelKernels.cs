using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using HpcVof.Vectors;

namespace HpcVof.LinearAlgebra;

/// <summary>
/// The vector loops over a level's matrix, sixteen cells at a time. Products take differences first, which keeps single
/// precision accurate on smooth fields. Only the movement of data depends on the instruction set, never the arithmetic.
/// </summary>
internal static unsafe class LevelKernels
{
    private const int Lanes = SlotLayout.Lanes;
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Relaxes the solution in place: Gauss-Seidel from slice to slice, Jacobi within one.</summary>
    [MethodImpl(Hot)]
    public static void Sweep(Level level, ReadOnlySpan<int> slices, bool forward)
    {
        fixed (int* firstRow = level.FirstRow, runStart = level.RunStart, neighbours = level.Scattered, order = slices)
        fixed (float* coupling = level.Coupling, anchor = level.Anchor, x = level.Solution)
        fixed (float* source = level.Source, relaxation = level.Relaxation)
        {
            nint step = forward ? 1 : -1, end = forward ? slices.Length : -1;
            for (nint place = forward ? 0 : slices.Length - 1; place != end; place += step)
            {
                nint slice = order[place], first = slice * Lanes;
                FetchAhead(firstRow, coupling, slice, step);
                Prefetching.Fetch(source + first + step * Prefetching.CellsAhead);
                Prefetching.Fetch(relaxation + first + step * Prefetching.CellsAhead);
                Prefetching.Fetch(anchor + first + step * Prefetching.CellsAhead);
                Pack residual =
                    Vector512.Load(source + first) - Product(firstRow,
                        runStart, neighbours, coupling, anchor, x, slice);
                (Vector512.Load(x + first) + Vector512.Load(relaxation + first) * residual).Store(x + first);
            }
        }
    }

    /// <summary>Adds the residual of each cell in these slices to its parent's source.</summary>
    [MethodImpl(Hot)]
    public static void Restrict(Level level, ReadOnlySpan<int> slices, int[] parents, float[] coarseSource)
    {
        const int Batch = 8;
        float* residuals = stackalloc float[Batch * Lanes];
        fixed (int* firstRow = level.FirstRow, runStart = level.RunStart,
            neighbours = level.Scattered, parent = parents)
        fixed (float* coupling = level.Coupling, anchor = level.Anchor, x = level.Solution)
        fixed (float* source = level.Source, coarse = coarseSource)
        {
            for (int start = 0; start < slices.Length; start += Batch)
            {
                ReadOnlySpan<int> batch = slices.Slice(start, Math.Min(Batch, slices.Length - start));
                for (int index = 0; index < batch.Length; index++)
                {
                    Pack product = Product(firstRow, runStart, neighbours, coupling, anchor, x, batch[index]);
                    (Vector512.Load(source + batch[index] * Lanes) - product).Store(residuals + index * Lanes);
                }

                // Even cells first: neighbours often share a parent, and would wait for each other's store.
                for (int parity = 0; parity < 2; parity++)
                {
                    for (int index = 0; index < batch.Length; index++)
                    {
                        uint* targets = (uint*)parent + batch[index] * Lanes + parity;
                        AddFour(coarse, targets, residuals + index * Lanes + parity);
                        AddFour(coarse, targets + Lanes / 2, residuals + index * Lanes + Lanes / 2 + parity);
                    }
                }
            }
        }
    }

    /// <summary>Adds a multiple of its parent's solution to each cell's.</summary>
    [MethodImpl(Hot)]
    public static void Prolong(Level level, int[] parents, float[] coarseSolution, float factor)
    {
        fixed (int* parent = parents)
        fixed (float* x = level.Solution, coarse = coarseSolution)
        {
            for (nint first = 0, end = level.PaddedCount; first < end; first += Lanes)
            {
                Vector512<uint> offsets = (Vector512.Load(parent + first) - Vector512.Create(parent[first])).AsUInt32();
                Pack values = Avx512F.IsSupported && Vector512.LessThanAll(offsets, Vector512.Create((uint)Lanes))
                    ? Avx512F.PermuteVar16x32(Vector512.Load(coarse + parent[first]), offsets.AsInt32())
                    : Packs.Gather(coarse, parent + first);
                (Vector512.Load(x + first) + factor * values).Store(x + first);
            }
        }
    }

    /// <summary>Sets product = A·solution.</summary>
    /// <returns>This rank's share of the solution's products with that, with the source and with a field.</returns>
    [MethodImpl(Hot)]
    public static (double WithProduct, double WithSource, double WithField) Multiply(
        Level level, float[] product, float[] field)
    {
        fixed (int* firstRow = level.FirstRow, runStart = level.RunStart, neighbours = level.Scattered)
        fixed (float* coupling = level.Coupling, anchor = level.Anchor, x = level.Solution, source = level.Source)
        fixed (float* result = product, other = field)
        {
            Vector512<double> withProduct = default, withSource = default, withField = default;
            for (nint slice = 0, slices = level.SliceCount; slice < slices; slice++)
            {
                nint first = slice * Lanes;
                FetchAhead(firstRow, coupling, slice, step: 1);
                Pack values = Product(firstRow, runStart, neighbours, coupling, anchor, x, slice);
                Pack own = Vector512.Load(x + first);
                values.Store(result + first);
                withProduct += FieldKernels.Fold(own * values);
                withSource += FieldKernels.Fold(own * Vector512.Load(source + first));
                withField += FieldKernels.Fold(own * Vector512.Load(other + first));
            }

            return (FieldKernels.Total(withProduct), FieldKernels.Total(withSource), FieldKernels.Total(withField));
        }
    }

    /// <summary>Takes A·field from the residual, in double precision.</summary>
    [MethodImpl(Hot)]
    public static void SubtractProduct(Level level, double[] field, double[] residuals)
    {
        const int Half = Lanes / 2;
        double* gathered = stackalloc double[Lanes];
        fixed (float* coupling = level.Coupling, anchor = level.Anchor)
        fixed (double* x = field, residual = residuals)
        {
            for (int slice = 0, first = 0; slice < level.SliceCount; slice++, first += Lanes)
            {
                Vector512<double> ownLower = Vector512.Load(x + first), ownUpper = Vector512.Load(x + first + Half);
                Vector512<double> lower = Vector512.WidenLower(Vector512.Load(anchor + first)) * ownLower;
                Vector512<double> upper = Vector512.WidenUpper(Vector512.Load(anchor + first)) * ownUpper;
                for (int row = level.FirstRow[slice]; row < level.FirstRow[slice + 1]; row++)
                {
                    double* others = level.RunStart[row] < 0 ? gathered : x + level.RunStart[row];
                    for (int lane = 0; others == gathered && lane < Lanes; lane++)
                        gathered[lane] = x[level.Neighbours[row * Lanes + lane]];
                    Pack weights = Vector512.Load(coupling + row * Lanes);
                    lower += Vector512.WidenLower(weights) * (ownLower - Vector512.Load(others));
                    upper += Vector512.WidenUpper(weights) * (ownUpper - Vector512.Load(others + Half));
                }

                (Vector512.Load(residual + first) - lower).Store(residual + first);
                (Vector512.Load(residual + first + Half) - upper).Store(residual + first + Half);
            }
        }
    }

    /// <summary>These loops do so little in a row that they look twice as far ahead as others.</summary>
    /// <param name="step">1 in a loop that goes forward, else −1.</param>
    [MethodImpl(Inline)]
    private static void FetchAhead(int* firstRow, float* coupling, nint slice, nint step)
    {
        for (nint row = firstRow[slice], end = firstRow[slice + 1]; row < end; row++)
            Prefetching.Fetch(coupling + row * Lanes + 2 * step * Prefetching.SlotsAhead);
    }

    /// <summary>A·x in one slice.</summary>
    [MethodImpl(Inline)]
    private static Pack Product(
        int* firstRow, int* runStart, int* neighbours, float* coupling, float* anchor, float* x, nint slice)
    {
        Pack own = Vector512.Load(x + slice * Lanes), sum = own * Vector512.Load(anchor + slice * Lanes);
        for (nint row = firstRow[slice], end = firstRow[slice + 1]; row < end; row++)
        {
            nint start = runStart[row];
            Pack others;
            if (start >= 0) others = Vector512.Load(x + start);
            else others = Packs.Gather(x, neighbours + ~start);
            sum += Vector512.Load(coupling + row * Lanes) * (own - others);
        }

        return sum;
    }

    /// <summary>Adds every other value, four in all, to its target.</summary>
    [MethodImpl(Inline)]
    private static void AddFour(float* field, uint* targets, float* values)
    {
        field[targets[0]] += values[0];
        field[targets[2]] += values[2];
        field[targets[4]] += values[4];
        field[targets[6]] += values[6];
    }
}
