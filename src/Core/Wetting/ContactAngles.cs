using HpcVof.Cases;
using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;

namespace HpcVof.Wetting;

/// <summary>
/// Measures each piece of contact line, and gives it its angle: the wall's static one, or that of
/// <see cref="AngleSpring"/>.
/// </summary>
internal sealed class ContactAngles(
    Subdomain domain, Boundaries boundaries, LineLaws laws,
    VelocityField velocity, InterfaceState state, Func<int, Quadric> fitWithoutAngles,
    RimLines rims, PinningEdges edges, ContactFinder finder)
{
    /// <summary>The cosine of 60°. Contacts that face further apart belong to different lines.</summary>
    private const double SameWay = 0.5;

    private readonly Overlaps overlaps = new(domain, state);
    private readonly AngleSpring spring = new(boundaries, laws);
    private readonly Pinning pinning = new(domain, boundaries, edges);
    private readonly EdgeLines edgeLines = new(domain, boundaries, state, edges);
    private readonly FalseLines falseLines = new(domain, boundaries, state);

    /// <summary>Gives newly found contacts their fixed angle, or the one that the line had a step ago.</summary>
    public void Carry(ref Facet facet)
    {
        // At an edge the angle follows from the surface, so the surface must be found without it.
        if (facet.ContactCount == 0 || !edges.Of(facet.Cell).IsEmpty) return;

        // Nor can false contacts be told yet.
        if (boundaries.HasWallEdges && falseLines.WasPinnedNear(facet.Cell)) return;
        foreach (ref Contact contact in facet.Contacts[..facet.ContactCount])
        {
            if (WallOf(contact) is not { } wall) continue;
            contact.Angle = !Remembers(wall) ? boundaries.StaticAngle(wall.ContactAngle.Advancing, contact.Point)
                : TryFindPrevious(facet.Cell, contact, out Contact previous) ? previous.Angle : double.NaN;
        }
    }

    /// <summary>
    /// Measures the position, angle and speed of every owned contact, and moves on the angles that depend on them.
    /// Halos are then current.
    /// </summary>
    public void Advance(double step)
    {
        overlaps.Share();
        for (int index = 0; index < state.Facets.OwnedCount; index++)
        {
            ref Facet facet = ref state.Facets[index];
            bool isAtEdge = !edges.Of(facet.Cell).IsEmpty;
            if (isAtEdge) finder.FindOnSurface(ref facet);
            else finder.FindBetweenPlanes(ref facet);
            rims.AddContacts(ref facet);
            if (facet.IsWisp || (facet.ContactCount == 0 && !isAtEdge)) continue;
            Quadric free = fitWithoutAngles(index);
            edgeLines.AddContacts(index, free);
            foreach (ref Contact contact in facet.Contacts[..facet.ContactCount])
                Advance(facet, ref contact, free, step);
        }

        state.Facets.Share();
        if (!boundaries.HasWallEdges) return;
        falseLines.Remove();
        state.Facets.Share();
    }

    /// <param name="free">The surface as fitted without any imposed angle.</param>
    private void Advance(in Facet facet, ref Contact contact, in Quadric free, double step)
    {
        contact.LinePoint = contact.IsOnEdge
            ? contact.Point
            : free.Global(free.Slide(free.Local(contact.Point), free.LocalDirection(contact.Outward), 1));
        contact.MeasuredAngle = Math.Acos(Math.Clamp(-free.NormalAt(contact.LinePoint).Dot(contact.WallNormal), -1, 1));
        Vector3D sliding = boundaries.WallVelocity(contact.Patch, contact.WallNormal, contact.Point);
        bool isKnown = TryFindPrevious(facet.Cell, contact, out Contact previous);

        // Measured along the mean of both directions, a shift along a circular line counts for nothing.
        Vector3D outward = (contact.Outward + previous.Outward).Normalized();
        bool isFree = isKnown && step > 0 && !previous.IsHeld && !contact.IsOnEdge && !previous.IsOnEdge;
        contact.Speed = isFree ? outward.Dot((contact.LinePoint - previous.LinePoint) / step - sliding) : 0;
        if (WallOf(contact) is not { } wall) return;

        // Beside an edge the line's place is too uncertain to give its speed.
        bool seesLine = !boundaries.TouchesEdge[facet.Cell]
            && (wall.ContactAngle.Law is null ? laws.IsDynamic(wall) : wall.ContactAngle.Velocity == LineVelocity.Line);
        contact.ModelSpeed = seesLine
            ? contact.Speed
            : contact.Outward.Dot(FluidVelocity(wall, facet, contact, sliding) - sliding);
        if (Remembers(wall))
        {
            contact.Angle = isKnown ? previous.WallAngle : contact.MeasuredAngle;

            // A friction that was fitted to a fluid's velocity holds the spring's lag as well.
            contact.Trend = seesLine ? previous.Trend : 0;
            spring.Advance(
                wall, ref contact, step, free.Size, seesLine ? laws.Scales(wall, CellSize(facet, contact)) : 0);
        }
        else
        {
            contact.Angle = boundaries.StaticAngle(wall.ContactAngle.Advancing, contact.Point);
        }

        contact.WallAngle = contact.Angle;
        pinning.Hold(facet.Cell, ref contact, free);
    }

    private Wall? WallOf(in Contact contact) =>
        boundaries.AngleOn(contact.Patch) is null ? null : (Wall)boundaries.Patches[contact.Patch].Condition;

    private bool Remembers(Wall wall) =>
        laws.IsDynamic(wall) || wall.ContactAngle.Advancing != wall.ContactAngle.Receding;

    /// <summary>The mean of <see cref="LineSlip.CellSize"/> over the faces that a contact lies on.</summary>
    private double CellSize(in Facet facet, in Contact contact)
    {
        double sum = 0, area = 0;
        foreach (int slot in domain.SlotsOf(facet.Cell))
        {
            if (domain.IsInternal(slot)) continue;
            ref readonly BoundaryFace face = ref boundaries[domain.FaceOf(slot)];
            double weight = face.Patch == contact.Patch
                ? face.Area * Math.Max(face.Normal.Dot(contact.WallNormal), 0)
                : 0;
            sum += weight * LineSlip.CellSize(face, domain, boundaries);
            area += weight;
        }

        return area > 0 ? sum / area : domain.Stencils.ShapeOf(facet.Cell).Size;
    }

    /// <summary>
    /// The cell's velocity, or that at the facet's centroid, going up from the wall with the cell's gradient.
    /// </summary>
    private Vector3D FluidVelocity(Wall wall, in Facet facet, in Contact contact, Vector3D sliding)
    {
        Vector3D inside = velocity.Cells[facet.Cell], centre = domain.Centres[facet.Cell];
        if (wall.ContactAngle.Velocity == LineVelocity.Cell) return inside;
        double distance = Math.Abs(contact.WallNormal.Dot(contact.Point - centre)) + 1e-100;
        var face = new BoundaryFace { Normal = contact.WallNormal, Distance = distance };
        Vector3D foot = facet.Centroid + contact.WallNormal.Dot(contact.Point - facet.Centroid) * contact.WallNormal;
        return VelocityField.OnBoundary(wall, face, inside, sliding, wall.SlipLength)
            + velocity.At(facet.Cell, facet.Centroid) - velocity.At(facet.Cell, foot);
    }

    /// <summary>
    /// The same piece of line a step ago: the cell's own, or else the nearest one that faced the same way.
    /// </summary>
    private bool TryFindPrevious(int cell, in Contact contact, out Contact found)
    {
        found = default;
        double nearest = double.PositiveInfinity;
        foreach (int other in domain.Stencils[cell])
        {
            int index = state.Previous.IndexOf(other);
            if (index < 0) continue;
            ref Facet facet = ref state.Previous[index];
            foreach (ref Contact candidate in facet.Contacts[..facet.ContactCount])
            {
                double distance = other == cell ? 0 : (candidate.LinePoint - contact.Point).LengthSquared;
                if (distance < nearest && candidate.Outward.Dot(contact.Outward) > SameWay)
                    (nearest, found) = (distance, candidate);
            }
        }

        return double.IsFinite(nearest);
    }
}
