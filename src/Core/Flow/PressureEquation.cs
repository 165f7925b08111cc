using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Interface;
using HpcVof.LinearAlgebra;
using HpcVof.States;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// The pressure over time: a good first guess for each step, and the solver with its aggregates kept fit for the
/// density. The guess continues the last step's trend, apart from the jump φα, which follows the new α.
/// </summary>
internal sealed class PressureEquation(
    Subdomain domain, Boundaries boundaries, Mixture mixture, Potentials potentials, Advection advection)
{
    private const int Lanes = SlotLayout.Lanes;

    /// <summary>The aggregates are made anew when the interface has moved this many cells.</summary>
    private const double RegroupTravel = 1;

    private readonly PressureSolver solver = new(
        domain.Layout, domain.FaceHalo, mixture.PressureCoupling, mixture.PressureAnchor, domain.InverseVolumes,
        singular: boundaries.Openings.Length == 0, domain.Centres, domain.Work);

    private readonly float[] trend = domain.NewField<float>();
    private readonly float[] groupedDensity = domain.NewField<float>();

    /// <summary>The density of new aggregates is noted when their step has succeeded, so it needs no undo.</summary>
    private bool isRegrouped;

    public double[] Pressure { get; private set; } = domain.NewField<double>();

    /// <summary>The pressure that is being solved for.</summary>
    public double[] Trial { get; private set; } = domain.NewField<double>();

    /// <summary>How many cells the interface has moved since the aggregates were made.</summary>
    public double Travel { get; set; }

    /// <inheritdoc cref="PressureSolver.Tolerance"/>
    public double Tolerance => solver.Tolerance;

    public IEnumerable<StateField> StateFields =>
    [
        StateField.Of("pressure", Transfer.Mean, () => Pressure) with { Jump = potentials.LatestIn },
        StateField.Of("pressure_trend", Transfer.Mean, trend),
        StateField.Of("grouped_density", Transfer.Mean, groupedDensity),
    ];

    public void Regroup()
    {
        isRegrouped = true;
        solver.Regroup();
        Travel = 0;
    }

    /// <summary>Call while the coefficients follow from the density alone, as they will when a run resumes.</summary>
    public void RegroupIfDue()
    {
        Travel += advection.Keeper.Travel;
        if (Travel > RegroupTravel) Regroup();
    }

    /// <summary>Takes up the coefficients that changed with α.</summary>
    public void Refresh() => solver.Refresh(mixture.Changed.Span);

    /// <summary>Brings back the aggregates that the run had, and then its coefficients.</summary>
    public void Restore()
    {
        isRegrouped = false;
        Array.Clear(Trial);
        mixture.Reset(groupedDensity);
        solver.Regroup();
        mixture.Reset();
        solver.Refresh([.. Enumerable.Range(0, domain.OwnedCount)]);
    }

    public void Guess(double step)
    {
        (double[] trial, double[] pressure) = (Trial, Pressure);
        for (int first = 0; first < domain.OwnedCount; first += Lanes)
        {
            Pack rise = (float)step * trend.Load(first);
            trial.Store(first, pressure.Load(first) + Vector512.WidenLower(rise));
            trial.Store(first + Lanes / 2, pressure.Load(first + Lanes / 2) + Vector512.WidenUpper(rise));
        }

        foreach ((int cell, double before, double after) in advection.Changes)
        {
            if (after != before) trial[cell] += potentials.LatestIn(cell) * (after - before);
        }

        domain.FaceHalo.Update(trial);
    }

    /// <inheritdoc cref="PressureSolver.Solve"/>
    public SolveResult Solve(double[] residual, double tolerance, double reduction = 0) =>
        solver.Solve(Trial, residual, tolerance, reduction);

    /// <summary>Notes the trend that led to the trial pressure.</summary>
    public void Learn(double step)
    {
        (double[] trial, double[] pressure) = (Trial, Pressure);
        for (int first = 0; first < domain.OwnedCount; first += Lanes)
        {
            Pack rise = Vector512.Narrow(
                trial.Load(first) - pressure.Load(first),
                trial.Load(first + Lanes / 2) - pressure.Load(first + Lanes / 2));
            trend.Store(first, (float)(1 / step) * rise);
        }

        foreach ((int cell, double before, double after) in advection.Changes)
        {
            if (after != before) trend[cell] -= (float)(potentials.LatestIn(cell) * (after - before) / step);
        }
    }

    /// <summary>Ends a step that has succeeded.</summary>
    public void Swap()
    {
        (Pressure, Trial) = (Trial, Pressure);
        if (isRegrouped) mixture.Density.CopyTo(groupedDensity, 0);
        isRegrouped = false;
    }
}
