using CouplingEngine.Testing;
using Xunit;

public class ClimateTests
{
    [Fact]
    public void The_climate_keeps_to_the_contracts() => Conformance.Verify<Climate>();
}
