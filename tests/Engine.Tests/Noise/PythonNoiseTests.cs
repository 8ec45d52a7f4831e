using CouplingEngine.Engine.Tests.Shipping;
using CouplingEngine.Testing;

namespace CouplingEngine.Engine.Tests.Noise;

public sealed class PythonNoiseTests : IDisposable
{
    private readonly TemporaryFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task A_script_gets_the_seeds_that_a_plain_module_would_and_one_generator_a_period()
    {
        string plugin = Python.Plugin(_scratch, Script(declaration: "stochastic = True"));

        StudyResult script = await Python.RunAsync(plugin, Config("py.model"));
        StudyResult plain = await Python.RunAsync(plugin, Config("test.plain_noise"));

        Assert.Equal(plain.Series("seed"), script.Series("seed"));
        Assert.All(script.Series("mismatch"), mismatch => Assert.Equal(0, mismatch));
    }

    [SkippableFact]
    public async Task Random_numbers_that_are_not_declared_fail_with_the_remedy()
    {
        StudyResult result = await Python.RunAsync(
            Python.Plugin(_scratch, Script(declaration: "")),
            Config("py.model")
        );

        Assert.Equal(Outcome.Failed, result.Outcome);
        Assert.Contains("need 'stochastic = True'", result.Summary);
    }

    [SkippableFact]
    public async Task A_model_with_the_basic_model_interface_repeats_if_it_is_reseeded()
    {
        await Python.RequireAsync();
        _scratch.Write(
            "py/slab.py",
            File.ReadAllText(Repository.PathOf("tests", "Engine.Tests", "Shipping", "slab.py"))
        );
        string plugin = Python.Plugin(
            _scratch,
            """
            import random
            from couple import serve
            from couple_bmi import BmiModule
            from slab import FORCING, WARMING, Slab
            class NoisySlab(Slab):
                def update(self):
                    super().update()
                    self.values[WARMING] = [cell + random.gauss(0, 0.1) for cell in self.values[WARMING]]
            serve(BmiModule(NoisySlab, inputs={"forcing": FORCING}, outputs={"temperature": WARMING},
                            reseed=lambda model, seed: random.seed(seed)))
            """
        );

        Conformance.Verify(plugin);
    }

    private static string Script(string declaration) =>
        $$"""
            from random import Random
            from couple import Module, Output, serve
            class Model(Module):
                {{declaration}}
                outputs = [Output(name, "1", "stock", "A number.") for name in ("seed", "mismatch")]
                def advance(self, step):
                    twin = Random(step.seed)
                    mismatch = sum(abs(step.random.random() - twin.random()) for _ in range(3))
                    return {"seed": step.seed, "mismatch": mismatch}
            serve(Model())
            """;

    private string Config(string module) =>
        _scratch.Write(
            "test.json",
            $$"""
            {
              "version": 1,
              "seed": 3,
              "time": { "start": 2000, "end": 2004, "step": 1 },
              "modules": { "f": { "use": "{{module}}" } }
            }
            """
        );
}
