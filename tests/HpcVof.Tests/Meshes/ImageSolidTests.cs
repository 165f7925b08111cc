using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using BitMiracle.LibTiff.Classic;
using HpcVof.Cases;
using HpcVof.Geometry;
using HpcVof.Meshes;
using HpcVof.Shapes;
using HpcVof.Shapes.Images;
using static HpcVof.Tests.Meshes.SolidTests;

namespace HpcVof.Tests.Meshes;

/// <summary>Solids from images, against the shapes that the voxels were taken from.</summary>
public sealed class ImageSolidTests : IDisposable
{
    private const string Meta = "NDims = 3\r\nDimSize = 4 3 2\r\nElementType = MET_USHORT\r\n";
    private const string Nrrd = "NRRD0004\n# a remark\ntype: uint16\ndimension: 3\nsizes: 4 3 2\n";

    private static readonly float[] Ramp = [.. Enumerable.Range(0, 24).Select(index => 300f * index)];

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void EveryFormatGivesTheSameVoxels()
    {
        byte[] little = [.. Ramp.SelectMany(value => BitConverter.GetBytes((ushort)value))];
        byte[] big = [.. little.Chunk(2).SelectMany(Enumerable.Reverse)];
        Write("a.raw", "", little);
        Write("a.raw.gz", "", Gzip(little));
        string[] files =
        [
            Write("a.mhd", Meta + "ElementDataFile = a.raw"),
            Write("b.mhd", Meta + "CompressedData = True\nElementDataFile = a.raw.gz\n"),
            Write("c.mha", Meta + "CompressedData = True\nElementDataFile = LOCAL\n", Zlib(little)),
            Write("d.mha", Meta + "ElementByteOrderMSB = True\nElementDataFile = LOCAL\n", big),
            Write("e.nrrd", Nrrd + "endian: big\nencoding: gzip\n\n", Gzip(big)),
            Write("f.nhdr", Nrrd + "endian: little\nencoding: raw\ndata file: a.raw\n"),
            WriteTiff(little),
        ];
        Assert.All(files, file => Assert.Equal([4, 3, 2], Voxels.Read(file).Counts));
        Assert.All(files, file => Assert.Equal(Ramp, Voxels.Read(file).Values));

        string spaced = Write("g.nrrd", Nrrd + "encoding: raw\nspace directions: (2,0,0) (0,2,0) (0,0,6)\n\n", little);
        Assert.Equal(new Vector3D(4, 3, 6), new ImageShape(spaced) { VoxelSize = 1 }.Bounds!.Value.Max);
    }

    [Fact]
    public void BrokenImagesAreRefusedWithTheCause()
    {
        Refused(Write("a.mha", Meta + "ElementDataFile = LOCAL\n", new byte[47]), "48 bytes", "holds 47");
        Refused(Write("b.mha", Meta + "ElementDataFile = LOCAL\n", new byte[96]), "48 bytes", "holds 96");
        Refused(Write("c.mha", Meta + "ElementDataFile = LOCAL\n", new byte[48]), "parts nothing");
        Refused(Write("d.mhd", Meta + "ElementDataFile = gone.raw\n"), "gone.raw", "no such file");
        Refused(Write("e.nrrd", Nrrd.Replace("4 3 2", "9999 9999 9999") + "encoding: raw\n\n"), "the limit");
        Refused(Write("f.raw", "", new byte[48]), "no MetaImage");
        Refused(Write("g.tif", "", File.ReadAllBytes(WriteTiff(new byte[48]))[..20]), "damaged");
        Refused(Write("h.png", "", File.ReadAllBytes(WritePng(8, (x, _) => x > 3))[..45]), "damaged");
        MeshAssert.Refused(() => Cut(UnitBox(2, 4, new ImageShape(WritePng(8, (x, _) => x > 3)))), "voxel_size");

        static void Refused(string path, params string[] words) =>
            MeshAssert.Refused(() => Cut(UnitBox(3, 4, new ImageShape(path) { VoxelSize = 0.25 })), words);
    }

