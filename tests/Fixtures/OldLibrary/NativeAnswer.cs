using System.Runtime.InteropServices;
using CouplingEngine.Contracts;

namespace CouplingEngine.OldLibrary;

[Module("fixture.native_answer", "Reports what a native library says, which a test has to supply.")]
internal sealed class NativeAnswer : PlainModule
{
    private readonly Output _answer = new("answer", "1", QuantityKind.Stock, "The library's number.");

    public override void Advance(PlainStep step) => step[_answer] = Answer();

    [DllImport("answer", EntryPoint = "answer")]
    private static extern double Answer();
}
