using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using CouplingEngine.Plugins.Goldstein.Earth;
using CouplingEngine.Plugins.Goldstein.Physics;
using CouplingEngine.Plugins.Goldstein.States;

namespace CouplingEngine.Goldstein.Tests;

/// <summary>
/// The vectorized model against the naive one, on every kind of processor that this one can stand in for.
/// </summary>
public sealed class PortabilityTests
{
    private const int Steps = 20;
    private const double Forcing = 4;
    private const double RoundOff = 1e-10;

    private static readonly Lazy<ClimateState> Expected = new(() =>
        Runs.Start("naive", Runs.Shipped()).After(Steps, Forcing)
    );

    [Theory]
    [InlineData("wide")]
    [InlineData("portable")]
    public void Every_field_follows_the_naive_model(string version) =>
        Runs.AssertClose(Expected.Value, Runs.Start(version, Runs.Shipped()).After(Steps, Forcing), RoundOff);

    [Fact]
    public void Every_parameter_acts_as_in_the_naive_model()
    {
        ClimateParameters moved = TunableParameter.All.Aggregate(ClimateParameters.Default, (p, tunable) =>
            tunable.With(p, tunable.Default + 0.1 * (tunable.Max - tunable.Default))
        );
        var earth = new FixedFields(Geography.Present, moved);

        ClimateState naive = Runs.Start("naive", Runs.Shipped(), earth).After(Steps);
        ClimateState fast = Runs.Start("fast", Runs.Shipped(), earth).After(Steps);

        Runs.AssertClose(naive, fast, RoundOff);
    }

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableAVX2")]
    public void The_answer_is_the_same_with_instructions_switched_off(string instructions)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(host, [typeof(PortabilityTests).Assembly.Location])
        {
            RedirectStandardOutput = true,
            Environment = { [instructions] = "0" },
        };
        using Process child = Process.Start(start)!;
        var state = new ClimateState();
        int accelerated = child.StandardOutput.BaseStream.ReadByte();
        child.StandardOutput.BaseStream.ReadExactly(MemoryMarshal.AsBytes(state.Values.AsSpan()));
        child.WaitForExit();

        Assert.True(instructions != "DOTNET_EnableHWIntrinsic" || accelerated == 0, "The switch had no effect.");
        Runs.AssertClose(Expected.Value, state, RoundOff);
    }

    [Fact]
    public void A_step_allocates_nothing()
    {
        Climate climate = Runs.Start("fast", Runs.Shipped());
        climate.Step(Forcing);
        long before = GC.GetAllocatedBytesForCurrentThread();
        climate.RunYear(new Drivers(360), new Drivers(362));

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    /// <summary>The child process: instruction sets can be switched off only as a process starts.</summary>
    internal static void Main()
    {
        using Stream output = Console.OpenStandardOutput();
        output.WriteByte(Vector.IsHardwareAccelerated ? (byte)1 : (byte)0);
        output.Write(MemoryMarshal.AsBytes(Runs.Start("fast", Runs.Shipped()).After(Steps, Forcing).Values.AsSpan()));
    }
}
