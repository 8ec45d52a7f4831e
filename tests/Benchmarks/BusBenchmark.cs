using System.Diagnostics;
using CouplingEngine.Bus;
using CouplingEngine.Bus.Journaling;
using CouplingEngine.Bus.Nats;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Benchmarks;

public sealed record Echo(int Number) : IRequest<int>
{
    public static string Job => "echo";
}

/// <summary>What the bus itself costs, with a job that does nothing.</summary>
internal sealed class BusBenchmark : IBenchmark
{
    private const int Tasks = 10_000;

    public IEnumerable<Figure> Measure() => MeasureAsync().GetAwaiter().GetResult();

    private static Worker NewWorker() => new((_, _) => new EchoJob());

    private static async Task<List<Figure>> MeasureAsync()
    {
        await using var threads = new InProcessTransport(1, NewWorker);
        double local = await RoundTripAsync(threads);

        using var server = new NatsServer();
        using var stop = new CancellationTokenSource();
        var address = new NatsAddress(server.Url);
        Task worker = NatsWorker.ServeAsync(address, new ModuleCatalog([], []), 2, NewWorker, stop.Token);
        await using NatsTransport nats = await NatsTransport.ConnectAsync(
            address,
            [],
            server.Folder,
            TimeSpan.FromSeconds(30),
            default
        );
        double remote = await RoundTripAsync(nats);

        using var journal = Journal.Start(server.Folder, Bench.Load("rceg", "start").Identity);
        BusClient bus = await BusClient.OpenAsync(
            new JournalingTransport(nats, journal),
            new JobContext("{}"),
            null,
            default
        );
        Throughput throughput = await AskManyAsync(bus);

        await stop.CancelAsync();
        await worker.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return
        [
            new("A round trip over NATS on loopback", remote, "s", "in process", local),
            new(
                $"{throughput.Answered:N0} empty requests over NATS, journaled, each answered once",
                throughput.Seconds,
                "s"
            ),
            new(
                "Live memory of master and worker after 9,000 of them",
                throughput.LateMegabytes,
                "MB",
                "after 1,000",
                throughput.EarlyMegabytes
            ),
        ];
    }

    private static async Task<Throughput> AskManyAsync(BusClient bus)
    {
        IEnumerable<Echo> requests = Enumerable.Range(0, Tasks).Select(number => new Echo(number));
        List<double> megabytes = [];
        int answered = 0;
        var clock = Stopwatch.StartNew();
        await foreach (int number in bus.AskAllAsync<Echo, int>(requests, default))
        {
            if (number != answered)
            {
                throw new InvalidOperationException($"Reply {answered + 1} was lost or counted twice.");
            }

            answered++;
            if (answered is Tasks / 10 or Tasks * 9 / 10)
            {
                megabytes.Add(GC.GetTotalMemory(forceFullCollection: true) / 1e6);
            }
        }

        return new Throughput(answered, clock.Elapsed.TotalSeconds, megabytes[0], megabytes[1]);
    }

    private static async Task<double> RoundTripAsync(ITransport transport)
    {
        BusClient bus = await BusClient.OpenAsync(transport, new JobContext("{}"), null, default);
        await bus.AskAsync<Echo, int>(new Echo(0), default);
        return Timing.Warm(
            () => bus.AskAsync<Echo, int>(new Echo(1), default).GetAwaiter().GetResult(),
            warmUpSeconds: 3
        );
    }

    /// <summary>The time of many requests, and the live memory after a tenth and nine tenths of them.</summary>
    private sealed record Throughput(int Answered, double Seconds, double EarlyMegabytes, double LateMegabytes);

    private sealed class EchoJob : Job<Echo, int>
    {
        public override int Answer(Echo request, ProgressMonitor monitor) => request.Number;
    }
}
