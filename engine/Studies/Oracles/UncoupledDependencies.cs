using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// Finds the routes by which the controls reach a limited quantity without passing through the coupling quantity.
/// </summary>
internal static class UncoupledDependencies
{
    /// <summary>
    /// Names such a route for the first limit that also follows from the coupling quantity; null if there is none.
    /// </summary>
    public static string? Describe(Decomposition split)
    {
        IEnumerable<Limit> stated = split.EconomyLimits.Where(limit => limit.Entry is not null);
        foreach (Quantity limited in stated.Select(limit => limit.Quantity).Distinct())
        {
            bool followsPath = limited != split.Coupling.Quantity && split.Coupling.Moves(limited);
            Connection[]? route = followsPath ? FindShortestRoute(split, limited) : null;
            if (route is not null)
            {
                return DescribeRoute(route, limited);
            }
        }

        return null;
    }

    private static string DescribeRoute(Connection[] route, Quantity limited)
    {
        var links = route.Select(link => $"{link.Source!.FullName} goes to {link.Reader.Name}.{link.Input.Name}");
        string chain = string.Join(", and ", links);
        Quantity first = route[0].Source!;
        Quantity last = route[^1].Source!;
        return $"The controls also reach '{limited.Name}' by another way: {chain}. "
            + $"The first of these is described as \"{first.Port!.Description}\" "
            + $"Prescribe '{last.Name}' under \"inputs\" in place of that way, or use the study \"optimize\".";
    }

    /// <summary>
    /// The connections from a module with controls to the module that gives <paramref name="limited"/>. The search goes
    /// upstream, breadth first.
    /// </summary>
    private static Connection[]? FindShortestRoute(Decomposition split, Quantity limited)
    {
        Model model = split.Model;
        HashSet<Component?> withControls = [.. model.Controls().Select(control => control.Owner)];
        if (limited.Owner is null || withControls.Contains(limited.Owner))
        {
            return null;
        }

        Dictionary<Component, Connection[]> routeFrom = new() { [limited.Owner] = [] };
        Queue<Component> pending = new([limited.Owner]);
        while (pending.TryDequeue(out Component? reader))
        {
            foreach (Connection link in model.Connections.Where(link => link.Reader == reader))
            {
                Component? supplier = link.Source?.Owner;
                if (supplier is null || !split.MovesWithControls(link.Source!))
                {
                    continue;
                }

                Connection[] route = [link, .. routeFrom[reader]];
                if (withControls.Contains(supplier))
                {
                    return route;
                }

                if (routeFrom.TryAdd(supplier, route))
                {
                    pending.Enqueue(supplier);
                }
            }
        }

        return null;
    }
}
