using HpcVof.Cases;
using HpcVof.Interface;

namespace HpcVof.Flow;

/// <summary>
/// How long a step surface tension allows, in units of τ = √((ρ_l + ρ_g) h³/4πσ) with h the wave size of
/// <see cref="CellSpacing"/>. The limit has the form of Galusinski and Vigneaux (2008), Δt = ½ (τ_μ + √(τ_μ² + 4τ_ρ²)),
/// with τ_ρ = 1.7 τ and τ_μ = ½ (μ_l + μ_g) h/σ. The projection does not pass through viscosity, though, so by itself
/// the shortest wave is stable only up to about 1.75 τ. Near that, the potential of that wave alone is softened.
/// This leaves every state of rest as it is, and carries the step up to 2.1 τ.
/// Longer steps need <see cref="StokesSolver"/>.
/// </summary>
internal sealed class Capillarity(Fluids fluids)
{
    /// <summary>
    /// In τ: the longest step where inertia still counts, and where it does not. Drops on hexahedra are stable up to
    /// 2.5 and 2.1.
    /// </summary>
    private const double Longest = 2.1, LongestIfViscous = 1.9;

    /// <summary>In τ. Without viscosity nothing damps the shortest wave, so it needs more room.</summary>
    private const double LongestIfInviscid = 1.7;

    /// <summary>
    /// In τ: three quarters of the measured limits without softening, which are 2.55 without viscosity and 1.75 with
    /// much.
    /// </summary>
    private const double SafeIfInviscid = 1.9, SafeIfViscous = 1.3;

    /// <summary>
    /// In μh/σ: the longest step of a solve for both velocity and pressure. Tetrahedra are stable at 1, not at 1.4.
    /// </summary>
    private const double ViscousShare = 0.8;

    /// <summary>With more, the shortest wave would pull the wrong way.</summary>
    private const double MostSoftening = 0.55;

    /// <summary>A fit to the means of three cells misses k²h²/8 of a wave's curvature, and ψ is k²h²/3 of it.</summary>
    private const double FitLoss = 3.0 / 8;

    /// <summary>This flattens a wrinkle within a few steps.</summary>
    private const double LevellingShare = 0.03;

    private readonly double density = fluids.Liquid.Density + fluids.Gas.Density;
    private readonly double viscosity = fluids.Liquid.Viscosity + fluids.Gas.Viscosity;

    /// <summary>
    /// A viscosity that depends on shear lengthens the step by its least value, and narrows the projection's room by
    /// its greatest.
    /// </summary>
    private readonly double greatestViscosity = Greatest(fluids.Liquid) + Greatest(fluids.Gas);

    public double LongestStep(double spacing)
    {
        double unit = Unit(spacing);
        double viscous = 0.5 * viscosity * spacing / fluids.SurfaceTension, inertial = LongestIfInviscid * unit;
        if (!double.IsFinite(unit)) return unit;
        double ohnesorge = Ohnesorge(spacing);
        double longest = LongestIfViscous + (Longest - LongestIfViscous) / (1 + ohnesorge * ohnesorge);
        return Math.Min(0.5 * (viscous + Math.Sqrt(viscous * viscous + 4 * inertial * inertial)), longest * unit);
    }

    /// <summary>The longest step if velocity and pressure are solved for together.</summary>
    public double LongestViscousStep(double spacing) => ViscousShare * viscosity * spacing / fluids.SurfaceTension;

    /// <summary>νΔt/h²: whether viscosity or mass resists a force between two cells within a step.</summary>
    public double DiffusionNumber(double spacing, double step) => viscosity * step / (density * spacing * spacing);

    /// <summary>The share by which the shortest waves of the potential are softened; zero for short steps.</summary>
    public double Softening(in Facet facet, double step)
    {
        double spacing = facet.WaveSize;
        double limit = double.Lerp(SafeIfViscous, SafeIfInviscid, 1 / (1 + 2 * Ohnesorge(spacing)));
        double safe = limit * Unit(spacing) / step;
        return safe < 1 ? Math.Min(1 - safe * safe, MostSoftening) : 0;
    }

    /// <summary>
    /// The share of ψ that smooth waves get back; see <see cref="Potentials"/>. Where inertia resists them, the
    /// differences of the pressure lose at least as much of their pull as the fit does.
    /// </summary>
    public double Sharpening(in Facet facet)
    {
        if (fluids.SurfaceTension == 0) return 0;
        double ohnesorge = Ohnesorge(facet.WaveSize);
        return FitLoss * (ohnesorge < 1 ? 2 - ohnesorge * ohnesorge : 1);
    }

    /// <summary>M of <see cref="Levelling"/>: a share of the shortest wave's speed, per unit of its pressure.</summary>
    public double Mobility(in Facet facet) => LevellingShare * facet.Spacing * facet.Spacing
        / (fluids.SurfaceTension * Unit(facet.WaveSize) + viscosity * facet.WaveSize);

    private static double Greatest(Fluid fluid) => Math.Max(fluid.ViscosityAt(0), fluid.ViscosityAt(float.MaxValue));

    private double Ohnesorge(double spacing) =>
        greatestViscosity / Math.Sqrt(density * fluids.SurfaceTension * spacing);

    private double Unit(double spacing) =>
        Math.Sqrt(density * spacing * spacing * spacing / (4 * Math.PI * fluids.SurfaceTension));
}
