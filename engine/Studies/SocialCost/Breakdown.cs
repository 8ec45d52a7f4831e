namespace CouplingEngine.Studies.SocialCost;

/// <summary>One kind of loss, with a quantity for each label.</summary>
/// <param name="Name">Null for the fall of consumption as a whole.</param>
/// <param name="Sign">1 where the quantities are losses, and -1 where their fall is.</param>
internal sealed record Sector(string? Name, Quantity[] ByLabel, int Sign = 1)
{
    /// <summary>The dimension for which its module computes it, where that is coarser than its own.</summary>
    public string? SharedOutFrom => ByLabel[0].Port?.AsIndexed()?.SharedOutFrom?.Name;
}

/// <summary>Who bears the loss of consumption, and through which sectors.</summary>
/// <param name="Consumption">One for each label.</param>
internal sealed record Breakdown(Quantity[] Consumption, Sector[] Sectors)
{
    public string Dimension => Consumption[0].Element!.Dimension;

    public string[] Labels { get; } = Array.ConvertAll(Consumption, part => part.Element!.Label);

    /// <summary>Empty where the model does not tell sectors apart.</summary>
    public string[] SectorNames { get; } = [.. Sectors.Select(sector => sector.Name).OfType<string>()];

    /// <summary>Null unless the consumption is the world's total over a dimension.</summary>
    public static Breakdown? Find(Model model, Quantity consumption)
    {
        if (consumption is not { Element: null, Parts.Count: > 0 })
        {
            return null;
        }

        Quantity[] parts = [.. consumption.Parts];
        Sector[] sectors = FindSectors(model, consumption.Owner!, parts[0].Element!.Dimension);
        return new Breakdown(parts, sectors.Length > 0 ? sectors : [new Sector(Name: null, parts, Sign: -1)]);
    }

    /// <summary>See <see cref="SharedQuantities.TotalDamage"/>. A module's labels have one order throughout.</summary>
    private static Sector[] FindSectors(Model model, Component economy, string dimension)
    {
        var inputs =
            from connection in model.Connections
            where connection.Reader == economy && connection.Source is not null
            select (Port: (Port)connection.Input, Quantity: connection.Source!);
        var outputs =
            from quantity in model.Quantities
            where quantity.Owner == economy && model.PeriodsOf(quantity).Any()
            select (Port: (Port)quantity.Port!, Quantity: quantity);

        var damages = inputs
            .Concat(outputs)
            .Where(port => port.Port.AsIndexed()?.Dimension.Name == dimension)
            .Where(port => port.Port.BaseName().StartsWith(SharedQuantities.DamagePrefix, StringComparison.Ordinal))
            .ToLookup(port => port.Port.BaseName(), port => port.Quantity);
        if (!damages.Contains(SharedQuantities.TotalDamage))
        {
            return [];
        }

        return
        [
            .. from damage in damages
            where damage.Key != SharedQuantities.TotalDamage
            select new Sector(damage.Key[SharedQuantities.DamagePrefix.Length..], [.. damage]),
        ];
    }
}
