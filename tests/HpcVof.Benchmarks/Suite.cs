using HpcVof.Cases;
using HpcVof.LinearAlgebra;

namespace HpcVof.Benchmarks;

/// <summary>The parts of the benchmark. Each prints Markdown tables.</summary>
internal sealed class Suite(Runs runs)
{
    public static readonly (string Name, string Title, Action<Suite> Run)[] Parts =
    [
        ("small", "100,000 hexahedra on one core", suite => suite.Compare(suite.Small)),
        ("large", "800,000 hexahedra on one core", suite => suite.Compare(suite.Large)),
        ("tetrahedra", "about 100,000 tetrahedra on one core", suite => suite.Compare(suite.Tetrahedra)),
        ("layers", "100,000 hexahedra that flatten to 9:1 at the wall", suite =>
            suite.Compare(suite.Small with { Grading = 30 })),
        ("cut", "about 100,000 cells around a solid, against the peer's plain box", suite =>
            suite.Compare(suite.Small with { IsOnSolid = true })),
        ("ranks", "two ranks against one at 800,000 cells", suite => suite.TwoRanks()),
        ("iterations", "pressure iterations against cells and ranks", suite => suite.Iterations()),
        ("huge", "6.4 million cells against 800,000", suite => suite.Huge()),
        ("sections", "2,000 cells, planar and axisymmetric, and start-up", suite => suite.Sections()),
        ("bandwidth", "the streaming stages against the memory's bandwidth, at 800,000 cells", suite =>
            suite.Bandwidth()),
        ("scaling", "counted traffic, and a model of up to 1,000 ranks", suite => suite.Scaling()),
        ("adaptive-bubble", "a rising bubble on an adaptive mesh", suite => suite.Adaptive.Bubble()),
        ("adaptive-rebound", "a bouncing drop on an adaptive mesh", suite => suite.Adaptive.Rebound()),
        ("adaptive-drop", "a spreading drop in 3D on an adaptive mesh", suite => suite.Adaptive.Drop()),
    ];

    /// <summary>For runs that count, or that are too large for the usual hundred.</summary>
    private const int FewSteps = 20;

    private AdaptiveRuns Adaptive => runs.Adaptive;

    private Drop Small => runs.Box(20);

    private Drop Large => runs.Box(40);

    private Drop Tetrahedra => runs.Tetrahedra();

    private static void Header(params string[] titles)
    {
        Row(titles);
        Row([.. titles.Select(_ => "---")]);
    }

    private static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private void Compare(Drop drop)
    {
        OwnRun own = runs.Own(drop);
        Header("Stage", "ns per cell and step");
        foreach ((string stage, double nanoseconds) in own.Stages) Row(stage, $"{nanoseconds:F1}");
        Row("whole step", $"{own.Nanoseconds:F1}");
        Console.WriteLine($"\n{own.Cells:N0} cells, {drop.Steps} steps, set-up {own.SetupSeconds:F2} s, "
            + $"{own.PressureIterations:F1} pressure iterations and {own.ViscousSweeps:F1} viscous sweeps per step.\n");

        PeerRun peer = runs.Peer(drop);
        long peerCells = drop.MeshFile is null ? drop.Across * drop.Across * drop.High : own.Cells;
        double peerNanoseconds = 1e9 * peer.StepSeconds / peerCells;
        Header("", "hpcvof", "interIsoFoam", "Ratio");
        Row("ns per cell and step", $"{own.Nanoseconds:F0}",
            $"{peerNanoseconds:F0}", $"{peerNanoseconds / own.Nanoseconds:F1}");
        Row("peak memory, MB", $"{own.PeakBytes / 1e6:F0}",
            $"{peer.PeakBytes / 1e6:F0}", $"{peer.PeakBytes / own.PeakBytes:F1}");
    }

    private void TwoRanks()
    {
        Header("Ranks", "ns per cell and step", "Speed-up", "Pressure stage, ns", "Memory, MB");
        (string, int, bool)[] launches = [("1", 1, false), ("2 threads", 2, false), ("2 under MPI", 2, true)];
        foreach ((string name, int ranks, bool usesMpi) in launches)
        {
            OwnRun run = runs.Own(Large, ranks, usesMpi);
            Row(name, $"{run.Nanoseconds:F0}", $"{runs.Own(Large).Nanoseconds / run.Nanoseconds:F2}",
                $"{run.Stages["pressure"]:F1}", $"{run.PeakBytes / 1e6:F0}");
        }
    }

    private void Iterations()
    {
        Header("Cells", "Ranks (threads)", "Pressure iterations per step");
        foreach ((int cellsPerRadius, int ranks) in new[] { (10, 1), (20, 1), (40, 1), (20, 2), (20, 8), (20, 64) })
        {
            OwnRun run = runs.Own(runs.Box(cellsPerRadius, FewSteps), ranks);
            Row($"{run.Cells:N0}", $"{ranks}", $"{run.PressureIterations:F2}");
        }
    }

