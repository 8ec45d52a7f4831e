using System.Runtime.CompilerServices;

namespace CouplingEngine.Plugins.Goldstein.Vectors;

/// <summary>A kernel is a method that computes one process for many cells, a vector of them at a time.</summary>
internal static class Kernel
{
    /// <summary>
    /// Each kernel is compiled by itself. The compiler stops inlining in a method that has grown too large, and every
    /// vector operation after that point would become a call.
    /// </summary>
    public const MethodImplOptions Options = MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;
}
