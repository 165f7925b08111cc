using HpcVof.Communication;

namespace HpcVof.LinearAlgebra;

/// <summary>
/// Flexible conjugate gradients with one sum over the ranks in an iteration, after Chronopoulos and Gear (1989).
/// With z the cycle's answer to the residual r, and q = A d:
///   β = −z·q/E,   E ← z·Az − β² E,   d ← z + β d,   q ← Az + β q,   x ← x + (z·r/E) d,   r ← r − (z·r/E) q.
/// q is never formed from d, so d is kept in double precision: A would magnify its round-off by the condition number.
/// </summary>
/// <param name="level">Its source is r, and its solution z.</param>
internal sealed class ConjugateGradients(
    Level level, Multigrid multigrid, float[] inverseVolumes, bool singular,
    float[] directionProduct, float[] cycleProduct)
{
    public const int MostIterations = 500;

    /// <summary>
    /// The cycle of many ranks seldom leaves less than this share of the residual, so they do not ask for the largest
    /// residual before it could be small enough. To ask too late costs an iteration, but no accuracy.
    /// </summary>
    private const double BestReduction = 0.1;

    private readonly ICommunicator communicator = level.Halo.Communicator;
    private readonly double[] direction = new double[level.Length];

    /// <summary>Collective. Adds to the solution, and to its face halo, what removes the residual.</summary>
    /// <param name="scale">The factor by which the level's source holds the residual.</param>
    /// <param name="error">The largest |residual|/V on any rank.</param>
    /// <returns>The same afterwards.</returns>
    public double Run(double[] solution, double scale, double error, double tolerance, ref int iterations)
    {
        double energy = 0, ownError = error;
        while (true)
        {
            multigrid.Apply();
            level.Halo.Update(level.Solution);
            Sums sums = SumOverRanks(isFar: BestReduction * ownError > tolerance);
            double turn = energy == 0 ? 0 : (float)(-sums.Overlap / energy);
            energy = sums.Energy - turn * turn * energy;
            if (!(energy > 0))
            {
                // An exact answer has no energy either, and may have gone unasked.
                error = LargestOverRanks(ownError);
                return error <= tolerance ? error : double.PositiveInfinity;
            }

            float step = (float)(sums.Descent / energy);
            AdvanceSolution(solution, turn, step / scale);
            ownError = AdvanceResidual((float)turn, step, (float)sums.Drift) / scale;

            bool isLast = ++iterations >= MostIterations;
            if (multigrid.Plan.SavesMessages && sums.FarRanks > 0 && !isLast) continue;
            error = LargestOverRanks(ownError);
            if (isLast || error <= tolerance || !double.IsFinite(error)) return error;
        }
    }

    /// <param name="isFar">Whether this iteration cannot bring this rank within the tolerance.</param>
    private Sums SumOverRanks(bool isFar)
    {
        (double energy, double descent, double overlap) = LevelKernels.Multiply(level, cycleProduct, directionProduct);
        (double source, double volume) =
            singular ? FieldKernels.Sums(level.Source, inverseVolumes, level.PaddedCount) : (0, 1);
        Span<double> sums = [energy, descent, overlap, source, volume, isFar ? 1 : 0];
        communicator.Sum(sums);
        return new(Energy: sums[0], Descent: sums[1], Overlap: sums[2], Drift: sums[3] / sums[4], FarRanks: sums[5]);
    }

    private void AdvanceSolution(double[] solution, double turn, double step)
    {
        float[] answer = level.Solution;
        FieldKernels.AdvanceSolution(solution, direction, answer, turn, step, level.PaddedCount);

        // The halo takes the same step as its owners, which saves an exchange.
        foreach (int cell in level.Halo.Cells)
        {
            direction[cell] = turn == 0 ? answer[cell] : answer[cell] + turn * direction[cell];
            solution[cell] += step * direction[cell];
        }
    }

    private double AdvanceResidual(float turn, float step, float drift)
    {
        // Round-off leaves a net source that no pressure removes. Left in, it makes the iteration diverge.
        if (singular) FieldKernels.SubtractUniform(level.Source, inverseVolumes, drift, level.PaddedCount);
        return FieldKernels.AdvanceResidual(
            level.Source, directionProduct, cycleProduct, turn, step, inverseVolumes, level.PaddedCount);
    }

    private double LargestOverRanks(double value)
    {
        communicator.Max(new Span<double>(ref value));
        return value;
    }

    /// <summary>z·Az, z·r, z·q, the net source per volume, and how many ranks are far from done.</summary>
    private readonly record struct Sums(double Energy, double Descent, double Overlap, double Drift, double FarRanks);
}
