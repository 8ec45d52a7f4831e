namespace CouplingEngine.Engine.Tests.Support;

/// <summary>Configs that several tests vary.</summary>
internal static class TestConfigs
{
    /// <summary>The changes that give the example of simple oracles the plain climate and four milestones.</summary>
    public static readonly string[] PlainOracle =
    [
        """modules.climate={"use":"test.plain_climate"}""",
        "study.coupling.years=[2035,2085,2135,2185]",
        """study.limits[0].max={"2185":2.5}""",
    ];

    /// <summary>The built-in climate with the equations of the plain one.</summary>
    public const string GenericTwin = """
        modules.climate={"use":"climate.one_box","step":10,"inertia":0.5,"feedback":1,"doubling_forcing":3,
          "reference_carbon":735,"initial_temperature":0,"other_forcing":0}
        """;
}
