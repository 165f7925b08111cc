using HpcVof.Communication;
using HpcVof.Geometry;

namespace HpcVof.Diagnostics;

/// <summary>Totals over the domain. A vector takes three places.</summary>
internal enum Total
{
    Volume,
    LiquidVolume,
    LiquidMoment,
    Moment = LiquidMoment + 3,
    GasFlow = Moment + 3,
    LiquidFlow = GasFlow + 3,
    KineticEnergy = LiquidFlow + 3,
    Dissipation,
    InterfaceArea,
    WettedArea,
    WallCellArea,
    Wisps,
    LineLength,
    LineSpeed,
    ModelSpeed,
    LineAngle,
    LineRadius,
    FirstAngle,
    FirstCount,

    /// <summary>∫ cos θ dA over the wetted walls.</summary>
    WettedCosine,

    /// <summary>The same of the change of cos θ in the last step.</summary>
    WettedCosineChange,

    /// <summary>∫ (x − the cell's centre) dV over the liquid in mixed cells.</summary>
    Settling,

    // The scales of the doubt in the energies: an area, Σ A h², and Σ A |cos θ| over the wall faces in the band.
    DoubtfulArea = Settling + 3,
    AreaTimesSizeSquared,
    LineStrip,

    // See EnergySupply.
    Supply,
    NetOutflow,
    Throughput,
    ThroughputPressure,
    AreaAtPassages,

    // See Jitter.
    JitterSquared,
    JitterCount,

    // See SliplessLines.
    SliplessLength,
    SliplessTravel,

    // See Roughness.
    FacetArea,
    UnresolvedArea,

    // See WallForces. The pull is what the lines' sum lacks, but for buoyancy, and the mirrors' Σ n nᵀ takes nine
    // places.
    DryArea,
    DryPressure,
    Crossings,
    LinePull,
    Mirrors = LinePull + 3,

    /// <summary>Two places for each probe.</summary>
    Probes = Mirrors + 9,
}

/// <summary>Totals over one wall.</summary>
internal enum WallTotal
{
    Force,
    Area = Force + 3,
    LineLength = Area + 3,
    Count,
}

/// <summary>Totals over one inlet or opening.</summary>
internal enum PatchTotal
{
    Flow,
    LiquidFlow,
    Force,
    Area,
    Count,
}

/// <summary>Largest values over the domain. A least value is held as the largest of its negative.</summary>
internal enum Peak
{
    SpeedSquared,
    Shortfall,
    InterfaceRate,
    LeastSpacing,
    Alpha,
    LeastAlpha,
    Angle,
    LeastAngle,
    Interface,
    LeastInterface = Interface + 3,
    Line = LeastInterface + 3,
    LeastLine = Line + 3,

    /// <summary>One place for each probe.</summary>
    LeastProbes = LeastLine + 3,
}

/// <summary>Collects the diagnostics of a step, so that two reductions serve them all.</summary>
internal sealed class Tally(int probeCount, int passageCount, int wallCount)
{
    private readonly double[] totals = new double[
        (int)Total.Probes + 2 * probeCount + passageCount * (int)PatchTotal.Count + wallCount * (int)WallTotal.Count];

    private readonly double[] peaks = new double[(int)Peak.LeastProbes + probeCount];

    public ref double this[Total total] => ref totals[(int)total];

    public ref double this[int passage, PatchTotal total] =>
        ref totals[(int)Total.Probes + 2 * probeCount + passage * (int)PatchTotal.Count + (int)total];

    /// <summary>NaN if nothing was offered.</summary>
    public double this[Peak peak] => double.IsNegativeInfinity(peaks[(int)peak]) ? double.NaN : peaks[(int)peak];

    /// <summary>The place of a wall's total. They are the last.</summary>
    public Total Of(int wall, WallTotal total) =>
        (Total)(totals.Length - (wall + 1) * (int)WallTotal.Count + (int)total);

    public Vector3D Vector(Total total) => new(this[total], this[total + 1], this[total + 2]);

    public void Clear()
    {
        Array.Clear(totals);
        Array.Fill(peaks, double.NegativeInfinity);
    }

    public void Add(Total total, Vector3D value)
    {
        for (int axis = 0; axis < 3; axis++) totals[(int)total + axis] += value[axis];
    }

    public bool WouldRaise(Peak peak, double value) => value > peaks[(int)peak];

    public void Raise(Peak peak, double value)
    {
        if (WouldRaise(peak, value)) peaks[(int)peak] = value;
    }

    /// <summary>
    /// Widens the box whose upper corner is at <paramref name="upper"/>, with the lower one after it.
    /// </summary>
    public void Enclose(Peak upper, Vector3D point)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            Raise(upper + axis, point[axis]);
            Raise(upper + 3 + axis, -point[axis]);
        }
    }

    public void SharePeaks(ICommunicator communicator) => communicator.Max(peaks);

    public void ShareTotals(ICommunicator communicator) => communicator.Sum(totals);
}
