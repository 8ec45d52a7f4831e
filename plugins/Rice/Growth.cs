namespace CouplingEngine.Plugins.Rice;

/// <summary>The exogenous paths of population and productivity.</summary>
/// <remarks>
/// Productivity follows an index y of income per head. It starts at G₀/L₀, and grows at the region's own rate in the
/// first step. From then on, each region catches up with its share τ of the frontier ȳ, which is the index of the
/// region that starts richest:
/// <code>
/// frontier       ȳ(n) = ȳ(n−1) f(n),  with f(n) = exp(h [g∞ + (ḡ − g∞) exp(−0.1 (n−1))])
/// income index   y(n) = y(n−1) f(n) [τ ȳ(n−1)/y(n−1)]^0.1
/// productivity   A(n) = A₀ [y(n)/y₀]^(1−γ)
/// </code>
/// </remarks>
internal sealed class Growth : Part
{
    /// <summary>The ratio of RICE-2010's world, in years.</summary>
    private const double UsualCapitalPerOutput = 1.76;

    /// <summary>RICE-2010's targets lie near this power of each region's initial share of the frontier.</summary>
    private const double UsualTargetExponent = 0.25;

    private readonly Indexed<Series> _populationPath = ByRegion.Of(
        new Series(SharedQuantities.Population, "million", "The number of people.") { Min = 1e-6 }
    );

    private readonly Indexed<Parameter> _initialCapital = ByRegion.Of(
        new Parameter("capital_initial", Units.Money, "The capital of the first period; by default 1.76 years' output.")
        {
            Optional = true,
            Min = 1e-9,
        }
    );

    private readonly Indexed<Parameter> _firstGrowth = ByRegion.Of(
        new Parameter("income_growth", "1/yr", "The growth of income per head in the first step.")
        {
            Min = -0.1,
            Max = 0.2,
        }
    );

    private readonly Indexed<Parameter> _target = ByRegion.Of(
        new Parameter(
            "income_target",
            "1",
            "The share of the richest region's income per head that a region approaches; "
                + "by default the fourth root of its initial share."
        )
        {
            Optional = true,
            Min = 0.01,
            Max = 2,
        }
    );

    private readonly Parameter _growthLimit = new(
        "income_growth_limit",
        "1/yr",
        "The growth of income in the long run."
    )
    {
        Min = -0.05,
        Max = 0.05,
    };

    private readonly Parameter _slowdown = new("income_slowdown", "1/step", "How fast growth approaches that limit.")
    {
        Min = 0,
        Max = 1,
    };

    private readonly Parameter _convergence = new(
        "income_convergence",
        "1/step",
        "The share of the logarithmic gap to its target that a region closes."
    )
    {
        Min = 0,
        Max = 1,
    };

    private readonly Indexed<Parameter> _productivityFactor = ByRegion.Of(
        new Parameter("tfp_factor", "1", "A factor on productivity from the year tfp_factor_from on.")
        {
            Default = 1,
            Min = 0.01,
            Max = 100,
        }
    );

    private readonly Setting<int> _factorFrom = new("tfp_factor_from", 2045, "The first year of that factor.");

    private readonly State _frontier = new("frontier_income", Units.MoneyPerHead, "The richest region's income index.");
    private readonly State _frontierGrowth = new("frontier_growth", "1/yr", "Its growth in the first step.");

    private readonly Indexed<State> _income = ByRegion.Of(
        new State("income_index", Units.MoneyPerHead, "The income per head that productivity follows.")
    );

    private readonly Indexed<Output> _productivity = ByRegion.Of(
        new Output("tfp", "1", QuantityKind.Stock, "Total factor productivity.")
    );

    public Parameter CapitalElasticity { get; } =
        new("capital_elasticity", "1", "The elasticity of output to capital.") { Min = 0.01, Max = 0.9 };

    public Indexed<Parameter> InitialOutput { get; } =
        ByRegion.Of(
            new Parameter("output_initial", Units.MoneyFlow, "Gross output in the first period.") { Min = 1e-9 }
        );

