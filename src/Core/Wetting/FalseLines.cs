using HpcVof.Domain;
using HpcVof.Fields;
using HpcVof.Geometry;
using HpcVof.Interface;

namespace HpcVof.Wetting;

/// <summary>
/// A pinned surface ends on its edge, but planes and fits go on beyond it, and may cut the walls there. Such a contact
/// is false, and would pull at the wall's full angle. So a contact gives way to a line on an edge, as far as that line
/// is close by and belongs to the same surface.
/// </summary>
internal sealed class FalseLines(Subdomain domain, Boundaries boundaries, InterfaceState state)
{
    /// <summary>A contact gives way entirely to this length of pinned line, in cell sizes.</summary>
    private const double FullLength = 0.5;

    /// <summary>A wall whose normal leans along an edge by more than this is a third one, on which it ends.</summary>
    private const double ThirdWall = 0.45;

    /// <summary>Whether a line was pinned on an edge beside an owned cell in the last step.</summary>
    public bool WasPinnedNear(int cell)
    {
        foreach (int other in domain.Stencils[cell])
        {
            int index = boundaries.TouchesWallEdge[other] ? state.Previous.IndexOf(other) : -1;
            if (index < 0) continue;
            foreach (ref Contact contact in state.Previous[index].Contacts[..state.Previous[index].ContactCount])
            {
                if (contact.IsOnEdge && contact.IsHeld) return true;
            }
        }

        return false;
    }

    /// <summary>Shortens or removes the false contacts of the owned facets. The halo must be current.</summary>
    public void Remove()
    {
        for (int index = 0; index < state.Facets.OwnedCount; index++)
        {
            ref Facet facet = ref state.Facets[index];
            foreach (ref Contact contact in facet.Contacts[..facet.ContactCount])
            {
                if (!contact.IsOnEdge) contact.Length *= 1 - Falseness(index, contact);
            }

            int kept = 0;
            foreach (Contact contact in facet.Contacts[..facet.ContactCount])
            {
                if (contact.Length > 0) facet.Contacts[kept++] = contact;
            }

            facet.ContactCount = kept;
        }
    }

    private double Falseness(int index, in Contact contact)
    {
        ref Facet facet = ref state.Facets[index];
        double size = domain.Stencils.ShapeOf(facet.Cell).Size, sum = 0, length = 0;
        foreach (int neighbour in state.NeighboursOf(index))
        {
            ref Facet other = ref state.Facets[neighbour];
            if (!boundaries.TouchesWallEdge[other.Cell]) continue;
            foreach (ref Contact pinned in other.Contacts[..other.ContactCount])
            {
                if (!pinned.IsOnEdge) continue;
                Vector3D along = pinned.WallNormal.Cross(pinned.Outward);
                Vector3D line = (contact.Point - pinned.Point) / size;
                double nearness =
                    EdgeLines.Fade(line.Dot(along), FullLength) * EdgeLines.Fade(line.Tangential(along).Length, 1);
                double weight = pinned.Length * nearness * EdgeLines.Fade(contact.WallNormal.Dot(along), ThirdWall);
                double sameness = EdgeLines.Fade(other.Surface.NormalAt(pinned.Point).Dot(along), EdgeLines.Lean)
                    * EdgeLines.RunsAlong(facet.Normal, along)
                    * EdgeLines.Fade(Pinning.DepthOf(pinned.Point, facet.Surface), EdgeLines.Reach);
                sum += weight * sameness;
                length += weight;
            }
        }

        return sum / Math.Max(length, domain.Mesh.Dimensions == 3 ? FullLength * size : 1);
    }
}
