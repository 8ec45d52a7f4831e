namespace CouplingEngine.Plugins.Dice;

/// <summary>The bookkeeping that changed between the vintages of 2007 and 2013.</summary>
internal enum Conventions
{
    /// <summary>Damage and abatement multiply; labor is in millions, and utility is of million USD a head.</summary>
    TenYear,

    /// <summary>Damage and abatement add; labor is in billions, and utility is of thousand USD a head.</summary>
    FiveYear,
}
