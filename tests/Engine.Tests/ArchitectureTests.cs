using System.Reflection;

namespace CouplingEngine.Engine.Tests;

public class ArchitectureTests
{
    private const string Prefix = "CouplingEngine.";

    [Theory]
    [InlineData("Numerics")]
    [InlineData("Core", "Contracts")]
    [InlineData("Bus", "Contracts", "Core")]
    [InlineData("Reports", "Contracts", "Core")]
    [InlineData("Testing", "Contracts", "Core")]
    [InlineData("Studies", "Contracts", "Core", "Bus", "Numerics")]
    public void Engine_projects_depend_downward_only(string project, params string[] allowed) =>
        Assert.Empty(OurReferences(Assembly.Load(Prefix + project)).Except(allowed));

    [Fact]
    public void The_command_references_no_plugin() =>
        Assert.DoesNotContain(OurReferences(Assembly.Load("couple")), name =>
            name.StartsWith("Plugins", StringComparison.Ordinal)
        );

    [Fact]
    public void The_contracts_need_only_the_runtime() =>
        Assert.All(typeof(Unit).Assembly.GetReferencedAssemblies(), reference =>
            Assert.StartsWith("System.", reference.Name)
        );

    [Fact]
    public void Plugins_reference_only_the_contracts_and_load_apart()
    {
        Assembly[] plugins =
        [
            .. TestEngine.BuiltIn.Modules.Select(module => module.Create().GetType().Assembly).Distinct(),
        ];
        Assert.All(plugins, plugin => Assert.Equal(["Contracts"], OurReferences(plugin)));
        Assert.Equal(
            plugins.Length + 1,
            plugins
                .Append(typeof(Unit).Assembly)
                .Select(System.Runtime.Loader.AssemblyLoadContext.GetLoadContext)
                .Distinct()
                .Count()
        );
    }

    [Fact]
    public void The_engine_names_no_module() =>
        Assert.Empty(
            from file in Directory.EnumerateFiles(Repository.PathOf("engine"), "*.cs", SearchOption.AllDirectories)
            let source = File.ReadAllText(file)
            from module in TestEngine.BuiltIn.Modules
            where source.Contains(module.Name)
            select $"{file}: {module.Name}"
        );

    private static IEnumerable<string> OurReferences(Assembly assembly) =>
        assembly
            .GetReferencedAssemblies()
            .Select(reference => reference.Name!)
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..]);
}
