using CouplingEngine.Contracts;

namespace CouplingEngine.OldLibrary;

[Module("fixture.library_version", "Reports the version of Serilog that it sees.")]
internal sealed class LibraryVersion : PlainModule
{
    private readonly Output _version = new("serilog_version", "1", QuantityKind.Stock, "The major version.");

    public override void Advance(PlainStep step) =>
        step[_version] = typeof(Serilog.Log).Assembly.GetName().Version!.Major;
}
