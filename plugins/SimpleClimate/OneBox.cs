namespace CouplingEngine.Plugins.SimpleClimate;

[Module(
    "climate.one_box",
    "One layer that relaxes toward equilibrium (Nordhaus 1992; Valverde 1997).",
    Preset = "schlesinger-jiang"
)]
internal sealed class OneBox : BoxClimate
{
    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T> =>
        step[Surface] = step.IsFirst ? step[InitialSurface] : step.Previous(Surface) + step[Inertia] * Imbalance(step);
}
