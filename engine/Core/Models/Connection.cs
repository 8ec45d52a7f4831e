namespace CouplingEngine.Core.Models;

/// <summary>Where an input gets its values.</summary>
/// <param name="Reader">The component that declares the input.</param>
/// <param name="Source">Null where the input keeps its default.</param>
/// <param name="Factor">Converts from the source's unit to the input's.</param>
internal sealed record Connection(Component Reader, Input Input, Quantity? Source, double Factor)
{
    /// <summary>Whether the input can share the slots of its source, so that it needs no transfer.</summary>
    internal bool IsDirect
    {
        get
        {
            if (Source?.Owner is null)
            {
                return false;
            }

            bool periodsMatch = Input.Kind == QuantityKind.Scalar || Source.Clock == Reader.Clock;
            return Factor == 1 && periodsMatch;
        }
    }
}
