using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace CouplingEngine.Engine.Tests.Manual;

/// <summary>The manual and the built-in modules agree with what <see cref="SharedQuantities"/> declares.</summary>
public class SharedQuantityTests
{
    private static readonly Declared[] Quantities = [.. typeof(SharedQuantities).GetFields().Select(Read)];

    [Fact]
    public void The_manual_lists_them_as_they_are_declared()
    {
        var table = new MarkdownTable("Name", "Kind", "Usual unit", "Meaning");
        foreach (Declared quantity in Quantities)
        {
            table.Add($"`{quantity.Name}`", quantity.Kind, $"`{quantity.Unit}`", quantity.Meaning);
        }

        ManualPage.Named("plugins.md").AssertCurrent("quantities", table.ToString());
    }

    [Theory]
    [InlineData("dice2016r", "optimal")]
    [InlineData("dice2023", "optimal")]
    [InlineData("dice-fair", "optimal")]
    [InlineData("scc-own-damage", "default")]
    [InlineData("warming-limit", "default")]
    public void The_examples_give_them_in_their_kind_and_in_a_unit_that_converts(string config, string caseName)
    {
        Model model = TestEngine.Example(config, caseName);
        ConfigNode location = TestEngine.Json("{}");
        var shared = model.Quantities.Join(
            Quantities,
            given => given.Name,
            declared => declared.Name,
            ValueTuple.Create
        );

        Assert.NotEmpty(shared);
        foreach (var (given, declared) in shared)
        {
            string priceYear = Regex.Match(given.Unit, @"USD(\d+)").Groups[1].Value;
            string usualUnit = declared.Unit.Replace("{price_year}", priceYear);
            Assert.True(model.Conversions.Factor(given.Unit, usualUnit, location, given.Name) > 0);
            Assert.Equal(declared.Kind, $"{given.Kind}", ignoreCase: true);
        }
    }

    /// <summary>Reads a constant's documentation, whose value reads like "A flow, in <c>GtC/yr</c>."</summary>
    private static Declared Read(FieldInfo constant)
    {
        string file = Path.Combine(Repository.Built("Contracts"), "CouplingEngine.Contracts.xml");
        string id = $"F:{typeof(SharedQuantities).FullName}.{constant.Name}";
        XElement member = XDocument
            .Load(file)
            .Descendants("member")
            .Single(member => member.Attribute("name")!.Value == id);

        var summary = member
            .Element("summary")!
            .Nodes()
            .Select(node => node is XElement code ? $"`{code.Value}`" : $"{node}");
        XElement value = member.Element("value")!;
        return new Declared(
            Name: (string)constant.GetRawConstantValue()!,
            Kind: value.Value.Split(' ', ',')[1],
            Unit: value.Element("c")!.Value,
            Meaning: Regex.Replace(string.Concat(summary), @"\s+", " ").Trim()
        );
    }

    private sealed record Declared(string Name, string Kind, string Unit, string Meaning);
}
