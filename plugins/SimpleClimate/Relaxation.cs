namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>One box that closes a share of its distance from equilibrium each year.</summary>
/// <remarks>
/// T(t) = T(t−1) + ω [F/λ − T(t−1)], with warming T, forcing F, the damping λ and the share ω. Marten (2011) gives the
/// responses of FUND and PAGE in this form.
/// </remarks>
internal abstract class Relaxation() : TemperatureResponse(temperatureUnit: "K")
{
    private readonly StateList _shareClosed = new("share_closed", "1", "The share of the distance that a year closes.")
    {
        Length = 1,
        Constant = true,
    };

    protected override int? DefaultStep => 1;

    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step.Write(_shareClosed)[0] = ShareClosedPerYear(step);
            step[Surface] = step[InitialSurface];
            return;
        }

        T surface = step.Previous(Surface);
        T equilibrium = Forcing.DuringStep(step) / step[Feedback.Damping];
        T shareClosed = step[_shareClosed][0];
        for (int year = 0; year < step.Years; year++)
        {
            surface += shareClosed * (equilibrium - surface);
        }

        step[Surface] = surface;
    }

    /// <summary>The share ω.</summary>
    protected abstract T ShareClosedPerYear<T>(Step<T> step)
        where T : struct, IReal<T>;
}
