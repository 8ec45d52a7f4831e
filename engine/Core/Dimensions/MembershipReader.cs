using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Dimensions;

/// <summary>
/// Finds the memberships in tables of dimensions: the columns that are named for another dimension. A text in such a
/// column is the group of the row's label, and a list holds its members.
/// </summary>
internal static class MembershipReader
{
    /// <summary>Of several between the same two dimensions, the first holds.</summary>
    /// <param name="stated">The user's tables. A preset's membership is dropped unless it fits their labels.</param>
    public static IEnumerable<Membership> ReadAll(
        IEnumerable<DimensionTable> tables,
        IReadOnlyList<DimensionTable> stated,
        IReadOnlyList<LabelSet> dimensions
    )
    {
        List<Membership> memberships = [];
        foreach (DimensionTable table in tables)
        {
            var others = dimensions.Where(other => other.Dimension != table.Dimension);
            foreach (LabelSet other in others.Where(other => table.Columns.Contains(other.Dimension)))
            {
                Link[] links = [.. LinksOf(table, other.Dimension)];
                if (links.Length > 0 && (stated.Contains(table) || links.All(link => link.Fits(dimensions))))
                {
                    memberships.Add(Combine(links, dimensions) with { IsStated = stated.Contains(table) });
                }
            }
        }

        return memberships.DistinctBy(membership => (membership.Members, membership.Groups));
    }

    private static IEnumerable<Link> LinksOf(DimensionTable table, string column)
    {
        foreach (string label in table.Labels.Labels)
        {
            ConfigNode? cell = table.Cell(label, column);
            if (cell is { IsList: true })
            {
                foreach (ConfigNode member in cell.Items)
                {
                    yield return new Link(column, member.Text, table.Dimension, label, member);
                }
            }
            else if (cell is not null)
            {
                yield return new Link(table.Dimension, label, column, cell.Text, cell);
            }
        }
    }

    private static Membership Combine(Link[] links, IReadOnlyList<LabelSet> dimensions)
    {
        Dictionary<string, string> groupOf = [];
        foreach (Link link in links)
        {
            if (link.Members != links[0].Members)
            {
                throw link.Cell.Error("this column holds both lists of members and single groups. Keep to one form.");
            }

            if (!link.Fits(dimensions))
            {
                throw link.Cell.Error(link.GroupsIn(dimensions).DescribeUnknown(link.Group));
            }

            if (!groupOf.TryAdd(link.Member, link.Group))
            {
                throw link.Cell.Error($"'{link.Member}' is in '{groupOf[link.Member]}' already. Keep it in one.");
            }
        }

        return new Membership(links[0].Members, links[0].Groups, groupOf);
    }

    /// <summary>One member of one group, each with its dimension.</summary>
    private sealed record Link(string Members, string Member, string Groups, string Group, ConfigNode Cell)
    {
        public LabelSet GroupsIn(IEnumerable<LabelSet> dimensions) =>
            dimensions.First(labels => labels.Dimension == Groups);

        public bool Fits(IEnumerable<LabelSet> dimensions) => GroupsIn(dimensions).Contains(Group);
    }
}
