namespace CouplingEngine.Testing;

/// <summary>What every study takes for granted about a module.</summary>
public enum Check
{
    /// <summary>Names, descriptions, units, defaults and presets are complete and readable.</summary>
    Metadata,

    /// <summary>Every declared output is written, and finite.</summary>
    Outputs,

    /// <summary>Of the runs A, B and A on one instance, each equals the same run on a new one.</summary>
    Repeat,

    /// <summary>A run that is saved and continued on another instance equals a whole one.</summary>
    Split,

    /// <summary>Runs side by side do not interfere.</summary>
    Parallel,

    /// <summary>The exact gradients of a generic module agree with finite differences.</summary>
    Gradients,

    /// <summary>The vector lanes of a generic module agree with single runs.</summary>
    Lanes,
}

/// <summary>The result of one check on one module.</summary>
/// <param name="Module">The module's name.</param>
/// <param name="Check">What was checked.</param>
/// <param name="Problem">What is wrong and what to change; null if the check passed.</param>
public sealed record Finding(string Module, Check Check, string? Problem)
{
    /// <inheritdoc/>
    public override string ToString() => $"{Module}, {Binder.KeyOf(Check.ToString())}: {Problem ?? "passed"}";
}
