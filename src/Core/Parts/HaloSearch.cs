using System.Runtime.InteropServices;
using HpcVof.Meshes;

namespace HpcVof.Parts;

/// <summary>
/// Finds the images of cells within two rings of shared vertices of one rank's cells, and numbers their vertices:
/// first the rank's own points, then the others as they are met. All aliases of a vertex get one number.
/// </summary>
internal sealed class HaloSearch(Seams seams, CompactAdjacency cellPoints, IndexSet ownedPoints)
{
    // A copy, since aliases of the second ring's vertices add maps, and ranks search at the same time.
    private readonly MapTable maps = seams.Maps.Copy();
    private readonly Dictionary<Image, int> outerVertices = [];

    public Image[] FindCells(Adjacency pointCells, int[] cellRanks, int rank)
    {
        var found = new HashSet<Image>();
        foreach (int point in ownedPoints.Members) AddCellsAround(point, MapTable.Identity);
        foreach (Image cell in found.ToArray())
        {
            foreach (int point in cellPoints[cell.Index])
            {
                int known = outerVertices.Count;
                VertexNumber(point, cell.Map);
                if (outerVertices.Count > known) AddCellsAround(point, cell.Map);
            }
        }

        return [.. found];

        void AddCellsAround(int point, int map)
        {
            AddCellsOf(point, map);
            foreach (Image alias in seams.AliasesOf(point)) AddCellsOf(alias.Index, maps.Product(map, alias.Map));
        }

        void AddCellsOf(int point, int map)
        {
            foreach (int cell in pointCells[point])
            {
                if (map != MapTable.Identity || cellRanks[cell] != rank) found.Add(new(cell, map));
            }
        }
    }

    public int VertexNumber(int point, int map)
    {
        if (map == MapTable.Identity && ownedPoints.Contains(point)) return ownedPoints.NumberOf(point);
        var least = new Image(point, map);
        foreach (Image alias in seams.AliasesOf(point))
        {
            int product = maps.Product(map, alias.Map);
            if (product == MapTable.Identity && ownedPoints.Contains(alias.Index))
                return ownedPoints.NumberOf(alias.Index);
            if (product < least.Map || (product == least.Map && alias.Index < least.Index))
                least = new(alias.Index, product);
        }

        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(outerVertices, least, out bool isKnown);
        if (!isKnown) number = ownedPoints.Members.Length + outerVertices.Count - 1;
        return number;
    }
}
