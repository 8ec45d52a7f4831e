using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

/// <summary>One uncertain number: where it stands in the config, and where its values come from.</summary>
internal sealed class UncertainParameter
{
    /// <summary>
    /// Where a distribution has no end, the value that this share of the draws passes stands in for it.
    /// </summary>
    private const double TailShare = 1e-9;

    /// <summary>A name that begins with none of these is that of a module's parameter.</summary>
    private static readonly string[] ConfigSections = ["modules", "inputs", "study", "conversions"];

    private readonly UncertaintyKeys _keys;
    private readonly Distribution? _distribution;

    /// <summary>Its value in each member; empty if it has a distribution.</summary>
    private readonly double[] _memberValues;

    public UncertainParameter(UncertaintyKeys keys, SampleKeys sample)
    {
        _keys = keys;
        _distribution = new DistributionReader(keys).Read();
        _memberValues = _distribution is null ? ReadMemberValues(keys, sample) : [];
        bool isFullPath = ConfigSections.Contains(Name.Split('.')[0]);
        Path = isFullPath ? Name : "modules." + Name;
    }

    /// <summary>Its path from the root of the inner study's config.</summary>
    public string Path { get; }

    /// <summary>As the config writes it.</summary>
    public string Name => _keys.Parameter;

    /// <summary>Where the config names it.</summary>
    public ConfigNode Location => _keys.NodeOf("parameter");

    public bool HasDistribution => _distribution is not null;

    /// <summary>The median, or the value in the first member.</summary>
    public double TypicalValue => Value(draw: 0, share: 0.5);

    /// <param name="share">The draw's coordinate in the design, between 0 and 1.</param>
    public double Value(int draw, double share) =>
        _distribution?.Quantile(share) ?? _memberValues[draw % _memberValues.Length];

    /// <summary>The two ends of its range.</summary>
    public double[] Extremes()
    {
        if (_distribution is null)
        {
            return [_memberValues.Min(), _memberValues.Max()];
        }

        double lowest = _distribution.Lowest;
        double highest = _distribution.Highest;
        return
        [
            double.IsFinite(lowest) ? lowest : _distribution.Quantile(TailShare),
            double.IsFinite(highest) ? highest : _distribution.Quantile(1 - TailShare),
        ];
    }

    /// <summary>What its module declares under its name; null if there is no such module or name.</summary>
    public Declaration? DeclarationIn(Case studyCase)
    {
        if (!studyCase.HasModel || Path.Split('.', '[') is not ["modules", var module, var name, ..])
        {
            return null;
        }

        Component? owner = studyCase.Model.Components.FirstOrDefault(component => component.Name == module);
        return owner?.Choice.Reflected.Configurable.FirstOrDefault(declaration => declaration.Name == name);
    }

    /// <summary>The change to a case's config that gives it a value.</summary>
    public KeyValuePair<string, ConfigNode> ChangeIn(Case studyCase, double value)
    {
        if (NamesUnknownParameter(studyCase))
        {
            IEnumerable<ParameterRef> known = studyCase.HasModel ? ParameterRef.All(studyCase.Model) : [];
            IEnumerable<string> names = known.Select(parameter => IndexedName.Parse(parameter.Path).Name);
            string suggestion = Suggestion.For(IndexedName.Parse(Name).Name, names);
            throw Location.Error($"the model has no parameter '{Name}'. {suggestion}");
        }

        return KeyValuePair.Create(Path, ConfigNode.Of(value, Location.Origin));
    }

    /// <summary>Refuses members or a distribution with values outside the range that a module allows.</summary>
    public void CheckWithin(ParameterBase allowed)
    {
        if (_distribution is null)
        {
            CheckMembersWithin(allowed);
        }
        else
        {
            CheckDistributionWithin(_distribution, allowed);
        }
    }

    private static double[] ReadMemberValues(UncertaintyKeys keys, SampleKeys sample)
    {
        if (sample.Members is null)
        {
            throw keys.Error(
                "column",
                """there are no members. Add "members": { "file": "members.csv", "as": "table" } with your file."""
            );
        }

        return [.. sample.Members.Numbers(keys.Column!).Select(value => keys.Factor * value)];
    }

    private static string DescribeRange(ParameterBase allowed)
    {
        if (double.IsInfinity(allowed.Max))
        {
            return $"at least {allowed.Min}";
        }

        return double.IsInfinity(allowed.Min) ? $"at most {allowed.Max}" : $"from {allowed.Min} to {allowed.Max}";
    }

    /// <summary>Whether the path leads into the modules, but to no single number that one of them takes.</summary>
    private bool NamesUnknownParameter(Case studyCase)
    {
        if (Path.Split('.') is not ["modules", var module, ..])
        {
            return false;
        }

        return !studyCase.Keys.Modules.ContainsKey(module) || DeclarationIn(studyCase) is null or ParameterList;
    }

    private void CheckMembersWithin(ParameterBase allowed)
    {
        int member = Array.FindIndex(_memberValues, value => value < allowed.Min || value > allowed.Max);
        if (member >= 0)
        {
            throw _keys.Error(
                "column",
                $"member {member + 1} of {_memberValues.Length} has {_memberValues[member]} for '{Name}', "
                    + $"which must be {DescribeRange(allowed)}. Correct or remove that row."
            );
        }
    }

    private void CheckDistributionWithin(Distribution distribution, ParameterBase allowed)
    {
        List<string> neededKeys = [];
        if (distribution.Lowest < allowed.Min)
        {
            neededKeys.Add($"\"min\": {allowed.Min}");
        }

        if (distribution.Highest > allowed.Max)
        {
            neededKeys.Add($"\"max\": {allowed.Max}");
        }

        if (neededKeys.Count > 0)
        {
            string truncation = string.Join(" and ", neededKeys);
            throw _keys.Error(
                "distribution",
                $"the distribution reaches outside the range of '{Name}', which must be {DescribeRange(allowed)}. "
                    + $"Truncate it with {truncation}, or tighter."
            );
        }
    }
}
