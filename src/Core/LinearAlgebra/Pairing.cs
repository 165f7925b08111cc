using System.Runtime.CompilerServices;
using HpcVof.Geometry;
using HpcVof.Vectors;

namespace HpcVof.LinearAlgebra;

/// <summary>
/// Groups a level's cells into compact boxes of up to eight, by pairing nearest neighbours three times over. A block of
/// cubes gives 2×2×2 boxes, one of squares 2×2, and flat cells stack up across their thin direction. Density plays no
/// part, so the boxes are found once.
/// Where cells form a lattice, the first pair's pattern spreads over all of it. A group whose partner in that pattern
/// is missing stays single, but takes the centre that the pair would have had. Otherwise a ragged border between ranks
/// would stagger the boxes like bricks, which costs a third more iterations.
/// </summary>
internal sealed class Pairing
{
    private const int Lanes = SlotLayout.Lanes, Passes = 3, Undecided = -1;

    /// <summary>
    /// Squared distances within this ratio count as equal, so that round-off cannot upset a regular pattern.
    /// </summary>
    private const double Tie = 1.1;

    /// <summary>
    /// Limits on the squared distance to a partner: over that to the nearest group, and over the cell spacing.
    /// </summary>
    private const double Detour = 1.7, LastReach = 3.2;

    /// <summary>Two directions are square or parallel if their squared cosine is this near to 0 or 1.</summary>
    private const double Alignment = 1e-4;

    private readonly Level level;
    private readonly Vector3D[] cellCentres;
    private readonly int[] groups;

    /// <summary>The newly paired groups. Taken in their order, they stay in the cache.</summary>
    private readonly IndexQueue guides;

    /// <summary>For the groups that stay single in a lattice, the line to where the partner would be.</summary>
    private readonly Dictionary<int, Vector3D> missingPartners = [];

    /// <summary>For each group, those that it touches.</summary>
    private int[] neighbourStart = [], neighbours = [];

    private int[] start = [], members = [], partners = [];
    private Vector3D[] centres;
    private bool isLastPass;

    private Pairing(Level level, Vector3D[] centres)
    {
        this.level = level;
        this.centres = cellCentres = centres;
        groups = [.. Enumerable.Range(0, level.Count)];
        guides = new(level.Count);
    }

    /// <returns>The box of each cell, and the centre of each box.</returns>
    public static (int[] Boxes, Vector3D[] Centres) Group(Level level, Vector3D[] centres)
    {
        var pairing = new Pairing(level, centres);
        for (int pass = 1, count = level.Count; pass <= Passes; pass++, count = pairing.centres.Length)
        {
            pairing.isLastPass = pass == Passes;
            pairing.PairUp(count);
        }

        return (pairing.groups, pairing.centres);
    }

    private static double SquaredCosine(Vector3D a, Vector3D b) =>
        a.Dot(b) * a.Dot(b) / (a.LengthSquared * b.LengthSquared);

    private void PairUp(int count)
    {
        Aggregates.ListMembers(groups, count, ref start, ref members);
        ListNeighbours(count);
        Buffers.Extend(ref partners, count);
        missingPartners.Clear();
        Array.Fill(partners, Undecided);
        for (int group = 0; group < count; group++)
        {
            if (partners[group] == Undecided) PairWithNearest(group);
            while (guides.TryTake(out int guide)) Spread(guide);
        }

        NumberPairs(count);
    }

    /// <summary>The pairs become the groups of the next pass, in the order of their first groups.</summary>
    private void NumberPairs(int count)
    {
        int pairCount = 0;
        for (int group = 0; group < count; group++) pairCount += partners[group] >= group ? 1 : 0;
        var pairCentres = new Vector3D[pairCount];

        // The numbers take the place of the partners.
        for (int group = 0, next = 0; group < count; group++)
        {
            if (partners[group] >= group) pairCentres[next] = centres[group] + 0.5 * ToPartner(group);
            partners[group] = partners[group] >= group ? next++ : partners[partners[group]];
        }

        foreach (ref int group in groups.AsSpan()) group = partners[group];
        centres = pairCentres;
    }

    private Vector3D ToPartner(int group) => partners[group] == group
        ? missingPartners.GetValueOrDefault(group)
        : centres[partners[group]] - centres[group];

    private void PairWithNearest(int group)
    {
        int partner = group;
        double best = double.PositiveInfinity;
        foreach (int other in NeighboursOf(group))
        {
            double distance = (centres[other] - centres[group]).LengthSquared;
            if (partners[other] == Undecided && (other < partner ? distance < Tie * best : Tie * distance < best))
                (partner, best) = (other, distance);
        }

        if (!IsNearEnough(group, best)) partner = group;
        Join(group, partner, centres[partner] - centres[group]);
    }

