using System.Diagnostics;
using CouplingEngine.Contracts;

namespace CouplingEngine.FaultInjector;

[Module("fixture.chore", "Squares a number slowly, and says so on standard output.")]
internal sealed class Chore : PlainModule
{
    private readonly Parameter _number = new("number", "1", "What to square.");
    private readonly Setting<double> _seconds = new("seconds", 0, "How long that takes.");
    private readonly Setting<double> _deadly = new("deadly", -1, "The number that kills the process.");
    private readonly Output _square = new("square", "1", QuantityKind.Scalar, "The square.");

    public override void Advance(PlainStep step)
    {
        Console.WriteLine($"chore {step[_number]}");
        if (step[_number] == _deadly.Value)
        {
            Process.GetCurrentProcess().Kill();
        }

        step.Cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(_seconds.Value));
        step.Cancellation.ThrowIfCancellationRequested();
        step[_square] = step[_number] * step[_number];
    }
}
