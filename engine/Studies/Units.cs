namespace CouplingEngine.Studies;

internal static class Units
{
    /// <summary>The unit of a ratio, as text.</summary>
    public static string Per(string numerator, string denominator) =>
        denominator == "1" ? numerator
        : denominator.Contains('/') ? $"{numerator}/({denominator})"
        : $"{numerator}/{denominator}";
}
