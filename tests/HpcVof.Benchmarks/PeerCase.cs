namespace HpcVof.Benchmarks;

/// <summary>
/// A <see cref="Drop"/> as an interIsoFoam case: the same mesh, fluids, contact angle and step, with three pressure
/// correctors, no momentum predictor, no correction for skewed cells, and GAMG to 1e-9.
/// </summary>
internal static class PeerCase
{
    private const string Advection =
        "isoFaceTol 1e-10; surfCellTol 1e-8; snapTol 1e-12; nAlphaBounds 3; clip true; nAlphaSubCycles 1; cAlpha 1;";

    private const string Multigrid = "solver GAMG; smoother DICGaussSeidel; tolerance 1e-9;";

    /// <summary>
    /// On tetrahedra this small, OpenFOAM 1912 returns cell velocities up to 1e8 times too large in the first step.
    /// It is sound on the same problem in micrometres and microseconds, whose numbers are larger by this factor.
    /// </summary>
    public const double MeshFileScale = 1e6;

    public static void WriteSettings(string folder, Drop drop)
    {
        double scale = drop.MeshFile is null ? 1 : MeshFileScale, step = scale * drop.Step;
        Write(folder, "system/controlDict", $"""
            application interIsoFoam;
            libs ("libtwoPhaseProperties.so");
            startFrom startTime; startTime 0;
            stopAt endTime; endTime {(drop.Steps + 1) * step:R};
            adjustTimeStep no; deltaT {step:R}; maxDeltaT {scale}; maxCo 1; maxAlphaCo 1;
            writeControl timeStep; writeInterval 1000000; writePrecision 14;
            """);
        Write(folder, "system/blockMeshDict", $$"""
            vertices
            (
                (0 0 0) (2.5e-3 0 0) (2.5e-3 2.5e-3 0) (0 2.5e-3 0)
                (0 0 2e-3) (2.5e-3 0 2e-3) (2.5e-3 2.5e-3 2e-3) (0 2.5e-3 2e-3)
            );
            blocks (hex (0 1 2 3 4 5 6 7) ({{drop.Across}} {{drop.Across}} {{drop.High}})
                simpleGrading (1 1 {{drop.Grading}}));
            edges ();
            boundary
            (
                xmin { type symmetryPlane; faces ((0 4 7 3)); }  xmax { type patch; faces ((1 2 6 5)); }
                ymin { type symmetryPlane; faces ((0 1 5 4)); }  ymax { type patch; faces ((2 3 7 6)); }
                zmin { type wall; faces ((0 3 2 1)); }           zmax { type patch; faces ((4 5 6 7)); }
            );
            """);
        Write(folder, "system/fvSchemes", """
            ddtSchemes { default Euler; }
            interpolationSchemes { default linear; }
            gradSchemes { default Gauss linear; }
            snGradSchemes { default uncorrected; }
            laplacianSchemes { default Gauss linear uncorrected; }
            divSchemes { default Gauss linear; div(rhoPhi,U) Gauss limitedLinearV 1; }
            fluxRequired { default no; alpha.liquid; p_rgh; pcorr; }
            """);
        Write(folder, "system/fvSolution", $$"""
            PIMPLE { nOuterCorrectors 1; nCorrectors 3; nNonOrthogonalCorrectors 0; momentumPredictor no; }
            solvers
            {
                p_rgh { {{Multigrid}} relTol 0.05; }
                p_rghFinal { {{Multigrid}} relTol 0; }
                "pcorr.*" { solver PCG; preconditioner DIC; tolerance 1e-10; relTol 0; }
                "alpha.liquid.*" { {{Advection}} }
            }
            """);
        Write(folder, "system/setAlphaFieldDict",
            $"type sphere; centre (0 0 0); origin (0 0 0); radius {1e-3 * scale}; field alpha.liquid;");
        Write(folder, "constant/transportProperties", $$"""
            phases (liquid gas);
            liquid { rho 1194.9; nu {{2.51e-5 * scale}}; transportModel Newtonian; }
            gas { rho 1; nu {{1.48e-5 * scale}}; transportModel Newtonian; }
            sigma {{0.0635 * scale}};
            """);
        Write(folder, "constant/turbulenceProperties", "simulationType laminar;");
        Write(folder, "constant/g", "dimensions [0 1 -2 0 0 0 0]; value (0 0 0);", "uniformDimensionedVectorField");
    }

    public static void WriteFields(string folder)
    {
        WriteField(folder, "alpha.liquid", "0 0 0", "0",
            "constantAlphaContactAngle; theta0 50; limit gradient", "zeroGradient");
        WriteField(folder, "p_rgh", "1 -1 -2", "0", "fixedFluxPressure", "fixedValue");
        WriteField(folder, "U", "0 1 -1", "(0 0 0)", "noSlip", "pressureInletOutletVelocity");
    }

    /// <param name="units">The powers of kilogram, metre and second.</param>
    private static void WriteField(
        string folder, string name, string units, string zero, string wall, string opening) =>
        Write(folder, $"0/{name}", $$"""
            dimensions [{{units}} 0 0 0 0];
            internalField uniform {{zero}};
            boundaryField
            {
                "[xy]min" { type symmetryPlane; }
                "[xyz]max" { type {{opening}}; value uniform {{zero}}; }
                zmin { type {{wall}}; value uniform {{zero}}; }
            }
            """, zero == "0" ? "volScalarField" : "volVectorField");

    private static void Write(string folder, string name, string body, string kind = "dictionary")
    {
        string path = Path.Combine(folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path,
            $"FoamFile {{ version 2.0; format ascii; class {kind}; object {Path.GetFileName(name)}; }}\n{body}\n");
    }
}
