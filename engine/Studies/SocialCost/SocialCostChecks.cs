using CouplingEngine.Studies.Sample;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>The ways in which a social cost can be computed and mean nothing, or less than it seems to.</summary>
/// <param name="lossSlots">The values whose change is summed.</param>
internal sealed class SocialCostChecks(Case studyCase, SocialCostKeys keys, Pulse pulse, int[] lossSlots)
{
    /// <summary>The discount rate, per year, with which two pulses are compared.</summary>
    private const double UsualRate = 0.03;

    private Model Model => studyCase.Model;

    public static RunWarning ZeroCost(Column total) =>
        new(
            "zero social cost",
            $"'{total.Variable}' is exactly 0 for the pulse in {total.Year}: it changes no loss that counts. Check the damage function, 'years' and 'until'."
        );

    /// <exception cref="InputException">No run could give a cost per ton.</exception>
    public void RefuseMeaningless()
    {
        foreach (
            var (key, name) in keys
                .Losses.Values.Select(loss => ("losses", loss))
                .Prepend(("consumption", keys.Consumption))
        )
        {
            if (QuantityNames.IsPerHead(name))
            {
                throw keys.Error(
                    key,
                    $"'{name}' is per head, but a cost per ton needs the sum over all people. Name the total, such as 'consumption'."
                );
            }
        }

        HashSet<int> sources = Model.SourcesOf(lossSlots);
        if (Model.SlotsOf(pulse.Emissions).Any(sources.Contains))
        {
            return;
        }

        string[] reaching =
        [
            .. Model
                .Quantities.Where(quantity =>
                    Pulse.IsEmission(quantity) && Model.SlotsOf(quantity).Any(sources.Contains)
                )
                .Select(Model.LabelOf),
        ];
        string target = keys.Losses.Count > 0 ? "any of the losses" : $"'{keys.Consumption}'";
        string alternative =
            reaching.Length > 0 ? $", or give the pulse to a quantity that has one: {string.Join(", ", reaching)}" : "";
        throw keys.Error(
            "emissions",
            $"no path leads from '{keys.Emissions}' to {target}, so its social cost would be 0. "
                + $"Add or connect the modules between them{alternative}."
        );
    }

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [
            .. LossesTakenTwice(),
            .. NegativeRates(),
            .. UnusedPopulation(),
            .. UntilBeyondTheEnd(),
            .. PulseBeforeTheStart(),
        ];

    private static bool Bears(Model model, string consumption, string loss, ConfigNode errorLocation) =>
        model.Find(consumption, errorLocation) is { } consumed
        && model.Find(loss, errorLocation) is { } lost
        && model.SourcesOf(model.SlotsOf(consumed)).Overlaps(model.SlotsOf(lost));

    private IEnumerable<RunWarning> LossesTakenTwice()
    {
        ConfigNode errorLocation = keys.NodeOf("losses");
        if (
            keys.Losses.Values.FirstOrDefault(loss => Bears(Model, keys.Consumption, loss, errorLocation))
            is not { } borne
        )
        {
            yield break;
        }

        SettingChange? cure = Model
            .Components.SelectMany(SettingChange.Switches)
            .FirstOrDefault(change =>
                change.Component == Model.Find(keys.Consumption, errorLocation)!.Owner
                && change.TryBuild(studyCase.Config, studyCase.Catalog) is { } changed
                && !Bears(changed, keys.Consumption, borne, errorLocation)
            );
        yield return new RunWarning(
            "losses taken twice",
            $"study.losses takes '{borne}' from a consumption that bears it already, so the loss counts twice and the social cost is off. "
                + $"Remove 'losses'{(cure is null ? "" : $", or set {cure}")}."
        );
    }

    private IEnumerable<RunWarning> NegativeRates() =>
        from discount in keys.Discount.Index()
        where discount.Item.PureRate < 0
        select new RunWarning(
            "negative discount rate",
            $"study.discount[{discount.Index}] has a negative discount rate, {100 * discount.Item.PureRate:G3}%, so the last years weigh most "
                + "and the social cost depends on where the sum ends. Rates are shares a year, as 0.03."
        );

    private IEnumerable<RunWarning> UnusedPopulation()
    {
        if (keys.NodeOf("")["population"] is not null && keys.Discount.All(discount => discount.Rate is not null))
        {
            yield return UnusedKeys.Warning("study.population", "only Ramsey's rule uses it. Remove it.");
        }
    }

    private IEnumerable<RunWarning> UntilBeyondTheEnd()
    {
        Clock clock = keys.Series(Model, "consumption", keys.Consumption).Clock;
        if (keys.Until >= clock.End + clock.Step)
        {
            yield return UnusedKeys.Warning(
                "study.until",
                $"'{keys.Consumption}' ends in {clock.End}, and so do the losses. Set time.end to {keys.Until}."
            );
        }
    }

    /// <summary>In some carbon cycles the initial state stands for the first period's emissions, and a pulse then is mostly lost.</summary>
    private IEnumerable<RunWarning> PulseBeforeTheStart()
    {
        Quantity emissions = pulse.Emissions;
        if (
            !keys.Years.Contains(emissions.Clock.Start)
            || emissions.Clock.Periods < 2
            || Model.Components.Any(module => module.IsPlain)
        )
        {
            return [];
        }

        using var run = new ForwardRun(
            new Plan(Model, [IndependentVariable.Add(emissions, 0), IndependentVariable.Add(emissions, 1)], lossSlots)
        );
        try
        {
            double unpulsed = LossWith(0, 0);
            if (!(Math.Abs(LossWith(pulse.Flow, 0) - unpulsed) < 0.5 * Math.Abs(LossWith(0, pulse.Flow) - unpulsed)))
            {
                return [];
            }
        }
        catch (RunException)
        {
            // The run itself will report it.
            return [];
        }

        return
        [
            new RunWarning(
                "pulse in the first period",
                $"A pulse in {emissions.Clock.Start} does under half the harm of one in {emissions.Clock.Year(1)}: the model's initial state "
                    + $"stands for the first period's emissions, so that social cost is too low. Begin study.years with {emissions.Clock.Year(1)}."
            ),
        ];

        double LossWith(double first, double second)
        {
            run.Evaluate([first, second]);
            return lossSlots.Sum(slot => run[slot] * Math.Pow(1 + UsualRate, emissions.Clock.Start - YearOf(slot)));
        }

        int YearOf(int slot) => Model.WriterOf(slot)?.Year ?? emissions.Clock.Start;
    }
}
