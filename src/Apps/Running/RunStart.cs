using HpcVof.Cases;
using HpcVof.Communication;
using HpcVof.Parallel.Partitioning;
using HpcVof.Parallel.Storage;
using HpcVof.Parts;
using HpcVof.Solving;
using HpcVof.Trees;

namespace HpcVof.Apps.Running;

/// <summary>
/// A solver that is ready to step, from the case or from a checkpoint. Nothing in the output folder has changed yet.
/// Every call is collective.
/// </summary>
internal sealed class RunStart(Stepper stepper, RunRecord record, Resumption? resumption, StoredMesh mesh) : IDisposable
{
    private const int CellsWorthCollecting = 20_000;

    /// <summary>The mesh that is still to be published, and its storage.</summary>
    private (SharedFile File, PartStorage Storage)? draft;

    public Stepper Stepper => stepper;

    public RunRecord Record => record;

    public Resumption? Resumption => resumption;

    /// <summary>What mesh.h5 holds.</summary>
    public StoredMesh Mesh => mesh;

    /// <summary>Null if the mesh adapts.</summary>
    public PartStorage? FixedStorage { get; private init; }

    public static RunStart OnFixedMesh(RunContext run, string caseText, Decomposition decomposition)
    {
        MeshPart part = decomposition.Distribute(run.Definition, run.Communicator, run.Log.Line);
        ReleaseGarbage(run, part.GlobalCellCount);
        var storage = new PartStorage(part, run.Communicator, run.Hdf5);
        RunRecord record = Introduce(run, caseText, part);
        Resumption? resumption = run.Options.Resume ? Resumption.Find(run, caseText, record.Mesh) : null;

        // The mesh is written before the solver takes its memory.
        (StoredMesh mesh, SharedFile file) = StoredMesh.Write(run.Options.Folder, storage);
        try
        {
            part = part.ForStepping();
            storage = new(part, run.Communicator, run.Hdf5);
            ReleaseGarbage(run, part.GlobalCellCount);
            var solver = new Solver(run.Definition, part, run.SolverRanks);
            ReleaseGarbage(run, part.GlobalCellCount);
            solver.WarnOfCut(decomposition.CutWarnings);
            resumption?.Restore(solver, storage);
            return new(new(run.Definition, solver), record, resumption, mesh)
            {
                draft = (file, storage),
                FixedStorage = storage,
            };
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public static RunStart OnAdaptiveMesh(RunContext run, string caseText)
    {
        Resumption? resumption = run.Options.Resume ? Resumption.Find(run, caseText, mesh: null) : null;
        Stepper stepper = resumption?.RestoreAdaptive(run)
            ?? Stepper.StartAdaptive(run.Definition, run.SolverRanks, Ground.Of(run.Definition, run.Communicator));
        TreePart tree = stepper.Solver.Tree!;
        Decomposition.TellOfPockets(tree.Forest.Ground.Cut?.Report, run.Log.Line);
        if (resumption is null) stepper.Solver.WarnOfCut(tree.Forest.Ground.Cut?.Report.Warnings);
        RunRecord record = Introduce(run, caseText, tree.Part);

        // mesh.h5 stays the mesh of the start.
        string folder = run.Options.Folder;
        bool hasMesh = resumption is not null
            && run.Communicator.BroadcastArray([File.Exists(Path.Combine(folder, StoredMesh.FileName))])[0];
        if (hasMesh)
            return new(stepper, record, resumption, run.Communicator.AgreeOnInput(() => StoredMesh.Read(folder)));
        var storage = new PartStorage(tree, run.Communicator, run.Hdf5);
        (StoredMesh mesh, SharedFile file) = StoredMesh.Write(folder, storage);
        return new(stepper, record, resumption, mesh) { draft = (file, storage) };
    }

    public static void ReleaseGarbage(RunContext run, long cells)
    {
        if (cells < CellsWorthCollecting) return;
        run.Communicator.Tally(0);
        if (run.IsMpi || run.Communicator.Rank == 0) Heap.ReleaseGarbage();
        run.Communicator.Tally(0);
    }

    public void PublishMesh(RunContext run)
    {
        if (draft is not var (file, storage)) return;
        file.Publish();
        BoundaryFile.Write(run.Options.Folder, storage, BoundaryAssignment.Resolve(run.Definition, storage.Part.Mesh));
    }

    public void Dispose()
    {
        draft?.File.Dispose();
        draft = null;
    }

    private static RunRecord Introduce(RunContext run, string caseText, MeshPart part)
    {
        ICommunicator communicator = run.Communicator;
        run.Log.Line($"{run.Definition.Source}: {RankBalance.DescribeCells(communicator, part, run.IsMpi)}");
        return new(caseText, MeshFingerprint.Of(part, communicator), communicator.Size, RunCost.None);
    }
}
