using HpcVof.Cases;
using HpcVof.Collections;
using HpcVof.Communication;
using HpcVof.Fields;
using HpcVof.Flow;
using HpcVof.Geometry;
using HpcVof.Initial;
using HpcVof.Input;
using HpcVof.Interface;
using HpcVof.Meshes;
using HpcVof.Monitoring;
using HpcVof.Parts;
using HpcVof.Reconstruction;
using HpcVof.States;
using HpcVof.Trees;

namespace HpcVof.Solving;

// Puts the solver together from a case.
internal sealed partial class Solver
{
    private readonly CaseDefinition definition;

    /// <summary>Null on an adaptive mesh, where it is filled in when it is needed.</summary>
    private readonly SparseValues<double>? initialAlpha;

    /// <summary>Collective. Starts a run on a fixed mesh.</summary>
    public Solver(CaseDefinition definition, MeshPart part, ICommunicator communicator)
        : this(definition, part, communicator, tree: null, earlier: null, new())
    {
    }

    /// <summary>Collective. Continues a run on an adaptive mesh from a state, or starts it without one.</summary>
    public Solver(CaseDefinition definition, TreePart tree, IStateSource? earlier, StageClock clock)
        : this(definition, tree.Part, tree.Forest.Communicator, tree, earlier, clock)
    {
    }

    private Solver(
        CaseDefinition definition, MeshPart part, ICommunicator communicator,
        TreePart? tree, IStateSource? earlier, StageClock clock)
    {
        this.definition = definition;
        this.clock = clock;
        Tree = tree;
        control = definition.Time;
        Boundary[] conditions = communicator.AgreeOnInput(() => BoundaryAssignment.Resolve(definition, part.Mesh));
        domain = new(part, communicator);
        var boundaries = new Boundaries(domain, conditions, isFlowPrescribed: definition.Flow is not null);
        values = new(domain, boundaries, definition);
        phase = new(domain, boundaries, definition.Numerics.InterfaceTolerance);
        velocity = new(domain, boundaries);
        if (earlier is null) FillInitialFields();
        Fluids? moving = definition.Flow is null ? definition.Fluids : null;
        if (moving is not null) Pools.Find(domain, boundaries, phase, definition, earlier);
        phase.Refresh(everywhere: true);
        initialAlpha = tree is null ? Sparse(phase.Alpha) : null;
        rheology = new(domain, phase, velocity, definition.Fluids);
        variations = new(domain, boundaries, definition);

        state = new(domain, boundaries, phase, velocity);
        advection = new(domain, boundaries, phase, velocity, state, moving?.Gas.Density / moving?.Liquid.Density);
        (reconstruction, curvature) = InterfaceModels.Choose(definition, domain, boundaries, phase, velocity, state);
        flow = definition switch
        {
            { Flow: { } formula } => new PrescribedMotion(domain, velocity, formula, definition.Source, clock),
            { Fluids: { } fluids } => new NavierStokes(
                domain, boundaries, phase, velocity, state, advection,
                values, rheology, fluids, definition.Numerics, clock),
            _ => throw InputException.In(definition.Source, "it needs [fluids], or [flow] to prescribe the velocity."),
        };
        limits = new(domain, definition, state, flow, variations);
        series = new(domain, boundaries, phase, velocity, state, flow, rheology, definition);
        adapter = tree is null ? null : new(
            tree,
            state,
            new(domain, tree, boundaries, phase, velocity, state),
            new(domain, tree, phase, velocity, rheology, moving));
        State = new(domain, ListStateFields(), ListStateScalars(boundaries), Derive);
        if (earlier is null) Start();
        else State.Load(earlier);
    }

    /// <summary>About how many bytes a run on this mesh takes, over all its ranks.</summary>
    public static long EstimateMemory(Mesh mesh)
    {
        long slots = (long)mesh.FaceCount + mesh.InternalFaceCount;
        return 90_000_000 + 400L * mesh.CellCount + (slots == 2L * mesh.Dimensions * mesh.CellCount ? 30 : 150) * slots;
    }

    private SparseValues<double> Sparse(double[] field)
    {
        var sparse = new SparseValues<double>(domain.OwnedCount);
        for (int cell = 0; cell < domain.OwnedCount; cell++) sparse[cell] = field[cell];
        return sparse;
    }

    private void Start()
    {
        state.IsInitial = true;
        reconstruction.PlacePlanes(0);
        curvature.Update();
        state.IsInitial = false;
        flow.Start();
        Finish(0, 0);
        clock.Reset();
    }

    private void FillInitialFields()
    {
        values.Rehearse();
        Vector3D[]? speeds = definition.Initial.Any(region => region.Velocity != default)
            ? new Vector3D[domain.OwnedCount]
            : null;
        InitialFields.Fill(definition, Part, domain.Communicator, phase.Alpha, speeds);
        for (int cell = 0; cell < speeds?.Length; cell++) velocity.Cells.Add(cell, speeds[cell]);
    }
}
