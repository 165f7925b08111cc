using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Parts;

namespace HpcVof.Parallel.Partitioning;

/// <summary>
/// A part as a sequence of little-endian arrays, each after its length, for a message or a file. The reader asks for
/// the same blocks of bytes that the writer gave. A change here needs a new <see cref="PreparedPartition.Version"/>.
/// </summary>
internal static class PartFormat
{
    /// <summary>No block is larger.</summary>
    public const int BlockBytes = 1 << 20;

    public static void Write(MeshPart part, Action<Span<byte>> write)
    {
        Mesh mesh = part.Mesh;
        Put([(long)mesh.Space, mesh.CellCount, part.GlobalCellCount]);
        Put(mesh.Points);
        Put(mesh.FaceStart);
        Put(mesh.FacePoints);
        Put(mesh.Owner);
        Put(mesh.Neighbour);
        Put([mesh.Patches.Length]);
        foreach (Patch patch in mesh.Patches)
        {
            Put([patch.FirstFace, patch.FaceCount, patch.IsAxis ? 1 : 0]);
            Put(patch.Name.ToCharArray());
            Put((patch.Partner ?? "").ToCharArray());
        }

        Put(part.GlobalCells);
        Put(part.GlobalPoints);
        Put(part.HaloRanks);
        Put(part.HaloMaps);
        Put(part.Maps);
        Put(part.Centres);
        Put(part.Volumes);
        Adjacency cellPoints = part.CellPoints.Expand();
        Put(cellPoints.Start);
        Put(cellPoints.Items);
        Put(part.CoupledFaceKeys);
        Put([part.Bounds.Min, part.Bounds.Max]);

        void Put<T>(T[] values) where T : unmanaged
        {
            write(BitConverter.GetBytes(values.Length));
            InBlocks(values, write);
        }
    }

    /// <param name="read">Fills the span with the next bytes.</param>
    public static MeshPart Read(Action<Span<byte>> read)
    {
        long[] header = Get<long>();
        return new MeshPart
        {
            GlobalCellCount = header[2],
            Mesh = new Mesh
            {
                Space = (Space)header[0],
                CellCount = (int)header[1],
                Points = Get<Vector3D>(),
                FaceStart = Get<int>(),
                FacePoints = Get<int>(),
                Owner = Get<int>(),
                Neighbour = Get<int>(),
                Patches = [.. Enumerable.Range(0, Get<int>()[0]).Select(_ => GetPatch())],
            },
            GlobalCells = Get<long>(),
            GlobalPoints = Get<long>(),
            HaloRanks = Get<int>(),
            HaloMaps = Get<int>(),
            Maps = Get<RigidMap>(),
            Centres = Get<Vector3D>(),
            Volumes = Get<double>(),
            CellPoints = new(new Adjacency(Get<int>(), Get<int>())),
            CoupledFaceKeys = Get<long>(),
            Bounds = Get<Vector3D>() is [var min, var max] ? (min, max) : default,
        };

        Patch GetPatch()
        {
            int[] numbers = Get<int>();
            string name = new(Get<char>()), partner = new(Get<char>());
            return new(name, numbers[0], numbers[1], numbers[2] == 1, partner.Length > 0 ? partner : null);
        }

        T[] Get<T>() where T : unmanaged
        {
            byte[] length = new byte[sizeof(int)];
            read(length);
            var values = new T[BitConverter.ToInt32(length)];
            InBlocks(values, read);
            return values;
        }
    }

    private static void InBlocks<T>(T[] values, Action<Span<byte>> transfer) where T : unmanaged
    {
        for (Span<T> rest = values; !rest.IsEmpty;)
        {
            int count = Math.Min(rest.Length, BlockBytes / Unsafe.SizeOf<T>());
            transfer(MemoryMarshal.AsBytes(rest[..count]));
            rest = rest[count..];
        }
    }
}
