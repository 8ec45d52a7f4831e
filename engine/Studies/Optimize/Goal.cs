namespace CouplingEngine.Studies.Optimize;

/// <summary>A scalar to optimize. Solvers minimize the <i>objective</i>, which is <c>Sign × value</c>.</summary>
/// <param name="Sign">1 to minimize the quantity, and −1 to maximize it.</param>
internal sealed record Goal(Quantity Quantity, int Sign)
{
    /// <summary>The objective, as the term of a sum.</summary>
    public Term Term => new(Quantity.Slot(0), Sign);

    /// <summary>The quantity that a config names, which has to be a scalar.</summary>
    public static Quantity RequireScalar(Model model, ConfigNode name)
    {
        Quantity named = model.Require(name);
        if (named.Kind != QuantityKind.Scalar)
        {
            var scalars = model.Quantities.Where(quantity => quantity.Kind == QuantityKind.Scalar);
            throw name.Error(
                $"'{name.Text}' has a value in each period, but one number for the whole run is needed. "
                    + Suggestion.For("", scalars.Select(scalar => scalar.Name))
            );
        }

        return named;
    }
}
