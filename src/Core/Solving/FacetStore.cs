using System.Runtime.InteropServices;
using HpcVof.Domain;
using HpcVof.Flow;
using HpcVof.Geometry;
using HpcVof.Interface;
using HpcVof.States;

namespace HpcVof.Solving;

/// <summary>
/// The part of each facet that the next step reads, with its potential, as a field. Cells without a facet hold zeros.
/// </summary>
internal sealed class FacetStore(Subdomain domain, InterfaceState state, FacetValues<Potential>? potentials)
{
    private const int FacetWidth = 28, ContactWidth = 11;

    /// <summary>Format 1 held planes alone, and two contacts.</summary>
    private const int PlaneWidth = 16, PlaneContactWidth = 7, PlaneContacts = 2;

    private readonly List<(Facet Facet, Potential Potential)> loaded = [];
    private readonly Dictionary<int, double[]> loadedWalls = [];

    public IEnumerable<StateField> Fields =>
    [
        new("surface", FacetWidth + ContactList.Capacity * ContactWidth, Transfer.Facet, Read, Write)
        {
            IsOptional = true,
            Connect = Connect,
            Undo = state,
        },
        new("contact_walls", 3 * ContactList.Capacity, Transfer.Facet, ReadWalls, WriteWalls) { IsOptional = true },
        new("facet", PlaneWidth + PlaneContacts * PlaneContactWidth, Transfer.Facet, (_, _) => { }, WritePlane)
        {
            IsOptional = true,
            IsRetired = true,
        },
    ];

    /// <summary>Puts the facets that were written in place of the present ones.</summary>
    private void Connect()
    {
        int[] order = [.. Enumerable.Range(0, loaded.Count)];
        Span<(Facet Facet, Potential Potential)> entries = CollectionsMarshal.AsSpan(loaded);
        Array.Sort(loaded.ConvertAll(entry => entry.Facet.Cell).ToArray(), order);
        state.Facets.Clear();
        foreach (int entry in order) state.Facets.AddOwned(entries[entry].Facet.Cell) = entries[entry].Facet;
        foreach (ref Facet facet in state.Facets.Owned)
        {
            if (loadedWalls.TryGetValue(facet.Cell, out double[]? walls))
                ExchangeWalls(ref facet, new(walls, isSaving: false));
        }

        state.Facets.Connect();
        state.Facets.Share();
        if (potentials is not null)
        {
            potentials.Renew();
            for (int index = 0; index < order.Length; index++)
                potentials.Present[index] = entries[order[index]].Potential;
            potentials.Share();
        }

        loaded.Clear();
        loaded.TrimExcess();
        loadedWalls.Clear();
    }

    /// <summary>The list of what is stored, for both directions.</summary>
    private static void Exchange(ref Facet facet, ref Potential potential, Row row)
    {
        row.Exchange(ref facet.Normal);
        row.Exchange(ref facet.Centroid);
        row.Exchange(ref facet.Homing);
        row.Exchange(ref facet.Area);
        row.Exchange(ref facet.CurvedArea);
        row.Exchange(ref facet.Lift);
        row.Exchange(ref facet.Offset);
        row.Exchange(ref facet.Curvature);
        row.Exchange(ref potential.Value);
        row.Exchange(ref potential.Rough);
        row.Exchange(ref potential.Mobility);
        row.Exchange(ref facet.IsSmooth);
        row.Exchange(ref facet.IsCurved);
        row.Exchange(ref facet.IsWisp);
        row.Exchange(ref facet.Surface.Size);
        row.Exchange(ref facet.Surface.A0);
        row.Exchange(ref facet.Surface.A1);
        row.Exchange(ref facet.Surface.A2);
        row.Exchange(ref facet.Surface.A3);
        row.Exchange(ref facet.Surface.A4);
        row.Exchange(ref facet.Surface.A5);
        row.Exchange(ref facet.ContactCount);
        foreach (ref Contact contact in facet.Contacts[..facet.ContactCount])
        {
            row.Exchange(ref contact.LinePoint);
            row.Exchange(ref contact.Outward);
            row.Exchange(ref contact.Angle);
            row.Exchange(ref contact.IsHeld);
            row.Exchange(ref contact.IsOnEdge);
            row.Exchange(ref contact.Trend);
            row.Exchange(ref contact.WallAngle);
        }
    }

    /// <summary>The walls of lines on edges, which earlier checkpoints lack.</summary>
    private static void ExchangeWalls(ref Facet facet, Row row)
    {
        foreach (ref Contact contact in facet.Contacts[..facet.ContactCount])
        {
            if (contact.IsOnEdge) row.Exchange(ref contact.WallNormal);
        }
    }

    private void ReadWalls(int cell, Span<double> values)
    {
        values.Clear();
        if (state.Facets.IndexOf(cell) is >= 0 and int index)
            ExchangeWalls(ref state.Facets[index], new(values, isSaving: true));
    }

    private void WriteWalls(int cell, ReadOnlySpan<double> values)
    {
        if (VectorAt(values) != default) loadedWalls[cell] = values.ToArray();
    }

    private void Read(int cell, Span<double> values)
    {
        values.Clear();
        int index = state.Facets.IndexOf(cell);
        if (index < 0) return;
        Potential potential = potentials?.Present[index] ?? default;
        Exchange(ref state.Facets[index], ref potential, new(values, isSaving: true));
    }

    private void Write(int cell, ReadOnlySpan<double> values)
    {
        if (VectorAt(values) == default) return;
        var facet = new Facet { Cell = cell, Attachment = 1 };
        Potential potential = default;
        Span<double> row = stackalloc double[values.Length];
        values.CopyTo(row);
        Exchange(ref facet, ref potential, new(row, isSaving: false));
        facet.Surface.StandOn(facet);
        loaded.Add((facet, potential));
    }

    private void WritePlane(int cell, ReadOnlySpan<double> values)
    {
        if (VectorAt(values) == default) return;
        var facet = new Facet
        {
            Cell = cell,
            Normal = VectorAt(values),
            Centroid = VectorAt(values[3..]),
            Area = values[9],
            CurvedArea = values[9],
            Attachment = 1,
            Curvature = values[10],
            ContactCount = (int)values[13],
            IsSmooth = values[14] != 0,
            IsWisp = values[15] != 0,
        };
        facet.Surface = new(facet, domain.Stencils.ShapeOf(cell).Size);
        for (int number = 0; number < facet.ContactCount; number++)
        {
            ReadOnlySpan<double> part = values[(PlaneWidth + number * PlaneContactWidth)..];
            facet.Contacts[number] =
                new()
                {
                    LinePoint = VectorAt(part),
                    Outward = VectorAt(part[3..]),
                    Angle = part[6],
                    WallAngle = part[6],
                };
        }

        loaded.Add((facet, new() { Value = values[11] }));
    }

    private static Vector3D VectorAt(ReadOnlySpan<double> values) => new(values[0], values[1], values[2]);

    /// <summary>Walks along a cell's values, and either saves each one or loads it.</summary>
    private ref struct Row(Span<double> values, bool isSaving)
    {
        private readonly Span<double> values = values;
        private int next;

        public void Exchange(ref double value) => value = Pass(value);

        public void Exchange(ref int value) => value = (int)Pass(value);

        public void Exchange(ref bool value) => value = Pass(value ? 1 : 0) != 0;

        public void Exchange(ref Vector3D value) => value = new(Pass(value.X), Pass(value.Y), Pass(value.Z));

        private double Pass(double value) => isSaving ? values[next++] = value : values[next++];
    }
}
