namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>Emissions that grow at a rate of their own for each label.</summary>
internal abstract class Emitters(Dimension dimension) : GenericModule
{
    private readonly Indexed<Parameter> _initial = new(dimension, new("initial", "GtC/yr", "The first emissions."));
    private readonly Indexed<Series> _growth = new(dimension, new("growth", "1", "Per period.") { Default = 0 });
    private readonly Parameter _scale = new("scale", "1", "A factor on all.") { Default = 1 };

    private readonly Indexed<Output> _emissions = new(
        dimension,
        new("emissions_total", "GtC/yr", QuantityKind.Flow, "Emissions.")
    )
    {
        AddsUp = true,
    };

    private readonly Indexed<Output> _rate = new(dimension, new("rate", "1", QuantityKind.Stock, "Their growth."));

    [Phase]
    public void Emit<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int label = 0; label < _emissions.Count; label++)
        {
            step[_rate[label]] = step[_growth[label]];
            step[_emissions[label]] = step.IsFirst
                ? step[_scale] * step[_initial[label]]
                : (1 + step[_rate[label]]) * step.Previous(_emissions[label]);
        }
    }
}

[Module("test.regional_emitters", "Emissions by region.")]
internal sealed class RegionalEmitters() : Emitters(Dimension.Region);

[Module("test.national_emitters", "Emissions by country.")]
internal sealed class NationalEmitters() : Emitters(Dimension.Country);

/// <summary>Gives the product of two inputs, of which one adds up and one does not.</summary>
internal abstract class Levy(Dimension dimension) : GenericModule
{
    private readonly Indexed<Input> _base = new(
        dimension,
        new("emissions_total", "GtCO2/yr", QuantityKind.Flow, "The base.") { Default = 1 }
    )
    {
        AddsUp = true,
    };

    private readonly Indexed<Input> _rate = new(
        dimension,
        new("rate", "1", QuantityKind.Stock, "The rate.") { Default = 1 }
    );

    private readonly Indexed<Output> _levy = new(dimension, new("levy", "GtCO2/yr", QuantityKind.Flow, "The product."))
    {
        AddsUp = true,
    };

    [Phase]
    public void Charge<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int label = 0; label < _levy.Count; label++)
        {
            step[_levy[label]] = step[_rate[label]] * step[_base[label]];
        }
    }
}

[Module("test.regional_levy", "A levy by region.")]
internal sealed class RegionalLevy() : Levy(Dimension.Region);

[Module("test.national_levy", "A levy by country.")]
internal sealed class NationalLevy() : Levy(Dimension.Country);

[Module("test.regional_stock", "Sums each region's emissions, as a plain module on steps of two years.")]
internal sealed class RegionalStock : PlainModule
{
    private readonly Indexed<Input> _inflow = new(
        Dimension.Region,
        new("emissions_total", "GtC/yr", QuantityKind.Flow, "What flows in.")
    )
    {
        AddsUp = true,
    };

    private readonly Indexed<Output> _stock = new(
        Dimension.Region,
        new("stored", "GtC", QuantityKind.Stock, "Its sum.")
    )
    {
        AddsUp = true,
    };

    protected override int? DefaultStep => 2;

    public override void Advance(PlainStep step)
    {
        foreach (var (inflow, stock) in _inflow.All.Zip(_stock.All))
        {
            step[stock] = step.IsFirst ? 0 : step.Previous(stock) + step.Years * step.Previous(inflow);
        }
    }
}
