namespace HpcVof.Benchmarks;

/// <summary>The problem of drop-speed.toml at some resolution. The step shrinks with the capillary limit.</summary>
/// <param name="MeshFile">A Gmsh mesh to take the place of the box.</param>
internal sealed record Drop(int CellsPerRadius, int Steps, string? MeshFile = null)
{
    public static string CaseFile => Path.Combine(AppContext.BaseDirectory, "drop-speed.toml");

    /// <summary>The height of the top layer of cells over that of the one on the wall.</summary>
    public double Grading { get; init; } = 1;

    /// <summary>Whether the drop lies on a sphere that is cut from the box. The peer keeps the plain box.</summary>
    public bool IsOnSolid { get; init; }

    public int Across => CellsPerRadius * 5 / 2;

    public int High => CellsPerRadius * 2;

    public double Step => 1e-5 * Math.Pow(20.0 / CellsPerRadius, 1.5) / Math.Sqrt(Grading);

    /// <summary>What to give --set.</summary>
    public string[] Settings =>
    [
        MeshFile is null ? $"mesh.box.cells=[{Across},{Across},{High}]" : $"mesh={{file='{MeshFile}'}}",
        $"time.step={Step:R}",
        $"time.end={Steps * Step:R}",
        .. Grading == 1 ? Array.Empty<string>() : [$"mesh.box.grading=[1,1,{Grading}]"],
        .. IsOnSolid ? Solid : [],
    ];

    private static string[] Solid =>
    [
        "mesh.box.min=[0,0,-0.4e-3]",
        "mesh.box.max=[2.5e-3,2.5e-3,1.6e-3]",
        "solid=[{name='ball',sphere={center=[0,0,-3e-3],radius=3e-3}}]",
        "boundary.ball={type='wall',contact_angle=50,slip_length=1e-9,subgrid=false}",
    ];
}
