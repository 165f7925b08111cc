using HpcVof.Cases;
using HpcVof.Communication;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Input;
using HpcVof.Meshes;
using HpcVof.Monitoring;
using HpcVof.States;
using HpcVof.Vectors;

namespace HpcVof.Flow;

/// <summary>
/// A velocity given as the curl of a potential, times a factor in time. A face's flux is the circulation of the
/// potential around its edges, so every cell's fluxes balance on any mesh.
/// A step uses the factor's mean over its length.
/// </summary>
internal sealed class PrescribedMotion(
    Subdomain domain, VelocityField velocity, PrescribedFlow flow, string source, StageClock clock) : IFlow
{
    private readonly float[] steadyFlux = new float[domain.Layout.SlotCount];
    private readonly float[][] steadyFields = domain.NewFields(12);
    private double steadyRate;
    private bool isSampled;

    public double[] Pressure { get; } = domain.NewField<double>();

    public (int Pressure, int Velocity) Iterations => default;

    public IEnumerable<StateField> StateFields => [];

    public (double Rate, int Cell) Busiest { get; private set; }

    public IEnumerable<StateScalar> StateScalars => [];

    public void Start()
    {
        Restore();
        Scale(Factor(0));
    }

    public ReadOnlySpan<double> Levelled(double step) => [];

    public double OutflowRate(double time, double step)
    {
        double largest = Math.Max(Math.Abs(Factor(time)), Math.Abs(Factor(time + step)));
        foreach ((double at, _) in Gauss.ThreePoints)
            largest = Math.Max(largest, Math.Abs(Factor(time + at * step)));
        return largest * steadyRate;
    }

    public void Prepare(double time, double step)
    {
        double mean = 0;
        foreach ((double at, double weight) in Gauss.ThreePoints) mean += weight * Factor(time + at * step);
        Scale(mean);
    }

    public bool Advance(double time, double step, bool isLong)
    {
        Scale(Factor(time + step));
        clock.Lap(Stage.Momentum);
        return true;
    }

    /// <summary>Samples the formula if that is still to do. <see cref="Prepare"/> sets all the rest anew.</summary>
    public void Restore()
    {
        if (isSampled) return;
        isSampled = domain.Communicator.AgreeOnInput(() =>
        {
            for (int cell = 0; cell < domain.OwnedCount; cell++) Sample(cell);
            return true;
        });
        Busiest = velocity.LargestOutflow(steadyFlux);
        Span<double> rate = [Busiest.Rate];
        domain.Communicator.Max(rate);
        steadyRate = rate[0];
    }

    public void Mend(double time, double step, bool isRefitted) => Scale(Factor(time));

    private double Factor(double time)
    {
        double factor = flow.TimeFactor?.Evaluate(default, time) ?? 1;
        return double.IsFinite(factor)
            ? factor
            : throw InputException.At(source, "flow.time_factor", $"it is not a number at t = {time:G6}.");
    }

    private void Scale(double factor)
    {
        Multiply(steadyFlux, (float)factor, velocity.Flux);
        for (int index = 0; index < steadyFields.Length; index++)
            Multiply(
                steadyFields[index], (float)factor,
                index < 3 ? velocity.Components[index] : velocity.GradientFields[index - 3]);

        static void Multiply(float[] values, float factor, float[] products)
        {
            for (int first = 0; first < values.Length; first += SlotLayout.Lanes)
                products.Store(first, factor * values.Load(first));
        }
    }

    /// <summary>A cell's fluxes, and its velocity and gradient by central differences of the potential.</summary>
    private void Sample(int cell)
    {
        Vector3D centre = domain.Centres[cell];
        double spacing = double.PositiveInfinity, sum = 0;
        foreach (int slot in domain.SlotsOf(cell))
        {
            sum += steadyFlux[slot] = (float)(domain.SignOf(slot) * Circulation(domain.FaceOf(slot)));
            spacing = Math.Min(spacing, 0.1 * (domain.Mesh.FaceMean(domain.FaceOf(slot)) - centre).Length);
        }

        Vector3D value = Curl(centre, spacing);
        for (int axis = 0; axis < domain.Mesh.Dimensions; axis++)
        {
            Vector3D offset = spacing * Axes.Unit(axis);
            Vector3D slope = (Curl(centre + offset, spacing) - Curl(centre - offset, spacing)) / (2 * spacing);
            steadyFields[axis][cell] = (float)value[axis];
            for (int component = 0; component < 3; component++)
                steadyFields[3 + 3 * component + axis][cell] = (float)slope[component];
        }

        if (!double.IsFinite(sum) || !value.IsFinite)
            throw InputException.At(source, "[flow]", $"the formula is not a number near {centre}.");
    }

    private double Circulation(int face)
    {
        Mesh mesh = domain.Mesh;
        CompactRow points = mesh.PointsOf(face);
        if (flow.StreamFunction is { } stream)
            return (stream.Evaluate(mesh.Points[points[1]]) - stream.Evaluate(mesh.Points[points[0]]))
                * mesh.Space.Depth(new(1, 0));

        double sum = 0;
        for (int to = 0, from = points.Length - 1; to < points.Length; from = to++)
        {
            Vector3D start = mesh.Points[points[from]], edge = mesh.Points[points[to]] - start;
            foreach ((double at, double weight) in Gauss.ThreePoints)
                sum += weight * edge.Dot(Potential(start + at * edge));
        }

        return sum;
    }

    private Vector3D Potential(Vector3D point) => flow.VectorPotential is [var x, var y, var z]
        ? new(x.Evaluate(point), y.Evaluate(point), z.Evaluate(point))
        : new(0, 0, flow.StreamFunction?.Evaluate(point) ?? 0);

    private Vector3D Curl(Vector3D point, double spacing)
    {
        Vector3D curl = default;
        for (int axis = 0; axis < domain.Mesh.Dimensions; axis++)
        {
            Vector3D unit = Axes.Unit(axis);
            curl += (0.5 / spacing * unit).Cross(Potential(point + spacing * unit) - Potential(point - spacing * unit));
        }

        return domain.Mesh.Space == Space.Axisymmetric ? curl / point.X : curl;
    }
}
