using CouplingEngine.Testing;
using Xunit;

public class RegionalDamageTests
{
    [Fact]
    public void The_regional_damage_keeps_to_the_contracts() => Conformance.Verify<RegionalDamage>();
}
