namespace CouplingEngine.Engine.Tests.Regions;

[Module("test.quadratic_economy", "Regions whose marginal cost is linear in abatement, with a fixed damage per ton.")]
internal sealed class QuadraticEconomy : GenericModule
{
    private const string Price = "USD2005/tC";

    private readonly Parameter _damage = new("damage", Price, "The damage of a ton.") { Default = 30 };
    private readonly Indexed<Parameter> _size = ByRegion(new Parameter("size", "GtC/yr", "Uncontrolled emissions."));
    private readonly Indexed<Parameter> _cost = ByRegion(new Parameter("cost", Price, "The cost of the last ton."));
    private readonly Indexed<Parameter> _floor = ByRegion(new Parameter("floor", "1", "Lowest rate.") { Default = 0 });
    private readonly Indexed<Parameter> _top = ByRegion(new Parameter("top", "1", "Highest rate.") { Default = 1 });

    private readonly Input _price = new("world_price", Price, QuantityKind.Flow, "The price of a ton.");

    private readonly Indexed<Output> _population = ByRegion(
        new Output("population", "million", QuantityKind.Stock, "People.")
    );
    private readonly Indexed<Output> _backstop = Flow("backstop_price", Price);
    private readonly Indexed<Output> _rateMin = Flow("control_rate_min", "1");
    private readonly Indexed<Output> _rateMax = Flow("control_rate_max", "1");
    private readonly Indexed<Output> _uncontrolled = Flow("emissions_uncontrolled", "GtC/yr");
    private readonly Indexed<Output> _emissions = Flow("emissions_industrial", "GtC/yr");
    private readonly Output _exponent = new("abatement_exponent", "1", QuantityKind.Scalar, "Always 2.");
    private readonly Output _loss = new("loss", "1", QuantityKind.Scalar, "Cost and damage of the last period.");

    [Phase]
    public void StateCurves<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[_exponent] = 2;
        }

        for (int region = 0; region < _size.Count; region++)
        {
            step[_population[region]] = 100;
            step[_backstop[region]] = step[_cost[region]];
            step[_rateMin[region]] = step[_floor[region]];
            step[_rateMax[region]] = step[_top[region]];
            step[_uncontrolled[region]] = step[_size[region]];
        }
    }

    [Phase]
    public void Abate<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T loss = 0;
        for (int region = 0; region < _size.Count; region++)
        {
            T rate = T.Min(step[_top[region]], T.Max(step[_floor[region]], step[_price] / step[_cost[region]]));
            step[_emissions[region]] = step[_size[region]] * (1 - rate);

            T abatementCost = 0.5 * step[_cost[region]] * step[_size[region]] * rate * rate;
            loss += abatementCost + step[_damage] * step[_emissions[region]];
        }

        if (step.IsLast)
        {
            step[_loss] = loss;
        }
    }

    private static Indexed<TDeclaration> ByRegion<TDeclaration>(TDeclaration template)
        where TDeclaration : Declaration => new(Dimension.Region, template);

    private static Indexed<Output> Flow(string name, string unit) =>
        ByRegion(new Output(name, unit, QuantityKind.Flow, "As in RICE."));
}