    [Fact]
    public void ABallOfVoxelsKeepsItsVolumeAndLosesItsStairs()
    {
        const int Count = 24;
        var ball = new Sphere(new(0.51, 0.48, 0.53), 0.37);
        byte[] voxels = [.. Enumerable.Range(0, Count * Count * Count).Select(
            index => new Vector3D(index % Count + 0.5, index / Count % Count + 0.5, index / Count / Count + 0.5))
            .Select(centre => ball.Level(centre / Count) < 0 ? (byte)200 : (byte)10)];
        string header = $"DimSize = {Count} {Count} {Count}\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n";
        Mesh mesh = Cut(UnitBox(3, Count, new ImageShape(Write("a.mha", header, voxels)) { VoxelSize = 1.0 / Count }));
        Assert.Equal(1, (1 - mesh.Volume()) / voxels.Average(value => value > 100 ? 1 : 0), 0.01);

        // A staircase has one and a half times the area.
        Assert.Equal(1, mesh.Area("solid") / (4 * Math.PI * ball.Radius * ball.Radius), 0.015);
        Assert.Empty(mesh.Cut!.Warnings);
    }

    /// <summary>The pores between the contacts carry the flow, and must not gain what the crevices lose.</summary>
    [Fact]
    public void SmoothingKeepsTheThroatsBetweenTouchingSpheres()
    {
        const int Count = 19;
        var middle = new Vector3D(0.5, 0.5, 0.5);
        byte[] voxels = [.. Centres(Count).Select(centre => IsPore(centre) ? (byte)0 : (byte)1)];
        string header = $"DimSize = {Count} {Count} {Count}\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n";
        var image = new ImageShape(Write("a.mha", header, voxels)) { VoxelSize = 1.0 / Count };
        Vector3D[] betweenContacts = [.. Centres(50).Where(point => (Folded(point) - 0.5 * middle).Length > 0.25)];
        double smoothed = betweenContacts.Count(point => image.Level(point) > 0);
        Assert.Equal(1, smoothed / betweenContacts.Count(IsPore), 0.015);

        // A body-centred cubic array.
        bool IsPore(Vector3D point) => Math.Min((point - middle).Length, Folded(point).Length) > Math.Sqrt(3) / 4;

        Vector3D Folded(Vector3D point) => Vector3D.Min(point, 2 * middle - point);

        static IEnumerable<Vector3D> Centres(int count) => Enumerable.Range(0, count * count * count).Select(index =>
            new Vector3D(index % count + 0.5, index / count % count + 0.5, index / count / count + 0.5) / count);
    }

    private const string Filled = "initial = [{ box = { min = [0, 0], max = [1, 1] } }]";

    [Theory]
    [InlineData(false)]
    [InlineData(true, "solid.0.smooth = true")]
    [InlineData(true, "boundary.xmin.inflow = 'liquid'")]
    [InlineData(true, Filled)]
    [InlineData(true, "initial = [{ box = { min = [0, 0], max = [0.9, 1] } }]", "time.steady_tolerance = 1e-3")]
    [InlineData(true, Filled, "time.steady_tolerance = 1e-3")]
    [InlineData(true, Filled, "time.steady_tolerance = 1e-3", "boundary.xmax.inflow = 'liquid'")]
    [InlineData(false, Filled, "time.steady_tolerance = 1e-3", "boundary.xmin.inflow = 'liquid'")]
    public void AnImageIsSmoothedWhereThereCanBeAnInterface(bool isSmoothed, params string[] settings)
    {
        CaseDefinition definition = CaseFile.Parse("""
            mesh.box = { min = [0, 0], max = [1, 1], cells = [8, 8] }
            solid = [{ name = "rock", image = "rock.png", voxel_size = 0.125 }]
            fluids.liquid = { density = 1, viscosity = 1 }
            fluids.gas = { density = 1, viscosity = 1 }
            fluids.surface_tension = 1
            boundary = { xmin = { type = "open", pressure = 1 }, xmax.type = "open", default.type = "wall" }
            time.end = 1
            """, settings: settings);
        Assert.Equal(isSmoothed, ((ImageShape)((BoxMesh)definition.Mesh).Solids[0].Shape).Smooth);
    }

