using HpcVof.Communication;
using HpcVof.Diagnostics;
using HpcVof.Parallel.Storage;
using HpcVof.Solving;

namespace HpcVof.Apps.Running;

/// <summary>
/// The files that grow as a run goes on. Every call is collective. A checkpoint is written only when all rows and
/// snapshots up to its step are on the disk, so resuming from any checkpoint leaves no gap.
/// </summary>
internal sealed class RunOutput : IDisposable
{
    /// <summary>Past a hundred snapshots, rewriting the XDMF files may take only this share of the time.</summary>
    private const double ListingShare = 0.02;

    private const int CellsWorthCollecting = 200_000;

    private readonly RunContext run;
    private readonly Stepper stepper;
    private readonly PartStorage? fixedStorage;
    private readonly StoredMesh mesh;
    private readonly List<SnapshotEntry> snapshots;
    private readonly Action flushSeries;
    private SeriesFile? series;
    private DropsFile? drops;
    private Task syncing = Task.CompletedTask;
    private long nextSnapshot, snapshotStep, checkpointStep, rowStep;
    private int listed;
    private double nextListing, lastCheckpointSeconds;

    /// <param name="fixedStorage">Null if the mesh adapts.</param>
    /// <param name="checkpointStep">The step that the run resumes from, or −1.</param>
    /// <param name="snapshots">Those kept from before; only rank 0 needs them.</param>
    public RunOutput(
        RunContext run, Stepper stepper, PartStorage? fixedStorage,
        StoredMesh mesh, long checkpointStep, List<SnapshotEntry> snapshots)
    {
        this.run = run;
        this.stepper = stepper;
        this.fixedStorage = fixedStorage;
        this.mesh = mesh;
        this.snapshots = snapshots;
        this.checkpointStep = checkpointStep;
        listed = snapshots.Count;
        Row = new double[Solver.Columns.Count];
        long[] last = Communicator.BroadcastArray<long>(
            snapshots is [.., var entry] ? [entry.Number, entry.Step] : [-1, -1]);
        nextSnapshot = last[0] + 1;
        snapshotStep = last[1];
        flushSeries = () => series!.Flush();
        Communicator.OnFirst(() => OutputException.Guard(
            Path.Combine(Folder, SeriesFile.FileName), () => series = new(Folder, Solver.Columns, checkpointStep)));
        double? resumedAt = checkpointStep < 0 ? null : Solver.Time;
        Communicator.OnFirst(() => OutputException.Guard(
            Path.Combine(Folder, DropsFile.FileName),
                () => drops = new(Folder, Solver.Part.Mesh.Dimensions, resumedAt)));

        if (Communicator.Rank == 0) syncing = SyncAfter(syncing, Path.Combine(Folder, StoredMesh.FileName));

        Solver.Measure(Row);
        rowStep = Solver.StepNumber;
        if (series is null || series.LastStep == Solver.StepNumber) return;
        if (series.LastStep < Solver.StepNumber - 1)
            run.Log.Warn(
                $"{SeriesFile.FileName} has lost its rows for steps {series.LastStep + 1} to {Solver.StepNumber - 1}.");
        series.Add(Row);
    }

    /// <summary>The last row of the series.</summary>
    public double[] Row { get; }

    /// <summary>True on rank 0 when enough rows have collected.</summary>
    public bool HasRowsToFlush => series?.IsFull == true;

    /// <summary>What the next checkpoint may take, judged by the last one, or else by the last snapshot.</summary>
    public double CheckpointSeconds => lastCheckpointSeconds > 0 ? lastCheckpointSeconds : 5 * SnapshotSeconds;

    public double SnapshotSeconds { get; private set; }

    private ICommunicator Communicator => run.Communicator;

    private Solver Solver => stepper.Solver;

    private string Folder => run.Options.Folder;

    /// <summary>Does nothing if this step has one.</summary>
    public void AddRow()
    {
        if (rowStep == Solver.StepNumber) return;
        rowStep = Solver.StepNumber;
        Solver.Measure(Row);
        series?.Add(Row);
    }

    public void FlushRows() => Communicator.OnFirst(flushSeries);

    /// <summary>Does nothing if this step has one.</summary>
    public void WriteSnapshot()
    {
        if (snapshotStep == Solver.StepNumber) return;
        double start = WallClock.Now;
        FlushRows();
        var snapshot =
            new Snapshot(Solver.StepNumber, Solver.Time, Solver.Alpha,
                Solver.Velocity, Solver.Pressure, Solver.Polygons());
        SnapshotEntry entry = SnapshotFile.Write(Folder, nextSnapshot++, Storage(), snapshot);
        snapshotStep = Solver.StepNumber;
        Body[] bodies = Solver.MeasureBodies();
        Communicator.OnFirst(() =>
        {
            drops!.Add(Solver.Time, bodies);
            snapshots.Add(entry);
            syncing = SyncAfter(syncing, SnapshotFile.Files.Path(Folder, entry.Number));
            if (WallClock.Now >= nextListing) ListSnapshots();
        });
        bool speaksForProcess = run.IsMpi || Communicator.Rank == 0;
        if (speaksForProcess && Solver.Part.OwnedCount >= CellsWorthCollecting) Heap.ReuseGarbage();
        SnapshotSeconds = WallClock.Now - start;
    }

    /// <summary>Brings the series and the XDMF files up to date.</summary>
    public void Flush() => Communicator.OnFirst(() =>
    {
        series!.Flush();
        ListSnapshots();
    });

    /// <summary>Does nothing if this step has one. The one before is kept, and older ones are removed.</summary>
    public void WriteCheckpoint(RunRecord record)
    {
        double start = WallClock.Now;
        Flush();
        if (checkpointStep == Solver.StepNumber) return;
        Communicator.OnFirst(() =>
        {
            series!.Sync();
            drops!.Sync();
            syncing.GetAwaiter().GetResult();
        });
        PartStorage storage = Storage();
        if (fixedStorage is null) record = record with { Mesh = MeshFingerprint.Of(storage.Part, Communicator) };
        string notes = Communicator.BroadcastText(Communicator.Rank == 0 ? record.ToJson() : null);
        var header = new CheckpointHeader(Solver.StepNumber, Solver.Time, Solver.State.Scalars, notes);
        CheckpointFile.Write(Folder, storage, header, Solver.State.Fields);
        Communicator.OnFirst(() => CheckpointFile.Files.Remove(Folder, step => step < checkpointStep));
        checkpointStep = Solver.StepNumber;
        lastCheckpointSeconds = WallClock.Now - start;
    }

    public void Dispose() => series?.Dispose();

    /// <summary>
    /// Sends a file to the disk while the run goes on. The user is free to move or delete it meanwhile.
    /// </summary>
    private static async Task SyncAfter(Task earlier, string path)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            OutputException.Guard(path, () => AtomicFile.Sync(path));
        }
        catch (OutputException) when (!File.Exists(path))
        {
        }
    }

    private PartStorage Storage() => fixedStorage ?? new(Solver.Tree!, Communicator, run.Hdf5);

    private void ListSnapshots()
    {
        if (listed == snapshots.Count) return;
        double start = WallClock.Now;
        XdmfFiles.Write(Folder, mesh, snapshots);
        listed = snapshots.Count;
        nextListing = listed < 100 ? 0 : start + (WallClock.Now - start) / ListingShare;
    }
}
