using CouplingEngine.Core;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Core.Results;
using NATS.Client.Core;
using Serilog;

namespace CouplingEngine.Bus.Nats;

/// <summary>A machine's share of the work: it serves every run that it hears of and has the plugins for.</summary>
internal static class NatsWorker
{
    private static readonly string Name = $"{Environment.MachineName}:{Environment.ProcessId}";

    /// <summary>Serves until cancelled, through any outage of the server.</summary>
    /// <exception cref="InputException">The server refuses this worker.</exception>
    public static async Task ServeAsync(
        NatsAddress address,
        ModuleCatalog catalog,
        int threads,
        Func<Worker> createWorker,
        CancellationToken cancellation
    )
    {
        await using NatsConnection connection = await ConnectAsync(address, cancellation);
        await using var local = new InProcessTransport(threads, createWorker);
        using var idleThreads = new SemaphoreSlim(threads);
        await using INatsSub<byte[]> announcements = await connection.SubscribeCoreAsync<byte[]>(
            NatsProtocol.Announcements,
            cancellationToken: cancellation
        );
        await connection.PingAsync(cancellation);
        Log.Information("Worker {Name} is ready on {Address} with {Threads} thread(s)", Name, address, threads);

        Dictionary<string, ServedRun> served = [];
        string? lastRefused = null;
        try
        {
            await foreach (NatsMsg<byte[]> message in announcements.Msgs.ReadAllAsync(cancellation))
            {
                if (Read(message) is not { } call)
                {
                    continue;
                }

                foreach (
                    string ended in served.Where(run => run.Value.Ended.IsCompleted).Select(run => run.Key).ToList()
                )
                {
                    served.Remove(ended, out ServedRun? run);
                    run!.Dispose();
                }

                string? obstacle = Obstacle(call, catalog);
                if (served.TryGetValue(call.Run, out ServedRun? known))
                {
                    known.Hear(call);
                }
                else if (obstacle is null && !call.IsOver)
                {
                    served[call.Run] = new ServedRun(connection, call, local, idleThreads, cancellation);
                }
                else if (obstacle is not null && lastRefused != obstacle)
                {
                    Log.Warning("Cannot serve run {Run}: {Obstacle}", call.Run, lastRefused = obstacle);
                }

                await AnswerAsync(connection, call.Run, obstacle, cancellation);
            }

            cancellation.ThrowIfCancellationRequested();
            throw new RunException(
                $"The NATS server at {address} has ended this worker's subscription. Check that your account may use the subjects couple.>."
            );
        }
        finally
        {
            await Task.WhenAny(
                Task.WhenAll(served.Values.Select(run => run.Ended)),
                Task.Delay(NatsProtocol.Deadline, CancellationToken.None)
            );
        }
    }

    private static async Task<NatsConnection> ConnectAsync(NatsAddress address, CancellationToken cancellation)
    {
        for (bool isFirst = true; ; isFirst = false)
        {
            try
            {
                return await address.ConnectAsync(cancellation);
            }
            catch (RunException absent)
            {
                if (isFirst)
                {
                    Log.Warning("{Problem} This worker keeps trying", absent.Message);
                }

                await Task.Delay(NatsProtocol.Heartbeat, cancellation);
            }
        }
    }

    private static Announcement? Read(NatsMsg<byte[]> message)
    {
        try
        {
            return
                PayloadSerializer.Unpack<Announcement>(message.Data ?? []) is { Plugins: not null } call
                && NatsProtocol.IsName(call.Run)
                ? call
                : throw new RunException("A message is malformed: it names no run.");
        }
        catch (RunException malformed)
        {
            Log.Warning("Ignored a message on {Subject}. {Reason}", message.Subject, malformed.Message);
            return null;
        }
    }

    private static string? Obstacle(Announcement call, ModuleCatalog catalog)
    {
        ILookup<string, string> installed = catalog
            .Modules.Select(module => module.Plugin)
            .Distinct()
            .ToLookup(plugin => plugin.Name, plugin => plugin.Version);
        var lacking = call
            .Plugins.Where(needed => !installed[needed.Key].Contains(needed.Value))
            .Select(needed =>
                $"it lacks the plugin {needed.Key} {needed.Value}{string.Concat(installed[needed.Key].Select(version => $" (it has {version})"))}"
            );
        var master = new ProgramBuild(call.Program, call.Commit);
        string[] obstacles = ProgramBuild.Current.DiffersFrom(master)
            ? [$"it is couple {ProgramBuild.Current}, not {master}"]
            : [.. lacking];
        return obstacles.Length == 0 ? null : string.Join("; ", obstacles);
    }

    private static async Task AnswerAsync(
        NatsConnection connection,
        string run,
        string? obstacle,
        CancellationToken cancellation
    )
    {
        try
        {
            await connection.PublishAsync(
                NatsProtocol.Presences(run),
                PayloadSerializer.Pack(new Presence(Name, obstacle)),
                cancellationToken: cancellation
            );
        }
        catch (Exception error) when (NatsProtocol.IsOutage(error, cancellation))
        {
            // The master calls again.
        }
    }
}
