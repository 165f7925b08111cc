using HpcVof.Collections;
using HpcVof.Domain;
using HpcVof.Fields;

namespace HpcVof.Interface;

/// <summary>
/// Full cells stay exactly full whatever the pressure solve leaves over, so each body of liquid gains a volume of the
/// order of the pressure tolerance in a step. It is taken back along that body's own surface:  Δα = −s α (1 − α).
/// </summary>
internal sealed class VolumeKeeper(Subdomain domain, PhaseField phase)
{
    /// <summary>
    /// The last digits of a sum depend on the partition. s is rounded to this, so they wait in the surplus and do not
    /// reach α.
    /// </summary>
    private const double RoundOff = 1e-12;

    /// <summary>
    /// The largest s. A body whose surface lies on faces has no room, and its gain waits in the surplus.
    /// </summary>
    private const double LargestShare = 0.01;

    private readonly Regions bodies = new(domain);

    /// <summary>Those of this rank's pieces, and of each body. Cells in no body share the first entry.</summary>
    private readonly FlatList<Sums> pieceSums = new(), sums = new();

    /// <summary>s of each body.</summary>
    private readonly FlatList<double> shares = new();

    /// <summary>Liquid that has not been taken back yet. The body with the most room takes it.</summary>
    public double Surplus { get; set; }

    /// <summary>The volume that the last step took back from all bodies, each without its sign.</summary>
    public double HandedBack { get; private set; }

    /// <summary>About how many cells the interface moved in the last step.</summary>
    public double Travel { get; private set; }

    /// <summary>Collective. Finds the bodies, while the phase field still holds α from before the changes.</summary>
    public void Begin(ReadOnlySpan<Change> changes)
    {
        bodies.Clear();
        double[] alpha = phase.Alpha;
        int next = 0;
        for (int cell = 0; cell < domain.OwnedCount; cell++)
        {
            bool isChanged =
                next < changes.Length && changes[next].Cell == cell && changes[next++].After != alpha[cell];
            if (isChanged || alpha[cell] > phase.Tolerance) bodies.Add(cell);
        }

        bodies.FindPieces();
        pieceSums.Resize(1 + bodies.PieceCount);
        pieceSums.Span.Clear();
    }

    /// <summary>Notes liquid that left a cell through an inlet or opening.</summary>
    public void Release(int cell, double volume) => SumsOf(cell).Gain += volume;

    /// <summary>Collective.</summary>
    public void Keep(Span<Change> changes, FacetSet facets)
    {
        foreach (ref readonly Facet facet in facets.Owned) SumsOf(facet.Cell).Facets++;
        foreach (ref readonly Change change in changes)
        {
            ref Sums body = ref SumsOf(change.Cell);
            body.Gain += (change.After - change.Before) * domain.Volumes[change.Cell];
            body.Room += change.After * (1 - change.After) * domain.Volumes[change.Cell];
            body.Motion += Math.Abs(change.After - change.Before);
        }

        bodies.JoinAndSum(pieceSums.Span, sums);
        MeasureTravel();
        FindShares(sums.Span[1..]);
        foreach (ref Change change in changes)
        {
            if (bodies.Of(change.Cell) is >= 0 and int body)
                change.After -= shares[body] * change.After * (1 - change.After);
        }
    }

    private ref Sums SumsOf(int cell) => ref pieceSums[1 + bodies.PieceOf(cell)];

    private void MeasureTravel()
    {
        double motion = 0, facets = 0;
        foreach (Sums body in sums)
        {
            motion += body.Motion;
            facets += body.Facets;
        }

        Travel = motion / Math.Max(facets, 1);
    }

    private void FindShares(Span<Sums> ofBodies)
    {
        HandedBack = 0;
        shares.Clear();
        if (ofBodies.IsEmpty) return;
        int roomiest = 0;
        for (int body = 1; body < ofBodies.Length; body++)
        {
            if (ofBodies[body].Room > ofBodies[roomiest].Room) roomiest = body;
        }

        ofBodies[roomiest].Gain += Surplus;
        Surplus = 0;
        foreach (Sums body in ofBodies)
        {
            double share = body.Room > 0 ? Math.Clamp(body.Gain / body.Room, -LargestShare, LargestShare) : 0;
            share = Math.Round(share / RoundOff) * RoundOff;
            shares.Add(share);
            HandedBack += Math.Abs(share * body.Room);
            Surplus += body.Gain - share * body.Room;
        }
    }

    /// <summary>The volume gained; Σ α (1 − α) V; Σ |Δα|; and the number of facets.</summary>
    private struct Sums
    {
        public double Gain, Room, Motion, Facets;
    }
}

/// <summary>A cell that a step can change, with its α before and after.</summary>
internal record struct Change(int Cell, double Before, double After);
