namespace CouplingEngine.Numerics.Tests;

/// <summary>
/// The problem of Rosen and Suzuki (1965). Its minimum is -44 at (0, 1, 2, -1), with multipliers (1, 0, 2).
/// </summary>
internal static class RosenSuzuki
{
    public static Formula Objective { get; } =
        x => x[0] * x[0] + x[1] * x[1] + 2 * x[2] * x[2] + x[3] * x[3] - 5 * x[0] - 5 * x[1] - 21 * x[2] + 7 * x[3];

    public static Formula[] Limits { get; } =
    [
        x => x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3] + x[0] - x[1] + x[2] - x[3] - 8,
        x => x[0] * x[0] + 2 * x[1] * x[1] + x[2] * x[2] + 2 * x[3] * x[3] - x[0] - x[3] - 10,
        x => x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + 2 * x[0] - x[1] - x[3] - 5,
    ];
}
