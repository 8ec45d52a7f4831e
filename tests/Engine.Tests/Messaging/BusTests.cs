using CouplingEngine.Bus;
using CsCheck;

namespace CouplingEngine.Engine.Tests.Messaging;

public sealed record Errand(int Number, string Action) : IRequest<int>
{
    public static string Job => "errand";
}

public sealed class BusTests : IAsyncLifetime, IDisposable
{
    private const int Workers = 2;
    private readonly Barrier _meeting = new(Workers);
    private readonly SemaphoreSlim _started = new(0);
    private readonly SemaphoreSlim _stopped = new(0);
    private readonly InProcessTransport _transport;

    public BusTests() => _transport = new InProcessTransport(Workers, () => new Worker((_, _) => new ErrandJob(this)));

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync() => await _transport.DisposeAsync();

    public void Dispose()
    {
        _meeting.Dispose();
        _started.Dispose();
        _stopped.Dispose();
    }

    [Fact]
    public void Envelopes_round_trip() =>
        Gen.Select(Gen.Guid, Gen.Enum<MessageKind>(), Gen.String[Gen.Char['a', 'ÿ'], 0, 40], Gen.Byte.Array[0, 3000])
            .Sample(
                (id, kind, text, payload) =>
                {
                    var sent = new Envelope(id, kind, text, text + "!", payload);
                    Envelope received = Envelope.Decode(sent.Encode());
                    Assert.Equal(payload, received.Payload);
                    Assert.Equal(sent, received with { Payload = payload });
                },
                seed: "0000000000001",
                iter: 300,
                threads: 1
            );

    [Fact]
    public void Payloads_round_trip_to_the_bit() =>
        Gen.Select(Gen.Double, Gen.Int.Nullable(), Gen.Double.Array[2])
            .Sample(
                (value, year, cells) =>
                {
                    var sent = new StudyResult(Outcome.Infeasible, "é")
                    {
                        Rows = [new ResultRow("x", "K", year, value, "sub")],
                        Fields =
                        [
                            new FieldRow("map", "K", 2000, new Field(new Grid([0, 360], [-90, 10, 90], [0, 1]), cells)),
                        ],
                        Tables =
                        [
                            new Table(
                                "t",
                                ["a", "b"],
                                [
                                    [value, "text"],
                                ]
                            ),
                        ],
                    };
                    StudyResult received = PayloadSerializer.Unpack<StudyResult>(PayloadSerializer.Pack(sent));
                    Assert.Equal(sent.Rows, received.Rows);
                    Assert.Equal(cells, received.Fields[0].Field.Values.ToArray());
                    Assert.Equal(PayloadSerializer.Pack(sent), PayloadSerializer.Pack(received));
                },
                seed: "0000000000001",
                iter: 200,
                threads: 1
            );

    [Fact]
    public void Damaged_bytes_are_a_message_or_a_clear_refusal()
    {
        byte[] good = new Envelope(
            Guid.Empty,
            MessageKind.Request,
            "job",
            "context",
            PayloadSerializer.Pack(new Errand(1, "echo"))
        ).Encode();
        Gen.Select(Gen.Int[0, good.Length - 1], Gen.Byte, Gen.Int[1, good.Length])
            .Sample(
                (position, value, length) =>
                {
                    byte[] damaged = [.. good];
                    damaged[position] = value;
                    Assert.True(
                        Record.Exception(() =>
                            PayloadSerializer.Unpack<Errand>(Envelope.Decode(damaged.AsMemory(0, length)).Payload)
                        )
                            is null
                                or RunException
                    );
                },
                seed: "0000000000001",
                iter: 3000,
                threads: 1
            );
    }

    [Fact]
    public void Another_version_is_refused()
    {
        byte[] bytes = new Envelope(Guid.Empty, MessageKind.Request, "", "", []).Encode();
        bytes[1] = 2;
        Assert.Contains("has version 2", Assert.Throws<RunException>(() => Envelope.Decode(bytes)).Message);
    }