    public Indexed<Output> Population { get; } =
        ByRegion.AddingUp(
            new Output(SharedQuantities.Population, "million", QuantityKind.Stock, "The number of people.")
        );

    /// <summary>A L^(1−γ), the part of gross output that no decision moves.</summary>
    public Indexed<State> OutputAtUnitCapital { get; } =
        ByRegion.Of(new State("output_at_unit_capital", Units.MoneyFlow, "Gross output at a capital of 1."));

    private int Regions => Population.Count;

    [Phase]
    public void CountPeople<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int region = 0; region < Regions; region++)
        {
            step[Population[region]] = step[_populationPath[region]];
        }
    }

    [Phase]
    public void GrowIncomes<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            StartIncomes(step);
            return;
        }

        T excessGrowth = step.At(_frontierGrowth, 0) - step[_growthLimit];
        T growth = step[_growthLimit] + excessGrowth * T.Exp(-step[_slowdown] * (step.Period - 1));
        T frontierFactor = T.Exp(step.Years * growth);
        step[_frontier] = step.Previous(_frontier) * frontierFactor;

        for (int region = 0; region < Regions; region++)
        {
            T factor =
                step.Period == 1
                    ? T.Exp(step.Years * step[_firstGrowth[region]])
                    : frontierFactor * CatchUpFactor(step, region);
            step[_income[region]] = step.Previous(_income[region]) * factor;
        }
    }

    [Phase]
    public void ComputeProductivity<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T laborElasticity = 1 - step[CapitalElasticity];
        for (int region = 0; region < Regions; region++)
        {
            // With A₀ = G₀/(K₀^γ L₀^(1−γ)) and y₀ = G₀/L₀, A(n) is (G₀/K₀)^γ y(n)^(1−γ).
            T outputPerCapital = step[InitialOutput[region]] / InitialCapital(step, region);
            T productivity =
                T.Pow(outputPerCapital, step[CapitalElasticity]) * T.Pow(step[_income[region]], laborElasticity);
            if (step.Year >= _factorFrom.Value)
            {
                productivity *= step[_productivityFactor[region]];
            }

            T labor = step[Population[region]] / Units.MillionsPerBillion;
            step[_productivity[region]] = productivity;
            step[OutputAtUnitCapital[region]] = productivity * T.Pow(labor, laborElasticity);
        }
    }

    public T InitialCapital<T>(Step<T> step, int region)
        where T : struct, IReal<T> =>
        step.Or(_initialCapital[region], UsualCapitalPerOutput * step[InitialOutput[region]]);

    /// <summary>Thousands a head, from trillions.</summary>
    public T PerHead<T>(Step<T> step, int region, T amount)
        where T : struct, IReal<T> => amount * (Units.MillionsPerBillion / step[Population[region]]);

    /// <summary>The factors by which income and population grow in the coming step; 1 in the last period.</summary>
    public (T Income, T Population) FactorsToNextPeriod<T>(Step<T> step, int region)
        where T : struct, IReal<T>
    {
        T income = step.Next(_income[region]) / step[_income[region]];
        T population = step.Next(Population[region]) / step[Population[region]];
        return (income, population);
    }

    private void StartIncomes<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T highestIncome = 0;
        T itsGrowth = 0;
        for (int region = 0; region < Regions; region++)
        {
            T income = PerHead(step, region, step[InitialOutput[region]]);
            step[_income[region]] = income;
            itsGrowth = T.Select(income - highestIncome, ifPositive: step[_firstGrowth[region]], otherwise: itsGrowth);
            highestIncome = T.Max(highestIncome, income);
        }

        step[_frontier] = highestIncome;
        step[_frontierGrowth] = itsGrowth;
    }

    private T CatchUpFactor<T>(Step<T> step, int region)
        where T : struct, IReal<T>
    {
        T initialShare = step.At(_income[region], 0) / step.At(_frontier, 0);
        T target = step.Or(_target[region], T.Pow(initialShare, UsualTargetExponent));
        T gap = target * step.Previous(_frontier) / step.Previous(_income[region]);
        return T.Pow(gap, step[_convergence]);
    }
}
