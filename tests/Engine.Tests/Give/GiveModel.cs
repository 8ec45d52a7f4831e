using CouplingEngine.Studies.SocialCost;

namespace CouplingEngine.Engine.Tests.Give;

/// <summary>
/// A variant of <c>configs/give.json</c> that is built once for several studies. Only the numbers asked for are read,
/// since a model of 184 countries has half a million.
/// </summary>
internal sealed class GiveModel
{
    private readonly Case _case;

    public GiveModel(params string[] set) =>
        _case = Experiment
            .Load(Repository.Config("give"), ["co2"], [GiveInputs.Simulate, .. set], TestEngine.Catalog)
            .Cases[0];

    public Model Model => _case.Model;

    public IEnumerable<string> Warnings => _case.WarningsBeforeRun.Select(warning => warning.Message);

    /// <summary>The whole paths of some quantities.</summary>
    public ResultRow[] Simulate(params IEnumerable<string> names)
    {
        var quantities = names.Distinct().ToDictionary(name => name, Model.Quantity);
        using var run = new ForwardRun(new Plan(Model, [], Model.SlotsOf(quantities.Values)), default);
        run.Evaluate([]);
        return
        [
            .. from named in quantities
            let quantity = named.Value
            from period in Model.PeriodsOf(quantity)
            select new ResultRow(named.Key, quantity.Unit, quantity.Clock.Year(period), run[quantity.Slot(period)]),
        ];
    }

    public double Value(string name, int year) => Simulate(name).Single(row => row.Year == year).Value;

    /// <summary>The results of a study <c>social_cost</c> with these keys.</summary>
    public ResultRow[] SocialCosts(string keys)
    {
        ConfigNode config = _case.Config.With("study", TestEngine.Json($$"""{ "kind": "social_cost", {{keys}} }"""));
        var study = (SocialCostStudy)StudyKeys.Read(config).Prepare(_case);
        return [.. study.Columns.Zip(study.MeasureOnce([], default), (column, value) => column.Row(value))];
    }
}
