namespace CouplingEngine.Core.Running;

/// <summary>How a caller watches and stops long work.</summary>
/// <param name="Progress">Hears of an activity and the share of it that is done.</param>
internal readonly record struct Supervision(Action<string, double>? Progress, CancellationToken Cancellation);
