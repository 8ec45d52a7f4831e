namespace CouplingEngine.Studies.SocialCost;

/// <summary>The ways in which a social cost can be computed and mean nothing, or less than it seems to.</summary>
/// <param name="lossSlots">The values whose change is summed.</param>
internal sealed class SocialCostChecks(Case studyCase, SocialCostKeys keys, Pulse pulse, int[] lossSlots)
{
    /// <summary>The discount rate, per year, with which two pulses are compared.</summary>
    private const double UsualRate = 0.03;

    private Model Model => studyCase.Model;

    /// <exception cref="InputException">No run could give a cost per ton.</exception>
    public void RefuseMeaningless()
    {
        RefusePerHead("consumption", keys.Consumption);
        foreach (string loss in keys.Losses.Values)
        {
            RefusePerHead("losses", loss);
        }

        RefusePulseThatReachesNoLoss();
    }

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [
            .. LossesTakenTwice(),
            .. NegativeRates(),
            .. UnusedPopulation(),
            .. UntilBeyondTheEnd(),
            .. PulseInTheInitialState(),
        ];

    /// <summary>A sentence on whose losses count and how, where consumption is indexed; else empty.</summary>
    public string DescribeScope(SocialCostColumns columns)
    {
        Quantity consumption = keys.RequireSeries(Model, "consumption", keys.Consumption);
        if (consumption.Element is { } element && keys.Losses.Count == 0)
        {
            return $" Only the losses of {element.Label} count.";
        }

        if (consumption.Parts is not [var part, _, ..] || !columns.Discounts.Any(discount => discount.IsRamsey))
        {
            return "";
        }

        string dimension = part.Element!.Dimension;
        if (!Model.Quantities.Any(quantity => quantity.BaseName == SharedQuantities.RegionalWelfare))
        {
            return $" A dollar counts alike in each {dimension}.";
        }

        return " Ramsey's rule follows the mean consumption per head, "
            + $"and a dollar counts alike in each {dimension}, "
            + $"so this differs from the {SharedQuantities.SocialCost} of a welfare that weighs each by itself.";
    }

    private void RefusePerHead(string key, string name)
    {
        if (QuantityNames.IsPerHead(IndexedName.Parse(name).Name))
        {
            throw keys.Error(
                key,
                $"'{name}' is per head, but a cost per ton needs the sum over all people. "
                    + "Name the total, such as 'consumption'."
            );
        }
    }

    private void RefusePulseThatReachesNoLoss()
    {
        SlotSet sourcesOfLosses = Model.SourcesOf(lossSlots);
        if (ReachesLosses(pulse.Emissions))
        {
            return;
        }

        string[] alternatives =
        [
            .. Model.Quantities.Where(Pulse.IsEmission).Where(ReachesLosses).Select(Model.LabelOf),
        ];
        string otherRemedy =
            alternatives.Length > 0
                ? $", or give the pulse to a quantity that has one: {string.Join(", ", alternatives)}"
                : "";
        string target = keys.Losses.Count > 0 ? "any of the losses" : $"'{keys.Consumption}'";
        throw keys.Error(
            "emissions",
            $"no path leads from '{keys.Emissions}' to {target}, so its social cost would be 0. "
                + $"Add or connect the modules between them{otherRemedy}."
        );

        bool ReachesLosses(Quantity quantity) => Model.SlotsOf(quantity).Any(sourcesOfLosses.Contains);
    }

    private IEnumerable<RunWarning> LossesTakenTwice()
    {
        string? loss = keys.Losses.Values.FirstOrDefault(name => ConsumptionBears(name, Model));
        if (loss is null)
        {
            yield break;
        }

        SettingChange? remedy = FindSettingThatSparesConsumption(loss);
        string otherRemedy = remedy is null ? "" : $", or set {remedy}";
        yield return new RunWarning(
            "losses taken twice",
            $"study.losses takes '{loss}' from a consumption that bears it already, "
                + $"so the loss counts twice and the social cost is off. Remove 'losses'{otherRemedy}."
        );
    }

    private bool ConsumptionBears(string lossName, Model model)
    {
        ConfigNode errorLocation = keys.NodeOf("losses");
        Quantity? consumption = model.Find(keys.Consumption, errorLocation);
        Quantity? loss = consumption is null ? null : model.Find(lossName, errorLocation);
        if (consumption is null || loss is null)
        {
            return false;
        }

        return model.SourcesOf(model.SlotsOf(consumption)).Overlaps(model.SlotsOf(loss));
    }

