using System.ComponentModel;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>What a prescribed input is between its stated years.</summary>
internal enum Interpolation
{
    /// <summary>Straight lines between the stated years.</summary>
    Linear,

    /// <summary>Each value holds until the next stated year, as a module's flows do.</summary>
    Step,
}

/// <summary>What a prescribed input is outside its stated years.</summary>
internal enum Extrapolation
{
    /// <summary>A year outside the stated ones is an error.</summary>
    None,

    /// <summary>The first and last values hold forever.</summary>
    Hold,
}

/// <summary>A path with a unit, as a config's <c>inputs</c> hold them.</summary>
internal sealed class PrescribedInput : ConfigSection
{
    [Description("the unit of the values, such as ppm or GtC/yr.")]
    public required string Unit { get; init; }

    [Description("one number for all years, or values by year.")]
    public required TimeSeries Values { get; init; }

    [Description("What holds between the stated years.")]
    public Interpolation Interpolate { get; init; }

    [Description("What holds outside the stated years.")]
    public Extrapolation Extrapolate { get; init; }

    /// <summary>Whether one number is stated for all years.</summary>
    internal bool IsConstant => Values.Years.Count == 0;

    /// <summary>The first year that is stated; null for a constant.</summary>
    internal int? FirstYear => IsConstant ? null : Values.Years[0];

    /// <summary>The last year that is stated; null for a constant.</summary>
    internal int? LastYear => IsConstant ? null : Values.Years[^1];

    internal bool Covers(int year) => Extrapolate == Extrapolation.Hold || Values.Covers(year);

    /// <summary>A value for every year from the first to the last, times a factor.</summary>
    internal TimeSeries ToAnnualSeries(double factor)
    {
        if (IsConstant)
        {
            return TimeSeries.Constant(factor * Values.Values[0]);
        }

        int firstYear = Values.Years[0];
        int lastYear = Values.Years[^1];
        IEnumerable<int> years = Enumerable.Range(firstYear, lastYear - firstYear + 1);
        return new TimeSeries(years.Select(year => KeyValuePair.Create(year, factor * ValueIn(year))));
    }

    internal double ValueIn(int year)
    {
        if (Interpolate != Interpolation.Step)
        {
            return Values[year];
        }

        int latestStatedYear = Values.Years.LastOrDefault(stated => stated <= year, defaultValue: year);
        return Values[latestStatedYear];
    }
}
