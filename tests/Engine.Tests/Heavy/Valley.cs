namespace CouplingEngine.Engine.Tests.Heavy;

/// <summary>
/// Its curvature couples the periods, which a response model with one curvature for each output lacks.
/// </summary>
[Module("test.valley", "A score that is best where abatement rises by 0.1 in each period.")]
internal sealed class Valley : PlainModule
{
    private readonly Input _abatement = new("control_rate", "1", QuantityKind.Flow, "The share that is abated.");
    private readonly Output _score = new("score", "1", QuantityKind.Scalar, "Less the squared misses.");
    private double _misses;

    public override void Advance(PlainStep step)
    {
        _misses = step.IsFirst ? 0 : _misses + Math.Pow(step[_abatement] - step.Previous(_abatement) - 0.1, 2);
        if (step.IsLast)
        {
            step[_score] = 1 - _misses;
        }
    }

    public override byte[] Save() => BitConverter.GetBytes(_misses);

    public override void Restore(PlainStep step, ReadOnlySpan<byte> state) => _misses = BitConverter.ToDouble(state);
}
