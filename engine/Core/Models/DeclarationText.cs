using System.Globalization;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>A declaration's facts as text, for listings. Each is empty where it does not apply.</summary>
internal static class DeclarationText
{
    public static string UnitText(this Declaration declaration) =>
        declaration switch
        {
            Variable variable => variable.Unit ?? "",
            Series series => series.Unit ?? "",
            _ => "",
        };

    /// <summary>The value that holds where nothing gives one. A setting shows its present value.</summary>
    public static string DefaultText(this Declaration declaration) =>
        declaration switch
        {
            Parameter parameter => $"{parameter.Default}",
            ParameterList { Default: { } values } => "[" + string.Join(", ", values) + "]",
            Series series => $"{series.Default}",
            Input input => $"{input.Default}",
            Setting { BoxedValue: Enum choice } => Binder.KeyOf(choice.ToString()),
            Setting { BoxedValue: bool flag } => flag ? "true" : "false",
            Setting { BoxedValue: IConvertible numberOrText } => numberOrText.ToString(CultureInfo.InvariantCulture),
            _ => "",
        };

    /// <summary>The values that a config may give.</summary>
    public static string RangeText(this Declaration declaration) =>
        declaration switch
        {
            Setting { Type.IsEnum: true } setting => DescribeChoices(setting.Type),
            Setting setting => DescribeRange(setting.Min, setting.Max),
            ParameterBase parameter => DescribeRange(parameter.Min, parameter.Max),
            Series series => DescribeRange(series.Min, series.Max),
            Control control => DescribeRange(control.Min, control.Max),
            _ => "",
        };

    /// <summary>One word for what is declared, such as <c>parameter</c>, <c>control</c> or <c>flow</c>.</summary>
    public static string KindText(this Declaration declaration) =>
        declaration switch
        {
            ParameterList => "list",
            Setting => "setting",
            Port port when port is not (Control or Constraint) => Binder.KeyOf(port.Kind.ToString()),
            _ => Binder.KeyOf(declaration.GetType().Name),
        };

    /// <summary>Such as "by region" or "by region, adds up".</summary>
    public static string DimensionText(this Declaration declaration) =>
        declaration.Family switch
        {
            null => "",
            { AddsUp: true } family => $"by {family.Dimension.Name}, adds up",
            var family => $"by {family.Dimension.Name}",
        };

    private static string DescribeChoices(Type enumType) =>
        string.Join(", ", Enum.GetNames(enumType).Select(Binder.KeyOf));

    private static string DescribeRange(double min, double max)
    {
        bool hasMax = double.IsFinite(max);
        if (double.IsFinite(min))
        {
            return hasMax ? $"{min} to {max}" : $"from {min}";
        }

        return hasMax ? $"up to {max}" : "";
    }
}