    [Fact]
    public void AnImageThatIsNotSmoothedKeepsEveryVoxel()
    {
        string path = WritePng(10, (x, row) => x + row < 4 || (x, row) is (6, 6));
        Mesh mesh = Cut(UnitBox(2, 20, new ImageShape(path) { VoxelSize = 0.1, Smooth = false }));
        Assert.Equal(4 * (100 - 11), mesh.CellCount);
        Assert.Equal(0.8 + 0.4, mesh.Area("solid"), 1e-12);
        Assert.Empty(mesh.Cut!.Warnings);
    }

    [Fact]
    public void APictureStandsUprightAndEndsAtItsFrame()
    {
        string path = WritePng(20, (_, row) => row < 10);
        var upperHalf = new ImageShape(path) { VoxelSize = 0.025, Origin = new(0.2, 0.1) };
        Mesh mesh = Cut(UnitBox(2, 16, upperHalf));
        Assert.Equal(1 - 0.5 * 0.25, mesh.Volume(), 1e-4);
        Assert.Equal(0.35, mesh.Patches[^1].Faces.Min(face => mesh.FaceMean(face).Y), 1e-4);

        // The box is a little larger than the picture, and yet no fluid gets around the solid.
        Mesh snug = Cut(UnitBox(2, 16, upperHalf with { VoxelSize = 0.0495, Origin = default }));
        Assert.Equal(0, snug.Area("ymax"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AWallOrGapOfOneVoxelIsReported(bool isWall)
    {
        string path = WritePng(20, (x, row) => row == 10 ? isWall : x > 15 || (!isWall && x > 4));
        Mesh mesh = MeshLoader.Load(UnitBox(2, 40, new ImageShape(path) { VoxelSize = 0.05 }), "case.toml");
        Assert.Contains(mesh.Cut!.Warnings, text => text.Contains("single voxel") && text.Contains(", 0.475,"));
    }

    private static byte[] Gzip(byte[] data) => Pack(data, stream => new GZipStream(stream, CompressionMode.Compress));

    private static byte[] Zlib(byte[] data) => Pack(data, stream => new ZLibStream(stream, CompressionMode.Compress));

    private static byte[] Pack(byte[] data, Func<Stream, Stream> open)
    {
        var packed = new MemoryStream();
        using (Stream stream = open(packed)) stream.Write(data);
        return packed.ToArray();
    }

    private string Write(string name, string header, params byte[] data)
    {
        string path = Path.Combine(folder, name);
        File.WriteAllBytes(path, [.. Encoding.ASCII.GetBytes(header), .. data]);
        return path;
    }

    private string WritePng(int size, Func<int, int, bool> isWhite)
    {
        byte[] rows = [.. Enumerable.Range(0, size).SelectMany(
            row => Enumerable.Range(-1, size + 1).Select(x => x >= 0 && isWhite(x, row) ? byte.MaxValue : (byte)0))];
        return Write("a.png", "",
        [
            0x89, .. "PNG\r\n\u001A\n"u8,
            .. Chunk([.. "IHDR"u8, .. Big((uint)size), .. Big((uint)size), 8, 0, 0, 0, 0]),
            .. Chunk([.. "IDAT"u8, .. Zlib(rows)]), .. Chunk([.. "IEND"u8]),
        ]);

        static byte[] Big(uint number) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(number));

        static byte[] Chunk(byte[] body) =>
            [.. Big((uint)body.Length - 4), .. body, .. Big(System.IO.Hashing.Crc32.HashToUInt32(body))];
    }

    private string WriteTiff(byte[] samples)
    {
        string path = Path.Combine(folder, "stack.tif");
        using Tiff tiff = Tiff.Open(path, "wb");
        foreach (byte[] page in samples.Chunk(24))
        {
            tiff.SetField(TiffTag.IMAGEWIDTH, 4);
            tiff.SetField(TiffTag.IMAGELENGTH, 3);
            tiff.SetField(TiffTag.BITSPERSAMPLE, 16);
            tiff.SetField(TiffTag.ROWSPERSTRIP, 2);
            tiff.SetField(TiffTag.COMPRESSION, Compression.LZW);
            foreach ((int row, byte[] bytes) in page.Chunk(8).Index()) tiff.WriteScanline(bytes, row);
            tiff.WriteDirectory();
        }

        return path;
    }
}
