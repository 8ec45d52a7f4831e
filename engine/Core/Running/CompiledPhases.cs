using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

internal delegate void PhaseAction<T>(Step<T> step)
    where T : struct, IReal<T>;

/// <summary>A module's phases, compiled for one number type.</summary>
internal static class CompiledPhases
{
    public static PhaseAction<T>[] Of<T>(Component component)
        where T : struct, IReal<T> =>
        [
            .. component.Choice.Reflected.Phases.Select(phase =>
                phase.Method.GetGenericArguments().Length == 1
                && Delegate.CreateDelegate(
                    typeof(PhaseAction<T>),
                    phase.Owner,
                    phase.Method.MakeGenericMethod(typeof(T)),
                    throwOnBindFailure: false
                )
                    is PhaseAction<T> action
                    ? action
                    : throw new InvalidOperationException(
                        $"its phase must be declared as void {phase.Method.Name}<T>(Step<T> step) where T : struct, IReal<T>."
                    )
            ),
        ];

    public static RunException Failure(Component component, int period, Exception error) =>
        new($"The {component} failed in {component.Clock.Year(period)}: {error.Message}", error);
}