    /// <summary>
    /// Tries each other choice of the economy's settings, for one with which its consumption does not bear a loss.
    /// </summary>
    private SettingChange? FindSettingThatSparesConsumption(string loss)
    {
        Component? economy = Model.Find(keys.Consumption, keys.NodeOf("losses"))!.Owner;
        IEnumerable<SettingChange> changes = economy is null ? [] : SettingChange.Switches(economy);
        foreach (SettingChange change in changes)
        {
            Model? changed = change.TryBuild(studyCase.Config, studyCase.Catalog);
            if (changed is not null && !ConsumptionBears(loss, changed))
            {
                return change;
            }
        }

        return null;
    }

    private IEnumerable<RunWarning> NegativeRates()
    {
        foreach (var (index, discount) in keys.Discount.Index())
        {
            if (discount.PureRate < 0)
            {
                yield return new RunWarning(
                    "negative discount rate",
                    $"study.discount[{index}] has a negative discount rate, {100 * discount.PureRate:G3}%, "
                        + "so the last years weigh most and the social cost depends on where the sum ends. "
                        + "Rates are shares a year, as 0.03."
                );
            }
        }
    }

    private IEnumerable<RunWarning> UnusedPopulation()
    {
        bool isStated = keys.NodeOf("")["population"] is not null;
        if (isStated && !keys.Discount.Any(discount => discount.IsRamsey))
        {
            yield return UnusedKeys.NoEffectWarning("study.population", "only Ramsey's rule uses it. Remove it.");
        }
    }

    private IEnumerable<RunWarning> UntilBeyondTheEnd()
    {
        Clock clock = keys.RequireSeries(Model, "consumption", keys.Consumption).Clock;
        if (keys.Until >= clock.End + clock.Step)
        {
            yield return UnusedKeys.NoEffectWarning(
                "study.until",
                $"'{keys.Consumption}' ends in {clock.End}, and so do the losses. Set time.end to {keys.Until}."
            );
        }
    }

    /// <summary>
    /// In some carbon cycles the initial state stands for the first period's emissions, and a pulse then is mostly
    /// lost.
    /// </summary>
    private IEnumerable<RunWarning> PulseInTheInitialState()
    {
        Clock clock = pulse.Emissions.Clock;
        bool hasPulseAtStart = keys.Years.Contains(clock.Start) && clock.Periods >= 2;
        bool isCheapToRun = !Model.HasPlainModules;
        if (hasPulseAtStart && isCheapToRun && FirstPulseDoesUnderHalfTheHarm())
        {
            int secondYear = clock.Year(1);
            yield return new RunWarning(
                "pulse in the first period",
                $"A pulse in {clock.Start} does under half the harm of one in {secondYear}: "
                    + "the model's initial state stands for the first period's emissions, "
                    + $"so that social cost is too low. Begin study.years with {secondYear}."
            );
        }
    }

    private bool FirstPulseDoesUnderHalfTheHarm()
    {
        Quantity emissions = pulse.Emissions;
        IndependentVariable[] pulses = [IndependentVariable.Add(emissions, 0), IndependentVariable.Add(emissions, 1)];
        using var run = new ForwardRun(new Plan(Model, pulses, lossSlots));
        try
        {
            double unpulsed = DiscountedLosses(run, [0, 0]);
            double harmOfFirst = Math.Abs(DiscountedLosses(run, [pulse.Flow, 0]) - unpulsed);
            double harmOfSecond = Math.Abs(DiscountedLosses(run, [0, pulse.Flow]) - unpulsed);
            return harmOfFirst < 0.5 * harmOfSecond;
        }
        catch (RunException)
        {
            // The study's own run will report it.
            return false;
        }
    }

    private double DiscountedLosses(ForwardRun run, double[] pulses)
    {
        run.Evaluate(pulses);
        int start = pulse.Emissions.Clock.Start;
        double sum = 0;
        foreach (int slot in lossSlots)
        {
            int year = Model.WriterOf(slot)?.Year ?? start;
            sum += run[slot] * Math.Pow(1 + UsualRate, start - year);
        }

        return sum;
    }
}
