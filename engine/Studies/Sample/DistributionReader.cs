using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// Makes the distribution that an entry of <c>vary</c> states, and refuses keys that do not go with it.
/// </summary>
internal sealed class DistributionReader(UncertaintyKeys keys)
{
    /// <summary>
    /// Less probability than this between 'min' and 'max' cannot be drawn from accurately, and is surely a mistake.
    /// </summary>
    private const double MinMass = 1e-9;

    private readonly ConfigNode _entry = keys.NodeOf("");

    /// <summary>Null where the values come from a column of the members.</summary>
    public Distribution? Read()
    {
        if (keys.Distribution is not { } kind)
        {
            CheckColumnEntry();
            return null;
        }

        if (keys.Min >= keys.Max)
        {
            throw keys.Error("max", $"{keys.Max} is not above 'min', {keys.Min}. Widen the range.");
        }

        _entry.AllowOnly(["parameter", .. ShapeKeys(kind), "distribution", "min", "max"]);
        Distribution untruncated = ReadUntruncated(kind);
        double min = keys.Min ?? double.NegativeInfinity;
        double max = keys.Max ?? double.PositiveInfinity;
        bool hasEnoughMass = untruncated.ProbabilityBetween(min, max) >= MinMass;
        if (!hasEnoughMass)
        {
            throw _entry.Error("the distribution has next to nothing between 'min' and 'max'. Widen them.");
        }

        return untruncated.TruncatedTo(min, max);
    }

    private void CheckColumnEntry()
    {
        if (keys.Column is null)
        {
            throw _entry.Error("'distribution' is missing. Add it, or name a 'column' of the members.");
        }

        _entry.AllowOnly(["parameter", "column", "factor"]);
    }

    /// <summary>The keys of a kind of distribution, beside the 'min' and 'max' that all may have.</summary>
    private static string[] ShapeKeys(DistributionKind kind) =>
        kind switch
        {
            DistributionKind.Normal => ["mean", "sd"],
            DistributionKind.Lognormal => ["median", "sd"],
            DistributionKind.Uniform => [],
            DistributionKind.Triangular => ["mode"],
            DistributionKind.Discrete => ["values", "weights"],
            _ => ["mean", "sd", "reference"],
        };

    private Distribution ReadUntruncated(DistributionKind kind) =>
        kind switch
        {
            DistributionKind.Normal => Distribution.Normal(RequireNumber("mean"), RequireNumber("sd")),
            DistributionKind.Lognormal => Distribution.LogNormal(RequireNumber("median"), RequireNumber("sd")),
            DistributionKind.Uniform => Distribution.Uniform(RequireNumber("min"), RequireNumber("max")),
            DistributionKind.Triangular => ReadTriangular(),
            DistributionKind.Discrete => ReadDiscrete(),
            _ => ReadRoeBaker(),
        };

    private Distribution ReadTriangular()
    {
        double min = RequireNumber("min");
        ConfigNode mode = Require("mode");
        double max = RequireNumber("max");
        return Distribution.Triangular(min, mode.NumberWithin(min, max), max);
    }

    private Distribution ReadDiscrete()
    {
        if (Require("values").Items.Count == 0)
        {
            throw keys.Error("values", "the list is empty. Give at least one value.");
        }

        double[] values = keys.Values!;
        double[] weights = keys.Weights ?? [.. Enumerable.Repeat(1.0, values.Length)];
        if (weights.Length != values.Length || !weights.All(weight => weight > 0))
        {
            throw keys.NodeOf("weights").Expected($"one weight above zero for each of the {values.Length} values");
        }

        return Distribution.Discrete(values, weights);
    }

    private Distribution ReadRoeBaker()
    {
        double meanFeedback = Require("mean").NumberWithin(double.NegativeInfinity, 1);
        return Distribution.RoeBaker(meanFeedback, RequireNumber("sd"), RequireNumber("reference"));
    }

    private double RequireNumber(string key) => Require(key).Number;

    private ConfigNode Require(string key)
    {
        string kind = keys.NodeOf("distribution").Text;
        return _entry.Require(key, $"A {kind} distribution needs it.");
    }
}
