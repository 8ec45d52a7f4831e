using Xunit.Abstractions;

[assembly: TestCollectionOrderer("CouplingEngine.Engine.Tests.Support.SlowestFirst", "CouplingEngine.Engine.Tests")]

namespace CouplingEngine.Engine.Tests.Support;

/// <summary>
/// Starts the classes whose tests must wait longest for one another, so that none is left running alone.
/// </summary>
public sealed class SlowestFirst : ITestCollectionOrderer
{
    private static readonly string[] Slowest =
    [
        nameof(Reproduction.OracleVariantTests),
        nameof(Shipping.InstallTests),
        nameof(Messaging.NatsResumeTests),
        nameof(Messaging.NatsStudyTests),
        nameof(Messaging.NatsFailureTests),
        nameof(Questions.MainJobTests),
        nameof(Faults.SeededKeyTests),
    ];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderByDescending(IsSlow).ThenBy(collection => collection.DisplayName, StringComparer.Ordinal);

    /// <summary>A class's collection has a name that ends in that of the class.</summary>
    private static bool IsSlow(ITestCollection collection) => Slowest.Contains(collection.DisplayName.Split('.')[^1]);
}
