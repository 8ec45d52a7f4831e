namespace CouplingEngine.Studies;

/// <summary>Writes the units of results that studies compute.</summary>
internal static class Units
{
    /// <summary>The unit of a ratio, such as <c>utility/(GtC/yr)</c>.</summary>
    public static string Per(string numerator, string denominator)
    {
        if (denominator == "1")
        {
            return numerator;
        }

        return denominator.Contains('/') ? $"{numerator}/({denominator})" : $"{numerator}/{denominator}";
    }
}
