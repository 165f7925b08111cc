using HpcVof.Domain;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// Solves  Diagonal·δ − Σ coupling·δ_neighbour = Force  for all three components in one sweep, by Chebyshev-accelerated
/// Jacobi iteration. Gershgorin's bound r on the Jacobi matrix fixes the number of sweeps beforehand, as the error
/// falls by r/(1 + √(1 − r²)) in each. There are no inner products, and the result does not depend on the partition.
/// The sweeps grow as √(νΔt)/h.
/// </summary>
internal sealed class ViscousSolver(Subdomain domain, float[] couplings, double tolerance)
{
    private const int Lanes = SlotLayout.Lanes;

    private readonly float[][] even = [domain.Work[0], domain.Work[1], domain.Work[2]];
    private readonly float[][] odd = [domain.Work[3], domain.Work[4], domain.Work[5]];
    private double bound;

    public VectorField Force { get; } = new(domain.Layout);

    public VectorField Diagonal { get; } = new(domain.Layout);

    /// <summary>r on this rank.</summary>
    public double Stiffness { get; set; }

    public int Sweeps { get; private set; }

    /// <summary>Collective. Sets the number of sweeps that the equation needs.</summary>
    public void Plan()
    {
        Span<double> largest = [Stiffness];
        domain.Communicator.Max(largest);
        bound = Math.Clamp(largest[0], 1e-9, 1 - 1e-6);
        Sweeps = (int)Math.Ceiling(Math.Log(tolerance / 2) / Math.Log(bound / (1 + Math.Sqrt(1 - bound * bound))));
    }

    /// <summary>Returns δ, which lasts until the work fields are used again. The diagonal is used up.</summary>
    public VectorField Solve()
    {
        double weight = 2;
        (float[][] latest, float[][] older) = (odd, even);
        Begin(AsVector(latest));
        for (int sweep = 1; sweep < Sweeps; sweep++)
        {
            weight = 1 / (1 - 0.25 * bound * bound * weight);
            domain.FaceHalo.Update<float>(latest);
            Sweep(latest, AsVector(older), (float)weight, isFirst: sweep == 1);
            (latest, older) = (older, latest);
        }

        return AsVector(latest);
    }

    /// <summary>Removes whatever a failed step left behind.</summary>
    public void Clear()
    {
        AsVector(even).Clear();
        AsVector(odd).Clear();
    }

    private static VectorField AsVector(float[][] fields) => new(fields[0], fields[1], fields[2]);

    private void Begin(VectorField change)
    {
        for (int first = 0; first < domain.OwnedCount; first += Lanes)
        {
            Diagonal.FetchCellsAfter(first);
            Force.FetchCellsAfter(first);
            change.FetchCellsAfter(first);
            Pack3 diagonal = Diagonal.Load(first);
            Pack3 inverse = new(Pack.One / diagonal.X, Pack.One / diagonal.Y, Pack.One / diagonal.Z);
            Diagonal.Store(first, inverse);
            change.Store(first, inverse * Force.Load(first));
        }
    }

    private void Sweep(float[][] latestFields, VectorField older, float weight, bool isFirst)
    {
        SlotLayout layout = domain.Layout;
        VectorField latest = AsVector(latestFields);
        VectorField force = Force;
        VectorField inverse = Diagonal;
        float[] coupling = couplings;
        for (int slice = 0; slice < layout.SliceCount; slice++)
        {
            Pack3 sum = force.Load(slice * Lanes), before = isFirst ? default : older.Load(slice * Lanes);
            latest.FetchCellsAfter(layout.Front(slice));
            force.FetchCellsAfter(slice * Lanes);
            older.FetchCellsAfter(slice * Lanes);
            inverse.FetchCellsAfter(slice * Lanes);
            for (int row = layout.FirstRow[slice]; row < layout.FirstRow[slice + 1]; row++)
            {
                coupling.FetchRowsAfter(row);
                sum += coupling.Load(row * Lanes) * latest.Load(layout.Locate(row, latestFields));
            }

            older.Store(
                slice * Lanes, before + Vector512.Create(weight) * (inverse.Load(slice * Lanes) * sum - before));
        }
    }
}
