namespace CouplingEngine.Studies.SocialCost;

/// <summary>
/// Finds in a model the quantities and years that the keys of a social-cost study name, and checks them.
/// </summary>
internal sealed class SocialCostSetup
{
    private readonly Model _model;
    private readonly SocialCostKeys _keys;
    private readonly Quantity _consumption;

    /// <summary>The years in which the periods begin whose losses count, from the first pulse on.</summary>
    private readonly int[] _years;

    public SocialCostSetup(Model model, SocialCostKeys keys, Pulse pulse)
    {
        _model = model;
        _keys = keys;
        _consumption = keys.RequireSeries(model, "consumption", keys.Consumption);

        string money = FindMoney();
        ConfigNode consumptionKey = keys.NodeOf("consumption");
        double toMoneyPerYear = model.Conversions.Factor(
            _consumption.Unit,
            $"{money}/yr",
            consumptionKey,
            $"'{keys.Consumption}'"
        );
        Prices prices = Prices.Choose(money, keys, model.Conversions);
        double toMoneyPerTon = _consumption.Clock.Step * toMoneyPerYear * prices.Factor / pulse.Tons;

        int[] valuedYears = [.. YearsOf(_consumption).Where(year => keys.Until is null || year <= keys.Until)];
        int[] pulseYears = CheckPulseYears(possible: [.. valuedYears.Intersect(YearsOf(pulse.Emissions))]);
        _years = [.. valuedYears.Where(year => year >= pulseYears[0])];

        Quantity[] responses = FindResponses();
        PulseResponse[] responseNames =
        [
            .. responses.Select(quantity => new PulseResponse(model.LabelOf(quantity), quantity.Unit)),
        ];
        Breakdown? breakdown = keys.Losses.Count == 0 ? Breakdown.Find(model, _consumption) : null;
        Columns = new SocialCostColumns(keys, pulse, prices, pulseYears, _years, responseNames, breakdown);
        Equity = FindEquity(breakdown);

        double toYearlyMoneyPerTon = toMoneyPerTon / _consumption.Clock.Step;
        SplitCosts? split = breakdown is null
            ? null
            : new SplitCosts(Columns, [.. breakdown.Sectors.Select(PathsOf)], Equity, toYearlyMoneyPerTon);
        Experiment = new PulseExperiment(
            Columns,
            PathOf(_consumption, "consumption"),
            FindPopulation(),
            FindLosses(),
            [.. responses.Select(quantity => PathOf(quantity, "responses"))],
            toMoneyPerTon,
            split
        );
    }

    public SocialCostColumns Columns { get; }

    public PulseExperiment Experiment { get; }

    public Equity? Equity { get; }

    private IEnumerable<int> YearsOf(Quantity quantity) => _model.PeriodsOf(quantity).Select(quantity.Clock.Year);

    private QuantityPath PathOf(Quantity quantity, string key, double factor = 1) =>
        new(_model, quantity, _years, _consumption.Clock.Step, _keys.NodeOf(key), factor);

    /// <summary>The loss of each label, in the unit of consumption.</summary>
    private QuantityPath[] PathsOf(Sector sector)
    {
        Quantity first = sector.ByLabel[0];
        ConfigNode errorLocation = _keys.NodeOf("consumption");
        double factor = _model.Conversions.Factor(
            first.Unit,
            _consumption.Unit,
            errorLocation,
            $"'{first.FullBaseName}'"
        );
        return [.. sector.ByLabel.Select(loss => PathOf(loss, "consumption", sector.Sign * factor))];
    }

    private Equity? FindEquity(Breakdown? breakdown)
    {
        if (_keys.Equity is null)
        {
            return null;
        }

        if (breakdown is null)
        {
            string remedy = _keys.Losses.Count > 0 ? "Remove 'losses'" : "Use an economy that gives it so";
            throw _keys.Error(
                "equity",
                $"equity weights need the fall of consumption in each country or region. {remedy}, or remove 'equity'."
            );
        }

        return new EquitySetup(_model, _keys, breakdown, quantity => PathOf(quantity, "equity"), _years.Length).Build();
    }

    /// <summary>The currency of consumption, such as USD2010.</summary>
    private string FindMoney()
    {
        string[] dimensions = [.. Unit.Parse(_consumption.Unit).Dimensions.Keys.Except(["yr"])];
        if (dimensions.Length != 1)
        {
            throw _keys.Error("consumption", $"'{_keys.Consumption}' is in {_consumption.Unit}. Name a flow of money.");
        }

        return dimensions[0];
    }

    /// <summary>The years of the pulses, in order.</summary>
    private int[] CheckPulseYears(int[] possible)
    {
        int[] impossible = [.. _keys.Years.Except(possible)];
        if (impossible.Length > 0)
        {
            throw NoPeriodBeginsIn(impossible[0], possible);
        }

        if (_keys.Years.Length == 0)
        {
            throw _keys.Error("years", "the list is empty. Give the year of at least one pulse.");
        }

        return [.. _keys.Years.Distinct().Order()];
    }

    private InputException NoPeriodBeginsIn(int year, int[] possible)
    {
        IEnumerable<int> nearest = possible.OrderBy(other => Math.Abs(other - year)).Take(3).Order();
        string remedy = Suggestion.For("", nearest.Select(other => $"{other}"));
        string byUntil = _keys.Until < year ? ", by 'until'" : "";
        return _keys.Error(
            "years",
            $"no period of both '{_keys.Emissions}' and '{_keys.Consumption}' begins in {year}{byUntil}. {remedy}"
        );
    }

    private Quantity[] FindResponses()
    {
        var temperatures = _model.Quantities.Where(quantity => quantity.Name == SharedQuantities.Temperature);
        IEnumerable<string> names = _keys.Responses ?? temperatures.Select(_model.LabelOf);
        return [.. names.Distinct().Select(name => _keys.RequireSeries(_model, "responses", name))];
    }

    private QuantityPath? FindPopulation()
    {
        if (!_keys.Discount.Any(discount => discount.IsRamsey))
        {
            return null;
        }

        // A region's consumption is shared among its own people.
        bool isStated = _keys.NodeOf("")["population"] is not null;
        string? label = isStated ? null : IndexedName.Parse(_consumption.Name).Label;
        string name = new IndexedName(_keys.Population, label).ToString();
        return PathOf(_keys.RequireSeries(_model, "population", name), "discount");
    }

    private Loss[] FindLosses()
    {
        if (_keys.Losses.Count > 0)
        {
            return [.. _keys.Losses.Values.Select(FindLoss)];
        }

        // Without named losses, the loss is the fall of consumption itself.
        return [new Loss(PathOf(_consumption, "consumption", factor: -1), IsShare: false, IsBorne: true)];
    }

    private Loss FindLoss(string name)
    {
        Quantity loss = _keys.RequireSeries(_model, "losses", name);
        bool isShare = Unit.Parse(loss.Unit).Dimensions.Count == 0;
        if (isShare && loss.Element is { } element && element.Label != _consumption.Element?.Label)
        {
            string own = new IndexedName(_consumption.BaseName, element.Label).ToString();
            throw _keys.Error(
                "losses",
                $"'{name}' is a share in one {element.Dimension}, and not of '{_keys.Consumption}'. "
                    + $"Set \"consumption\" to \"{own}\", or name a flow of money."
            );
        }

        string unit = isShare ? "1" : _consumption.Unit;
        double factor = _model.Conversions.Factor(loss.Unit, unit, _keys.NodeOf("losses"), $"'{loss.FullName}'");
        return new Loss(PathOf(loss, "losses", factor), isShare, IsBorne: false);
    }
}
