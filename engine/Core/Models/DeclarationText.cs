using System.Globalization;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>A declaration's facts as text, for listings. Each is empty where it does not apply.</summary>
internal static class DeclarationText
{
    public static string UnitText(this Declaration declaration) =>
        (declaration as Variable)?.Unit ?? (declaration as Series)?.Unit ?? "";

    /// <summary>The value where nothing gives one. A setting shows its present value.</summary>
    public static string DefaultText(this Declaration declaration) =>
        declaration switch
        {
            Parameter parameter => $"{parameter.Default}",
            ParameterList { Default: { } values } => $"[{string.Join(", ", values)}]",
            Series series => $"{series.Default}",
            Input input => $"{input.Default}",
            Setting { Boxed: Enum choice } => Binder.KeyOf(choice.ToString()),
            Setting { Boxed: bool flag } => flag ? "true" : "false",
            Setting { Boxed: IConvertible simple } => simple.ToString(CultureInfo.InvariantCulture),
            _ => "",
        };

    public static string RangeText(this Declaration declaration) =>
        declaration switch
        {
            Setting { Type.IsEnum: true } setting => string.Join(
                ", ",
                Enum.GetNames(setting.Type).Select(Binder.KeyOf)
            ),
            Setting setting => Range(setting.Min, setting.Max),
            ParameterBase parameter => Range(parameter.Min, parameter.Max),
            Series series => Range(series.Min, series.Max),
            Control control => Range(control.Min, control.Max),
            _ => "",
        };

    public static string KindText(this Declaration declaration) =>
        declaration switch
        {
            ParameterList => "list",
            Setting => "setting",
            Port port and not (Control or Constraint) => Binder.KeyOf(port.Kind.ToString()),
            _ => Binder.KeyOf(declaration.GetType().Name),
        };

    private static string Range(double min, double max) =>
        double.IsFinite(min) && double.IsFinite(max) ? $"{min} to {max}"
        : double.IsFinite(min) ? $"from {min}"
        : double.IsFinite(max) ? $"up to {max}"
        : "";
}
