using System.Runtime.CompilerServices;

namespace CouplingEngine.Plugins;

/// <summary>
/// Equations and checks for models that are made of boxes: reservoirs of a gas, or layers that hold heat.
/// </summary>
internal static class Boxes
{
    /// <summary>
    /// A box's content x after h years of dx/dt = (x* − x)/τ, with the equilibrium x* constant. The step is exact:
    /// x + (x* − x)(1 − exp(−h/τ)).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Relax<T>(T content, T equilibrium, T lifetime, int years)
        where T : struct, IReal<T>
    {
        // ExpM1 keeps the digits that 1 − exp(−h/τ) would lose for a lifetime of a billion years.
        T gap = equilibrium - content;
        return content - gap * T.ExpM1(-years / lifetime);
    }

    public static T Sum<T>(ReadOnlySpan<T> values)
        where T : struct, IReal<T>
    {
        T sum = 0;
        foreach (T value in values)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>Refuses a list that is given, but does not have one value for each box.</summary>
    /// <param name="reference">The list whose length is the number of boxes.</param>
    /// <param name="boxWord">What the module calls a box.</param>
    public static void RequireSameLength(ParameterList list, ParameterList reference, string boxWord)
    {
        if (list.IsSet && list.Count != reference.Count)
        {
            string referenceWords = reference.Name.Replace('_', ' ');
            throw new SettingException(
                list.Name,
                $"'{list.Name}' has {list.Count} values, but there are {reference.Count} {referenceWords}. "
                    + $"Give one for each {boxWord}."
            );
        }
    }
}
