using System.ComponentModel;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

internal enum Interpolation
{
    /// <summary>Straight lines between the stated years.</summary>
    Linear,

    /// <summary>Each value holds until the next stated year, as a module's flows do.</summary>
    Step,
}

internal enum Extrapolation
{
    /// <summary>A year outside the stated ones is an error.</summary>
    None,

    /// <summary>The first and last values hold for ever.</summary>
    Hold,
}

/// <summary>One entry of a config's <c>inputs</c>.</summary>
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

    internal bool Covers(int year) => Extrapolate == Extrapolation.Hold || Values.Covers(year);

    /// <summary>A value for every year from the first to the last, times a factor.</summary>
    internal TimeSeries Annual(double factor) =>
        Values.Years is [var first, ..] years
            ? new TimeSeries(
                Enumerable
                    .Range(first, years[^1] - first + 1)
                    .Select(year => KeyValuePair.Create(year, factor * ValueIn(year)))
            )
            : TimeSeries.Constant(factor * Values.Values[0]);

    internal double ValueIn(int year) =>
        Values[Interpolate == Interpolation.Step ? Values.Years.LastOrDefault(stated => stated <= year, year) : year];
}
