using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The ways by which the controls reach a limited quantity without passing through the coupling quantity.</summary>
internal static class UncoupledDependencies
{
    /// <summary>Names such a way for the first limit that also follows from the coupling quantity; null if there is none.</summary>
    public static string? Describe(Decomposition cut)
    {
        Model model = cut.Model;
        IEnumerable<Limit> stated = cut.EconomyLimits.Where(limit => limit.Entry is not null);
        foreach (Quantity limited in stated.Select(limit => limit.Quantity).Distinct())
        {
            bool followsPath =
                limited != cut.Quantity && new Plan(model, cut.PathIndependents, model.SlotsOf(limited)).Length > 0;
            if (followsPath && ShortestWay(cut, limited) is { } way)
            {
                IEnumerable<string> links = way.Select(link =>
                    $"{link.Source!.FullName} goes to {link.Reader.Name}.{link.Input.Name}"
                );
                return $"The controls also reach '{limited.Name}' by another way: {string.Join(", and ", links)}. "
                    + $"The first of these is described as \"{way[0].Source!.Port!.Description}\" "
                    + $"Prescribe '{way[^1].Source!.Name}' under \"inputs\" in place of that way, or use the study \"optimize\".";
            }
        }

        return null;
    }

    /// <summary>The connections from a module with controls to the module that gives <paramref name="limited"/>, found breadth first.</summary>
    private static Connection[]? ShortestWay(Decomposition cut, Quantity limited)
    {
        Model model = cut.Model;
        HashSet<Component?> deciding =
        [
            .. model.Quantities.Where(quantity => quantity.Port is Control).Select(control => control.Owner),
        ];
        if (limited.Owner is null || deciding.Contains(limited.Owner))
        {
            return null;
        }

        HashSet<Component> seen = [limited.Owner];
        Queue<(Component Reader, Connection[] Onward)> open = new([(limited.Owner, [])]);
        while (open.TryDequeue(out var next))
        {
            foreach (Connection link in model.Connections.Where(link => link.Reader == next.Reader))
            {
                if (link.Source is not { Owner: { } giver } source || !cut.MovesWithControls(source))
                {
                    continue;
                }

                if (deciding.Contains(giver))
                {
                    return [link, .. next.Onward];
                }

                if (seen.Add(giver))
                {
                    open.Enqueue((giver, [link, .. next.Onward]));
                }
            }
        }

        return null;
    }
}