    [Fact]
    public async Task Many_replies_come_in_the_order_of_their_requests() =>
        Assert.Equal(
            Enumerable.Range(0, 2000),
            await (await OpenAsync())
                .AskAllAsync<Errand, int>(
                    Enumerable.Range(0, 2000).Select(number => new Errand(number, "echo")),
                    default
                )
                .ToListAsync()
        );

    [Fact]
    public async Task Workers_run_in_parallel() =>
        Assert.Equal(
            [1, 1],
            await (await OpenAsync()).AskAllAsync<Errand, int>([new(0, "meet"), new(1, "meet")], default).ToListAsync()
        );

    [Fact]
    public async Task Progress_reaches_the_caller()
    {
        List<(string, double)> heard = [];
        await (await OpenAsync()).AskAsync<Errand, int>(
            new Errand(0, "report"),
            new ProgressMonitor((activity, share) => heard.Add((activity, share)), default)
        );
        Assert.Equal([("halfway", 0.5)], heard);
    }

    [Fact]
    public async Task A_failure_comes_back_as_its_kind_and_the_worker_lives_on()
    {
        BusClient bus = await OpenAsync();
        Assert.Equal(
            "bad",
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    bus.AskAsync<Errand, int>(new Errand(0, "refuse"), default)
                )
            ).Message
        );
        Assert.Contains(
            "DivideByZero",
            (
                await Assert.ThrowsAsync<RunException>(() => bus.AskAsync<Errand, int>(new Errand(0, "crash"), default))
            ).Message
        );
        Assert.Equal(7, await bus.AskAsync<Errand, int>(new Errand(7, "echo"), default));
    }

    [Fact]
    public async Task A_slow_request_times_out_and_its_worker_is_told()
    {
        BusClient bus = await OpenAsync(TimeSpan.FromMilliseconds(50));
        Assert.Contains(
            "no answer within",
            (
                await Assert.ThrowsAsync<RunException>(() => bus.AskAsync<Errand, int>(new Errand(0, "wait"), default))
            ).Message
        );
        Assert.True(await _stopped.WaitAsync(TimeSpan.FromMinutes(1)));
    }

    [Fact]
    public async Task Cancellation_ends_running_and_queued_requests()
    {
        using var cancellation = new CancellationTokenSource();
        BusClient bus = await OpenAsync();
        Task<int>[] asked =
        [
            .. Enumerable
                .Range(0, 50)
                .Select(number =>
                    bus.AskAsync<Errand, int>(new Errand(number, "wait"), new ProgressMonitor(null, cancellation.Token))
                ),
        ];
        await _started.WaitAsync();
        await cancellation.CancelAsync();
        foreach (Task<int> request in asked)
        {
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => request);
        }

        Assert.Equal(7, await bus.AskAsync<Errand, int>(new Errand(7, "echo"), default));
    }

    private Task<BusClient> OpenAsync(TimeSpan? timeout = null) =>
        BusClient.OpenAsync(_transport, new JobContext("{}"), timeout, default);

    private sealed class ErrandJob(BusTests test) : Job<Errand, int>
    {
        public override int Answer(Errand request, ProgressMonitor monitor)
        {
            if (request.Action == "wait")
            {
                test._started.Release();
                monitor.Cancellation.WaitHandle.WaitOne(TimeSpan.FromMinutes(1));
                test._stopped.Release();
                monitor.Cancellation.ThrowIfCancellationRequested();
            }
            else if (request.Action == "report")
            {
                monitor.Progress!("halfway", 0.5);
            }

            return request.Action switch
            {
                "meet" => test._meeting.SignalAndWait(TimeSpan.FromMinutes(1)) ? 1 : 0,
                "refuse" => throw new InputException("bad"),
                "crash" => 1 / request.Number,
                _ => request.Number,
            };
        }
    }
}
