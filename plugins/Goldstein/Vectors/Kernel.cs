using System.Runtime.CompilerServices;

namespace CouplingEngine.Plugins.Goldstein.Vectors;

internal static class Kernel
{
    /// <summary>
    /// Each kernel is compiled by itself. The compiler stops inlining in a method that has grown too large, and every
    /// vector operation after that point would become a call.
    /// </summary>
    public const MethodImplOptions Options = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;
}
