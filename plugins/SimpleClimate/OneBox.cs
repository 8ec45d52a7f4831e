namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>The one-equation climate of Nordhaus (1992), section III.B, and of Valverde (1997).</summary>
/// <remarks>T(t) = T(t−1) + α₁ [F − λ T(t−1)], with warming T, forcing F, the inertia α₁ and the damping λ.</remarks>
[Module(
    "climate.one_box",
    "One layer that relaxes toward equilibrium (Nordhaus 1992; Valverde 1997).",
    Preset = "schlesinger-jiang"
)]
internal sealed class OneBox : BoxClimate
{
    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[Surface] = step[InitialSurface];
            return;
        }

        step[Surface] = step.Previous(Surface) + step[Inertia] * NetRadiation(step);
    }
}