    private void Huge()
    {
        Header("Cells", "ns per cell and step", "Bytes per cell", "Pressure iterations per step", "Set-up, s");
        OwnRun large = Show(40), huge = Show(80);
        double memory = huge.PeakBytes / huge.Cells / (large.PeakBytes / large.Cells);
        Row("ratio", $"{huge.Nanoseconds / large.Nanoseconds:F2}", $"{memory:F2}",
            $"{huge.PressureIterations / large.PressureIterations:F2}", $"{huge.SetupSeconds / large.SetupSeconds:F1}");

        OwnRun Show(int cellsPerRadius)
        {
            OwnRun run = runs.Own(runs.Box(cellsPerRadius, FewSteps));
            Row($"{run.Cells:N0}", $"{run.Nanoseconds:F0}",
                $"{run.PeakBytes / run.Cells:F0}", $"{run.PressureIterations:F2}",
                $"{run.SetupSeconds:F1}");
            return run;
        }
    }

    private void Sections()
    {
        Header("Case", "ns per cell and step", "Set-up, s", "A whole run of one step, s");
        foreach (bool isAxisymmetric in new[] { false, true })
        {
            OwnRun run = runs.Section(isAxisymmetric, 5000), shortest = runs.Section(isAxisymmetric, 1);
            Row(isAxisymmetric ? "axisymmetric" : "planar", $"{run.Nanoseconds:F0}", $"{shortest.SetupSeconds:F2}",
                $"{shortest.WallSeconds:F2}");
        }
    }

    private void Bandwidth()
    {
        double triad = Machine.TriadBandwidth();
        OwnRun run = runs.Own(Large);
        Console.WriteLine($"A triad moves {triad / 1e9:F1} GB/s on one core.\n");

        // Bytes per hexahedron, if each pass reads or writes each of its arrays once.
        // docs/performance.md lists the passes.
        (string Stage, double Bytes)[] stages =
        [
            ("momentum", 140),
            ("viscosity", 96 + 84 * (run.ViscousSweeps - 1)),
            ("projection", 208),
            ("pressure", 44 + 248 * run.PressureIterations),
            ("gradients", 96),
        ];
        Header("Stage", "Bytes per cell and step", "ns per cell and step", "GB/s", "Share of the triad");
        foreach ((string stage, double bytes) in stages)
        {
            double rate = bytes / run.Stages[stage];
            Row(stage, $"{bytes:F0}", $"{run.Stages[stage]:F1}", $"{rate:F1}", $"{1e11 * rate / triad:F0}%");
        }
    }

    private void Scaling()
    {
        Drop drop = runs.Box(40, FewSteps);
        CaseDefinition definition = CaseFile.Load(Drop.CaseFile, drop.Settings);
        OwnRun serial = runs.Own(Large);
        double serialIterations = runs.Own(drop).PressureIterations;
        Console.WriteLine("Counted per step on the busiest rank, at 800,000 cells:\n");
        Header("Ranks", "Exchanges", "Messages", "kB sent", "Reductions", "Gathers", "Pressure iterations");
        ScalingModel few = Count(CyclePlan.MostRanksOfWCycle), many = Count(64);
        Console.WriteLine(
            $"\nA model, not a measurement: efficiency at {serial.Nanoseconds:F0} ns per cell and step, with "
            + $"{1e6 * ScalingModel.Latency:G2} µs latency, {1e6 * ScalingModel.MessageOverhead:G2} µs per message and "
            + $"{ScalingModel.BytesPerSecond / 1e9:G2} GB/s per rank.\n");
        int[] rankCounts = [8, 64, 256, 1000];
        Header(["Cells per rank", .. rankCounts.Select(ranks => $"{ranks:N0} ranks")]);
        foreach (double cells in (double[])[12_500, 100_000, 800_000])
            Row([$"{cells:N0}", .. rankCounts.Select(ranks => $"{100 * ModelOf(ranks).Efficiency(cells, ranks):F0}%")]);

        ScalingModel ModelOf(int ranks) => ranks > CyclePlan.MostRanksOfWCycle ? many : few;

        ScalingModel Count(int ranks)
        {
            Traffic traffic = TrafficCounter.Count(definition, ranks, drop.Steps);
            Row($"{ranks}", $"{traffic.Exchanges:F0}", $"{traffic.Messages:F0}", $"{traffic.Bytes / 1e3:F0}",
                $"{traffic.Reductions:F0}", $"{traffic.Gathers:F0}", $"{traffic.PressureIterations:F2}");
            return new(traffic, ranks, serial, serialIterations);
        }
    }
}
