using HpcVof.Communication;
using HpcVof.Geometry;

namespace HpcVof.LinearAlgebra;

/// <summary>
/// The preconditioner: a cycle of aggregation multigrid in single precision, with forward Gauss-Seidel sweeps on the
/// way down and backward ones on the way up. It is symmetric and positive definite, and needs no reduction.
/// <see cref="CyclePlan"/> gives its shape. Flat cells slow it down. Every method is collective.
/// </summary>
internal sealed class Multigrid(Level finest, bool singular, Vector3D[] centres)
{
    private readonly ICommunicator communicator = finest.Halo.Communicator;
    private readonly List<Coarsening> steps = [];
    private readonly CoarsestSolver coarsest = new(singular);

    /// <summary>How many of the steps are in use; and how many start from a level that is spread over ranks.</summary>
    private int depth, distributedSteps;

    /// <summary>Set by the first <see cref="Regroup"/>.</summary>
    public CyclePlan Plan { get; private set; }

    private Level Coarsest => steps[depth - 1].Coarse;

    public void Regroup()
    {
        if (steps.Count == 0) FindBoxes();
        for (int cell = 0; cell < finest.Count; cell++) finest.RefreshRelaxation(cell);
        ReadOnlySpan<int> boxes = default;
        bool hasChanged = false;
        int connected = depth;
        for (depth = 0; depth < steps.Count
            && (depth < distributedSteps || Coarsest.Count > CoarsestSolver.MostCells); depth++)
        {
            Coarsening step = steps[depth];
            hasChanged |= step.Aggregates.Split(step.Fine, boxes) || depth >= connected;
            if (depth < distributedSteps) hasChanged = SumOverRanks(hasChanged ? 1 : 0) > 0;
            if (hasChanged && depth > 0) step.Smoother.Plan();
            if (hasChanged) step.Connect();
            step.ShareBoxes();
            step.RefreshAll();
            boxes = step.CoarseBoxes;
        }

        coarsest.Factorise(Coarsest);
    }

    public void Refresh(ReadOnlySpan<int> changedCells)
    {
        foreach (int cell in changedCells) finest.RefreshRelaxation(cell);
        RefreshBelow(0, changedCells);
    }

    /// <summary>Sets the finest level's solution to about A⁻¹ times its source, but not its halo.</summary>
    public void Apply() => Cycle(0, isFirstVisit: true);

    /// <summary>Stops at the merged level. Its new rows travel with its next source, which saves a gather.</summary>
    private void RefreshBelow(int index, ReadOnlySpan<int> changedCells)
    {
        for (; index < depth; index++)
        {
            changedCells = steps[index].Refresh(changedCells);
            if (steps[index].HasRowsToShare) return;
        }

        coarsest.Factorise(Coarsest);
    }

    private void Cycle(int index, bool isFirstVisit)
    {
        if (index == depth)
        {
            if (isFirstVisit) coarsest.Solve(Coarsest);
            return;
        }

        Level level = steps[index].Fine;
        if (isFirstVisit) Array.Clear(level.Solution, 0, level.Length);
        steps[index].Descend();
        if (steps[index].HasRowsToShare) RefreshBelow(index + 1, steps[index].ShareRows());
        else steps[index].ShareSource();
        bool isNextDistributed = index + 1 < distributedSteps;
        for (int visit = 0; visit < Plan.Visits(isNextDistributed); visit++) Cycle(index + 1, isFirstVisit: visit == 0);
        steps[index].Ascend(Plan.Enlargement(isNextDistributed));

        // One exchange serves both a second visit and the halo of the level above.
        if (index > 0) level.Halo.Update(level.Solution);
    }

    /// <summary>Builds the hierarchy of unsplit boxes, down to one box for each connected region.</summary>
    private void FindBoxes()
    {
        Plan = new(communicator.Size, SumOverRanks(finest.Count));
        Level level = finest;
        Vector3D[] places = centres;
        bool isDistributed = true;
        while (true)
        {
            (int[] boxes, Vector3D[] boxCentres) = Pairing.Group(level, places);
            if (!isDistributed && boxCentres.Length == level.Count) break;
            int sweeps = Plan.Sweeps(isFinest: steps.Count == 0, isDistributed);
            var smoother = new Smoother(level, sweeps, holdsHalo: Plan.SavesMessages);
            Merger? merger = null;
            if (isDistributed)
            {
                double before = SumOverRanks(level.Count), after = SumOverRanks(boxCentres.Length);
                isDistributed = communicator.Size > 1 && after > Plan.MergeLimit && after < before / 2;
                if (!isDistributed && communicator.Size > 1) merger = new(communicator);
                distributedSteps++;
            }

            var step = new Coarsening(level, new Aggregates(boxes, boxCentres.Length), merger, smoother);
            step.Aggregates.KeepWhole();
            step.Connect();
            step.ShareBoxes();
            step.RefreshAll();
            step.Smoother.Plan();
            steps.Add(step);
            level = step.Coarse;
            places = merger is null ? boxCentres : new Vector3D[merger.Total];
            merger?.JoinCells<Vector3D>(boxCentres, places);
        }

        depth = steps.Count;
    }

    private double SumOverRanks(double value)
    {
        communicator.Sum(new Span<double>(ref value));
        return value;
    }
}
