namespace CouplingEngine.Core.Formulas;

// Values by label: how they combine, and their sums.
internal sealed partial class TermCompiler
{
    private Value Combine(TermKind kind, Expression part, Value left, Value right) =>
        Combine(part, [left, right], terms => new Term(kind, terms) { Place = part });

    /// <summary>Makes a pure number of some values, label by label. It is a flow if any of them is.</summary>
    private Value Combine(Expression part, Value[] values, Func<Term[], Term> combine)
    {
        LabelSet? labels = values.Select(value => value.Labels).Aggregate((left, right) => Finer(part, left, right));
        Value[] aligned = [.. values.Select(value => OnLabels(value, labels))];
        Term TermOf(int label) => combine([.. aligned.Select(value => value[label])]);
        Term[] terms = [.. Enumerable.Range(0, labels?.Labels.Count ?? 1).Select(TermOf)];

        bool Has(QuantityKind kind) => values.Any(value => value.Kind == kind);
        QuantityKind kindWithoutFlow = Has(QuantityKind.Stock) ? QuantityKind.Stock : QuantityKind.Scalar;
        QuantityKind kind = Has(QuantityKind.Flow) ? QuantityKind.Flow : kindWithoutFlow;
        bool isPerAmount = values.Any(value => value.IsPerAmount);
        return new Value(part, terms, FormulaUnit.Pure, kind) { Labels = labels, IsPerAmount = isPerAmount };
    }

    /// <summary>Of countries and their regions, the countries.</summary>
    private LabelSet? Finer(Expression part, LabelSet? left, LabelSet? right)
    {
        if (left is null || right is null || left.Dimension == right.Dimension)
        {
            return left ?? right;
        }

        if (dimensions.FindMembership(members: left.Dimension, groups: right.Dimension) is not null)
        {
            return left;
        }

        RequireMembership(part, right, left.Dimension);
        return right;
    }

    /// <summary>Each member takes the value of its group.</summary>
    private Value OnLabels(Value value, LabelSet? labels)
    {
        if (value.Labels is not { } groups || groups.Dimension == labels!.Dimension)
        {
            return value;
        }

        int[] groupOfMember = GroupIndices(value.Place, labels, groups);
        return value with { Terms = [.. groupOfMember.Select(group => value.Terms[group])], Labels = labels };
    }

    private int[] GroupIndices(Expression part, LabelSet members, LabelSet groups)
    {
        Membership membership = RequireMembership(part, members, groups.Dimension);
        List<string> groupLabels = [.. groups.Labels];
        int IndexOf(string member) => groupLabels.IndexOf(membership.GroupOf.GetValueOrDefault(member, ""));
        if (members.Labels.Where(member => IndexOf(member) < 0).ToArray() is [_, ..] ungrouped)
        {
            throw Error(
                part,
                $"no {groups.Dimension} of the formula holds {MessageText.Labels(ungrouped)}. "
                    + "State one under \"dimensions\"."
            );
        }

        return [.. members.Labels.Select(IndexOf)];
    }

    private Membership RequireMembership(Expression part, LabelSet members, string groups) =>
        dimensions.FindMembership(members.Dimension, groups)
        ?? throw Error(
            part,
            $"nothing says how {members.Dimension} and {groups} belong together. Under \"dimensions\", "
                + "give the table of the smaller units a column that is named for the larger ones."
        );

    /// <summary>A region's emissions plus the world's would count the latter once for each region.</summary>
    private void CheckThatWorldValueIsMeantForEach(Expression part, Value indexed, Value other)
    {
        bool asksForEach = indexed.Place.Text.Contains($"[{IndexedName.EveryLabel}]");
        if (!indexed.AddsUp || other.Labels is not null || other.IsZero || asksForEach)
        {
            return;
        }

        string dimension = indexed.Labels!.Dimension;
        string name = indexed.Place.Parts.First(operands.IsIndexed).Symbol;
        throw Error(
            part,
            $"{FormulaText.Quote(indexed.Place.Text)} is an amount for each {dimension}, "
                + $"but {FormulaText.Quote(other.Place.Text)} is one value. "
                + $"Write sum({name}) for the world's amount, or {name}[*] to apply the value to each {dimension}."
        );
    }

    /// <summary>Whether a sum of two values, or a choice between them, adds up. One of them has to say so.</summary>
    private static bool AddsUpWith(Value left, Value right)
    {
        bool IsAmount(Value value, Value beside) =>
            value.AddsUp && (beside.IsZero || beside.Labels?.Dimension == value.Labels!.Dimension);

        return IsAmount(left, right) || IsAmount(right, left);
    }

    private Value Sum(Value value, Expression? dimension)
    {
        LabelSet labels = RequireLabels(value);
        if (dimension is not null && dimension.Symbol != labels.Dimension)
        {
            throw Error(
                dimension,
                $"{FormulaText.Quote(value.Place.Text)} is by {labels.Dimension}. "
                    + $"Sum over that, or write sum_by(x, {dimension.Symbol}) for a total in each group."
            );
        }

        return Store(value with { Terms = [new Term(TermKind.Sum, value.Terms)], Labels = null, AddsUp = false });
    }

    private Value SumByGroup(Value value, Expression dimension)
    {
        LabelSet members = RequireLabels(value);
        if (dimensions.Find(dimension.Symbol) is null)
        {
            string suggestion = Suggestion.For(dimension.Symbol, dimensions.All.Select(labels => labels.Dimension));
            throw Error(dimension, $"the model has no dimension '{dimension.Symbol}'. {suggestion}");
        }

        if (dimension.Symbol == members.Dimension)
        {
            throw Error(dimension, $"the value is by {members.Dimension} already. Write sum(x) for the world's total.");
        }

        LabelSet groups = operands.LabelsOf(dimension.Symbol);
        int[] groupOfMember = GroupIndices(dimension, members, groups);
        Term SumOf(int group) =>
            new(TermKind.Sum, [.. value.Terms.Where((_, member) => groupOfMember[member] == group)]);
        Term[] sums = [.. Enumerable.Range(0, groups.Labels.Count).Select(SumOf)];
        return Store(value with { Terms = sums, Labels = groups, AddsUp = true });
    }

    private LabelSet RequireLabels(Value value) =>
        value.Labels
        ?? throw Error(
            value.Place,
            "this is one value for the whole world, so there are no labels to sum over. "
                + "Remove the sum, or write cumulative(x, 2020, 2100) for one over years."
        );
}
