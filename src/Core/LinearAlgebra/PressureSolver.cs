using HpcVof.Communication;
using HpcVof.Geometry;
using HpcVof.Vectors;

namespace HpcVof.LinearAlgebra;

/// <param name="Residual">The largest |residual|/V that is left.</param>
internal readonly record struct SolveResult(int Iterations, double Residual, bool Converged);

/// <summary>
/// Solves Σ_slots coupling·(p_c − p_neighbour) + anchor·p_c = b_c by <see cref="ConjugateGradients"/>. Those work in
/// single precision on a scaled residual, so deep reductions take several rounds, with the residual recomputed in
/// double precision between.
/// The caller owns the coefficients and changes them in place; which slots are zero must not change.
/// Every method is collective, and a solve depends on no earlier one.
/// </summary>
internal sealed class PressureSolver
{
    /// <summary>The single-precision residual is believed down to this share of its first value.</summary>
    private const double TrustedReduction = 1e-4;

    /// <summary>A round goes no further than this, where round-off would take over.</summary>
    private const double RoundReduction = 1e-5;

    private readonly ICommunicator communicator;
    private readonly Level level;
    private readonly Multigrid multigrid;
    private readonly ConjugateGradients iteration;
    private readonly float[] inverseVolumes;
    private readonly double[] correction;
    private readonly bool singular;

    /// <param name="singular">
    /// Whether no rank has an anchor. The solution is then given a mean of zero over the volume.
    /// </param>
    /// <param name="work">Any call may overwrite them. By default the solver has its own.</param>
    public PressureSolver(
        SlotLayout layout, Halo faceCells, float[] coupling, float[] anchor, float[] inverseVolumes, bool singular,
        Vector3D[] centres, WorkFields? work = null)
    {
        work ??= new(layout);
        communicator = faceCells.Communicator;
        this.inverseVolumes = inverseVolumes;
        this.singular = singular;
        level = new(layout, faceCells, coupling, anchor, work);
        multigrid = new(level, singular, centres);
        iteration = new(level, multigrid, inverseVolumes, singular, directionProduct: work[2], cycleProduct: work[3]);
        correction = work.InDoublePrecision;
    }

    /// <summary>The |residual|/V that the last solve was to reach.</summary>
    public double Tolerance { get; private set; }

    /// <summary>Makes the aggregates from the current coefficients alone. Call it before the first solve.</summary>
    public void Regroup() => multigrid.Regroup();

    /// <summary>
    /// Takes up new coefficients in these owned cells, which must include both sides of each changed face.
    /// </summary>
    public void Refresh(ReadOnlySpan<int> changedCells) => multigrid.Refresh(changedCells);

    /// <summary>
    /// Improves the solution until no |residual|/V exceeds the tolerance. Its face halo must be current, and stays so.
    /// </summary>
    /// <param name="residual">b − A·solution on entry; overwritten.</param>
    /// <param name="reduction">This share of the first |residual|/V is the tolerance if it is larger.</param>
    public SolveResult Solve(double[] solution, double[] residual, double tolerance, double reduction = 0)
    {
        residual.AsSpan(level.Count..level.PaddedCount).Clear();
        int iterations = 0;
        (double error, double size) = Measure(residual);
        if (double.IsFinite(error)) tolerance = Math.Max(tolerance, reduction * error);
        Tolerance = tolerance;
        while (error > tolerance && double.IsFinite(error) && iterations < ConjugateGradients.MostIterations)
        {
            double scale = Math.ScaleB(1, -Math.ILogB(size));
            FieldKernels.Narrow(residual, scale, level.Source, level.PaddedCount);
            if (tolerance >= TrustedReduction * error)
            {
                error = iteration.Run(solution, scale, error, tolerance, ref iterations);
                break;
            }

            Array.Clear(correction);
            double goal = Math.Max(tolerance, RoundReduction * error);
            error = iteration.Run(correction, scale, error, goal, ref iterations);
            if (!double.IsFinite(error)) break;
            LevelKernels.SubtractProduct(level, correction, residual);
            FieldKernels.Add(solution, correction, level.PaddedCount);
            foreach (int cell in level.Halo.Cells) solution[cell] += correction[cell];
            (error, size) = Measure(residual);
        }

        if (singular && iterations > 0) RemoveMeanValue(solution);
        return new(iterations, error, error <= tolerance && double.IsFinite(error));
    }

    /// <summary>One cycle's answer to a source, with its face halo. It lasts until the solver is used again.</summary>
    public float[] Estimate(double[] source)
    {
        source.AsSpan(level.Count..level.PaddedCount).Clear();
        if (singular) RemoveNetSource(source);
        FieldKernels.Narrow(source, 1, level.Source, level.PaddedCount);
        multigrid.Apply();
        level.Halo.Update(level.Solution);
        return level.Solution;
    }

    /// <summary>
    /// The largest |residual|/V and |residual| on any rank, without the part that a singular system cannot remove.
    /// </summary>
    private (double Error, double Size) Measure(double[] residual)
    {
        if (singular) RemoveNetSource(residual);
        (double error, double size) = FieldKernels.Largest(residual, inverseVolumes, level.PaddedCount);
        Span<double> largest = [error, size];
        communicator.Max(largest);
        return (largest[0], largest[1]);
    }

    private void RemoveNetSource(double[] residual)
    {
        double source = 0, volume = 0;
        for (int cell = 0; cell < level.Count; cell++)
            (source, volume) = (source + residual[cell], volume + 1 / inverseVolumes[cell]);
        double mean = RatioOverRanks(source, volume);
        for (int cell = 0; cell < level.Count; cell++) residual[cell] -= mean * (1 / inverseVolumes[cell]);
    }

    private void RemoveMeanValue(double[] solution)
    {
        double integral = 0, volume = 0;
        for (int cell = 0; cell < level.Count; cell++)
            (integral, volume) =
                (integral + solution[cell] * (1 / inverseVolumes[cell]), volume + 1 / inverseVolumes[cell]);
        double mean = RatioOverRanks(integral, volume);
        for (int cell = 0; cell < level.Count; cell++) solution[cell] -= mean;
        foreach (int cell in level.Halo.Cells) solution[cell] -= mean;
    }

    private double RatioOverRanks(double numerator, double denominator)
    {
        Span<double> sums = [numerator, denominator];
        communicator.Sum(sums);
        return sums[0] / sums[1];
    }
}
