using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HpcVof.Apps.Running;

/// <summary>How the process takes memory from the system, and gives it back.</summary>
internal static unsafe partial class Heap
{
    /// <summary>Returns what the run has dropped, so that it does not add to the peak.</summary>
    public static void ReleaseGarbage()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, true, true);
        PreferHugePages();
    }

    /// <summary>Lets the next output reuse the buffers of the last, which would pile up to tens of MB.</summary>
    public static void ReuseGarbage() => GC.Collect();

    /// <summary>
    /// Asks Linux to back the collector's address range with 2 MB pages, which spares most page faults of the set-up.
    /// It is only advice, so a refusal does not matter.
    /// </summary>
    public static void PreferHugePages()
    {
        const int HugePageAdvice = 14;
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess) return;
        byte[] landmark = GC.AllocateArray<byte>(1, pinned: true);
        _ = Advise((nuint)Unsafe.AsPointer(ref landmark[0]) >> 21 << 21, (nuint)1 << 35, HugePageAdvice);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint start, nuint length, int advice);
}
