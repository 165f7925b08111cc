using HpcVof.Benchmarks;
using HpcVof.Cases;
using HpcVof.Communication;
using HpcVof.Tests.Solving;

namespace HpcVof.Tests.Ranks;

public class TrafficTests
{
    [Fact]
    public void AStepOnManyRanksSendsLittleAndAgreesWithOneRank()
    {
        CaseDefinition definition = Problems.SessileDrop("solid", 36, new(60));
        Traffic traffic = TrafficCounter.Count(definition, ranks: 16, steps: 8);
        Assert.InRange(traffic.Exchanges, 1, 58);
        Assert.InRange(traffic.Messages, 1, 500);
        Assert.InRange(traffic.Bytes, 1, 8e5);
        Assert.InRange(traffic.Reductions, 1, 20);
        Assert.InRange(traffic.Gathers, 1, 10);
        Assert.InRange(
            Problems.Difference(Problems.AlphaAfter(definition, 4), Problems.AlphaAfter(definition, 4, 16)), 0, 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void AQuietHaloSendsOnlyChangesAndLosesNoBit(int ranks) => ThreadRanks.Run(ranks, communicator =>
    {
        const int Count = 1000;
        int other = ranks - 1 - communicator.Rank;
        var counter = new TrafficCounter(communicator);
        var link = new HaloLink(other, [.. Enumerable.Range(0, Count)], [.. Enumerable.Range(Count, Count)]);
        var halo = new QuietHalo<double>(new(counter, [link]));
        double[] field = [.. Values(communicator.Rank), .. new double[Count]], expected = Values(other);
        halo.Update(field);
        Assert.Equal(expected, field[Count..]);

        double before = counter.Total.Bytes;
        field[0] = expected[0] = -0.0;
        field[Count - 1] = expected[Count - 1] = double.NaN;
        field[Count + 5] = 1e9;
        halo.Update(field);
        Assert.Equal(
            expected.Select(BitConverter.DoubleToInt64Bits), field[Count..].Select(BitConverter.DoubleToInt64Bits));
        Assert.InRange(counter.Total.Bytes - before, 0, sizeof(double) * Count / 50);

        static double[] Values(int rank) => [.. Enumerable.Range(0, Count).Select(cell => Math.Sin(cell * (rank + 1)))];
    });

    [Fact]
    public void ListsThatKeepTheirLengthAreGatheredInOneCall() => ThreadRanks.Run(3, communicator =>
    {
        var counter = new TrafficCounter(communicator);
        var gathering = new Gathering<int>(counter);
        foreach ((int length, int calls) in new[] { (0, 1), (3, 2), (3, 1), (50, 2), (1, 1), (60, 1) })
        {
            gathering.Mine.Clear();
            foreach (int value in ListOf(communicator.Rank)) gathering.Mine.Add(value);
            double before = counter.Total.Gathers;
            Assert.Equal(Enumerable.Range(0, 3).SelectMany(ListOf), gathering.Share().ToArray());
            Assert.Equal(calls, counter.Total.Gathers - before);
            Assert.Equal(0, counter.Total.Reductions);

            IEnumerable<int> ListOf(int rank) => Enumerable.Range(1000 * rank + length, rank * length);
        }
    });
}
