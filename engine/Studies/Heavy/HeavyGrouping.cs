using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>Sorts heavy modules into groups that exchange only numbers with one another.</summary>
internal static class HeavyGrouping
{
    /// <summary>The members of each group, with upstream groups first.</summary>
    /// <param name="candidates">The modules that join a heavy one if a gridded field links them to it.</param>
    public static List<Component[]> Find(Model model, Component[] heavy, Component[] candidates)
    {
        List<Component> order = UpstreamFirst(model);
        List<Component[]> groups = [];
        foreach (Component component in order.Intersect(heavy))
        {
            if (!groups.Exists(members => members.Contains(component)))
            {
                groups.Add([.. order.Intersect(LinkedByFields(model, component, candidates))]);
            }
        }

        return groups;
    }

    private static HashSet<Component> LinkedByFields(Model model, Component first, Component[] candidates)
    {
        var links = model.Connections.Where(link => link.Input.Kind == QuantityKind.Field);
        Component?[][] pairs = [.. links.Select(link => new[] { link.Reader, link.Source?.Owner })];

        HashSet<Component> linked = [first];
        var pending = new Stack<Component>(linked);
        while (pending.TryPop(out Component? member))
        {
            var neighbors = pairs.Where(pair => pair.Contains(member)).SelectMany(pair => pair).OfType<Component>();
            foreach (Component neighbor in neighbors.Intersect(candidates))
            {
                if (linked.Add(neighbor))
                {
                    pending.Push(neighbor);
                }
            }
        }

        return linked;
    }

    /// <summary>Each component after its suppliers. The cycle of causes is taken to begin at the controls.</summary>
    private static List<Component> UpstreamFirst(Model model)
    {
        HashSet<Component?> visited = [null, .. model.Controls().Select(control => control.Owner)];
        List<Component> order = [];
        foreach (Component component in model.Components)
        {
            Visit(component);
        }

        return order;

        void Visit(Component? component)
        {
            if (!visited.Add(component))
            {
                return;
            }

            foreach (Connection link in model.Connections.Where(link => link.Reader == component))
            {
                Visit(link.Source?.Owner);
            }

            order.Add(component!);
        }
    }
}
