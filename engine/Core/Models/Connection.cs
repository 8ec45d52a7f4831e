namespace CouplingEngine.Core.Models;

/// <summary>Where an input gets its values.</summary>
/// <param name="Source">Null where the input keeps its default.</param>
/// <param name="Factor">From the source's unit to the input's.</param>
internal sealed record Connection(Component Reader, Input Input, Quantity? Source, double Factor)
{
    /// <summary>Whether the input can be read straight from the source's storage.</summary>
    internal bool IsDirect =>
        Source is { Owner: not null }
        && Factor == 1
        && (Input.Kind == QuantityKind.Scalar || Source.Clock == Reader.Clock);
}
