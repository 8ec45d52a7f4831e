using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

/// <summary>One uncertain number: where it stands in the config, and where its values come from.</summary>
internal sealed class UncertainParameter
{
    private static readonly string[] Sections = ["modules", "inputs", "study", "conversions"];

    private readonly UncertaintyKeys _keys;
    private readonly Distribution? _distribution;
    private readonly double[] _members = [];

    public UncertainParameter(UncertaintyKeys keys, SampleKeys sample)
    {
        (_keys, _distribution) = (keys, keys.ToDistribution());
        Path = Sections.Contains(keys.Parameter.Split('.')[0]) ? keys.Parameter : "modules." + keys.Parameter;
        if (_distribution is null)
        {
            _members =
            [
                .. (
                    sample.Members
                    ?? throw keys.Error(
                        "column",
                        """there are no members. Add "members": { "file": "members.csv", "as": "table" } with your file."""
                    )
                )
                    .Numbers(keys.Column!)
                    .Select(value => keys.Factor * value),
            ];
        }
    }

    public string Path { get; }

    /// <summary>As the config writes it.</summary>
    public string Name => _keys.Parameter;

    public ConfigNode Place => _keys.NodeOf("parameter");

    public bool IsDrawn => _distribution is not null;

    /// <param name="share">Its coordinate in the design.</param>
    public double Value(int draw, double share) => _distribution?.Quantile(share) ?? _members[draw % _members.Length];

    /// <summary>The ends of its range; where that has none, values that one draw in a billion passes.</summary>
    public double[] Extremes() =>
        _distribution is null
            ? [_members.Min(), _members.Max()]
            :
            [
                double.IsFinite(_distribution.Lowest) ? _distribution.Lowest : _distribution.Quantile(1e-9),
                double.IsFinite(_distribution.Highest) ? _distribution.Highest : _distribution.Quantile(1 - 1e-9),
            ];

    public void RefuseOutside(ParameterBase bounds)
    {
        string allowed =
            double.IsInfinity(bounds.Max) ? $"at least {bounds.Min}"
            : double.IsInfinity(bounds.Min) ? $"at most {bounds.Max}"
            : $"from {bounds.Min} to {bounds.Max}";
        if (Array.FindIndex(_members, value => value < bounds.Min || value > bounds.Max) is >= 0 and var member)
        {
            throw _keys.Error(
                "column",
                $"member {member + 1} of {_members.Length} has {_members[member]} for '{Name}', which must be {allowed}. Correct or remove that row."
            );
        }

        string?[] remedies =
        [
            _distribution?.Lowest < bounds.Min ? $"\"min\": {bounds.Min}" : null,
            _distribution?.Highest > bounds.Max ? $"\"max\": {bounds.Max}" : null,
        ];
        if (remedies.Any(remedy => remedy is not null))
        {
            throw _keys.Error(
                "distribution",
                $"the distribution reaches outside the range of '{Name}', which must be {allowed}. "
                    + $"Truncate it with {string.Join(" and ", remedies.OfType<string>())}, or tighter."
            );
        }
    }
}