    /// <summary>Pairs the groups beside a guide as it is paired, and the one behind it the opposite way.</summary>
    private void Spread(int guide)
    {
        Vector3D toPartner = ToPartner(guide);
        foreach (int group in NeighboursOf(guide))
        {
            if (partners[group] != Undecided) continue;
            Vector3D fromGuide = centres[group] - centres[guide];
            double squaredCosine = SquaredCosine(fromGuide, toPartner);
            if (!(squaredCosine < Alignment || squaredCosine > 1 - Alignment)) continue;

            int partner = group;
            Vector3D offset = squaredCosine < Alignment ? toPartner : fromGuide;
            foreach (int other in NeighboursOf(group))
            {
                Vector3D line = centres[other] - centres[group];
                if (line.Dot(offset) > 0 && SquaredCosine(line, offset) > 1 - Alignment)
                    (partner, offset) = (other, line);
            }

            // Without a partner, only further neighbours in line or square to it tell a lattice from chance.
            bool fits = partner == group ? IsSquare(group, offset) : partners[partner] == Undecided;
            if (fits && IsNearEnough(group, offset.LengthSquared)) Join(group, partner, offset);
        }
    }

    private void Join(int group, int partner, Vector3D offset)
    {
        (partners[group], partners[partner]) = (partner, group);
        if (partner == group && offset != default) missingPartners[group] = offset;
        if (offset != default) guides.Add(group);
        if (partner != group) guides.Add(partner);
    }

    private bool IsSquare(int group, Vector3D direction)
    {
        foreach (int other in NeighboursOf(group))
        {
            if (SquaredCosine(centres[other] - centres[group], direction) is > Alignment and < 1 - Alignment)
                return false;
        }

        return true;
    }

    /// <summary>A third pairing along a direction already taken would make boxes too long for the smoother.</summary>
    private bool IsNearEnough(int group, double squaredDistance)
    {
        foreach (int other in NeighboursOf(group))
        {
            if (squaredDistance > Detour * (centres[other] - centres[group]).LengthSquared) return false;
        }

        return !isLastPass || squaredDistance <= LastReach * SquaredSpacing(MembersOf(group));
    }

    private ReadOnlySpan<int> MembersOf(int group) => members.AsSpan(start[group]..start[group + 1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool LeadsToOwnedCell(int slot) => level.Coupling[slot] > 0 && level.Neighbours[slot] < level.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> NeighboursOf(int group) =>
        neighbours.AsSpan(neighbourStart[group]..neighbourStart[group + 1]);

    private void ListNeighbours(int count)
    {
        Buffers.Extend(ref neighbourStart, count + 1);
        Buffers.Extend(ref neighbours, level.FirstRow[level.SliceCount] * Lanes);
        int[] lastSeenBy = new int[count];
        SlotTable behind = level.Neighbours;
        float[] coupling = level.Coupling;
        for (int group = 0, next = 0; group < count; neighbourStart[++group] = next)
        {
            lastSeenBy[group] = group + 1;
            foreach (int cell in MembersOf(group))
            {
                for (int slot = level.FirstSlot(cell), end = level.EndSlot(cell); slot < end; slot += Lanes)
                {
                    int neighbour = behind[slot];
                    if (neighbour >= groups.Length || !(coupling[slot] > 0)) continue;
                    int other = groups[neighbour];
                    if (lastSeenBy[other] != group + 1) neighbours[next++] = other;
                    lastSeenBy[other] = group + 1;
                }
            }
        }
    }

    /// <summary>The mean squared distance from these cells to their neighbours, weighted towards the nearest.</summary>
    private double SquaredSpacing(ReadOnlySpan<int> cells)
    {
        double total = 0;
        foreach (int cell in cells)
        {
            double weights = 0, squares = 0;
            for (int slot = level.FirstSlot(cell), end = level.EndSlot(cell); slot < end; slot += Lanes)
            {
                if (!LeadsToOwnedCell(slot)) continue;
                double weight = 1 / (cellCentres[level.Neighbours[slot]] - cellCentres[cell]).LengthSquared;
                if (double.IsFinite(weight)) (weights, squares) = (weights + weight, squares + weight * weight);
            }

            if (squares > 0) total += weights / squares;
        }

        return total / cells.Length;
    }
}
