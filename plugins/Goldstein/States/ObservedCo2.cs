using CouplingEngine.Plugins.Goldstein.Physics;

namespace CouplingEngine.Plugins.Goldstein.States;

/// <summary>Observed CO2, rounded from the ice-core and Mauna Loa records.</summary>
internal static class ObservedCo2
{
    // The spin-up ends in the first year, and Drouet et al. (2004) start their policy runs in the second.
    public const int PreIndustrial = 1795;
    public const int PolicyStart = 1995;

    /// <summary>In ppm.</summary>
    public static readonly TimeSeries Co2 = new(
        new Dictionary<int, double>
        {
            [1795] = 280,
            [1850] = 286,
            [1900] = 296,
            [1925] = 304,
            [1950] = 311,
            [1960] = 317,
            [1970] = 325,
            [1980] = 338,
            [1990] = 354,
            [1995] = 360,
            [2000] = 370,
            [2005] = 380,
            [2010] = 390,
            [2015] = 401,
            [2020] = 414,
            [2025] = 427,
        }
    );

    public static int LastYear => Co2.Years[^1];

    /// <summary>The drivers in a year; before the record, those of the spin-up.</summary>
    public static (Drivers Start, Drivers End) During(int year)
    {
        if (year < PreIndustrial)
        {
            var spinUp = new Drivers(Constants.ReferenceCo2);
            return (spinUp, spinUp);
        }

        return (new Drivers(Co2[year]), new Drivers(Co2[year + 1]));
    }
}
