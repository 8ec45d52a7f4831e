using System.Reflection;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>One phase of a generic module, bound to its instance and to a number type.</summary>
internal delegate void PhaseAction<T>(Step<T> step)
    where T : struct, IReal<T>;

/// <summary>Turns a module's phases into delegates for one number type.</summary>
internal static class CompiledPhases
{
    public static PhaseAction<T>[] Compile<T>(Component component)
        where T : struct, IReal<T> => [.. component.Choice.Reflected.Phases.Select(Bind<T>)];

    private static PhaseAction<T> Bind<T>(PhaseMethod phase)
        where T : struct, IReal<T>
    {
        if (phase.Method.GetGenericArguments().Length != 1)
        {
            throw WrongSignatureError(phase.Method);
        }

        MethodInfo method = phase.Method.MakeGenericMethod(typeof(T));
        var action = Delegate.CreateDelegate(typeof(PhaseAction<T>), phase.Owner, method, throwOnBindFailure: false);
        return action as PhaseAction<T> ?? throw WrongSignatureError(phase.Method);
    }

    private static InvalidOperationException WrongSignatureError(MethodInfo method) =>
        new($"its phase must be declared as void {method.Name}<T>(Step<T> step) where T : struct, IReal<T>.");
}
