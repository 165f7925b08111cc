using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Interface;
using HpcVof.Reconstruction.Published;
using HpcVof.Wetting;

namespace HpcVof.Reconstruction;

/// <summary>Puts together the reconstruction and the curvature that a case asks for.</summary>
internal static class InterfaceModels
{
    public static (IReconstruction, ICurvature) Choose(
        CaseDefinition definition, Subdomain domain, Boundaries boundaries, PhaseField phase, VelocityField velocity,
        InterfaceState state)
    {
        var fit = new SurfaceFit(domain, state);
        var boundary = new BoundaryPoints(domain, boundaries);
        var edges = new PinningEdges(domain, boundaries, boundary);
        var rims = new RimLines(domain, boundaries, phase, state, edges);
        var contacts =
            new ContactFinder(domain, boundaries, phase, state, boundary, new(domain, boundaries, boundary), edges);

        // A prescribed flow needs no fluids, and imposes no angles.
        var laws = new LineLaws(definition.Fluids ?? new(new(1, 1), new(1, 1), SurfaceTension: 0));
        var angles = new ContactAngles(
            domain, boundaries, laws, velocity, state,
            facet => fit.Fit(facet, isWide: true, imposeAngles: false), rims, edges, contacts);
        var placer = new FacetPlacer(domain, phase, state, contacts, angles);
        var volumeFit = new VolumeFitCurvature(domain, boundaries, state, fit, new(domain, phase, state));
        IReconstruction reconstruction = definition.Numerics.Reconstruction == ReconstructionModel.PlicRdf
            ? new PlicRdfReconstruction(
                domain, state, new(domain, phase, velocity, state, boundary, NewElements()), placer, angles)
            : new FitReconstruction(
                domain, boundaries, phase, state, new(domain, boundaries, phase, state), placer, volumeFit, angles);
        ICurvatureEstimate? estimate = definition.Numerics.Curvature switch
        {
            CurvatureModel.ParabolicFit => new ParabolicFit(domain, NewElements()),
            CurvatureModel.Rdf => new RdfCurvature(domain, boundaries, state, boundary),
            CurvatureModel.HeightFunction =>
                new HeightFunction(domain, new(domain, phase, state), new(domain, NewElements())),
            _ => null,
        };
        return (reconstruction, estimate is null ? volumeFit : new PublishedCurvature(domain, state, estimate));

        Elements NewElements() => new(domain, state, boundary);
    }
}
