using CouplingEngine.Reports;

namespace CouplingEngine.Engine.Tests.Reports;

/// <summary>Emissions are population times intensity, less what is abated.</summary>
internal abstract class Places(Dimension dimension) : GenericModule
{
    private readonly Indexed<Series> _population = new(dimension, new("population", "million", "People.") { Default = 1 });
    private readonly Indexed<Parameter> _intensity = new(
        dimension,
        new("intensity", "GtC/yr/million", "Emissions per head.") { Default = 1 }
    );
    private readonly Indexed<Input> _visitors = new(
        dimension,
        new("visitors", "million", QuantityKind.Stock, "More people.") { Default = 0 }
    );
    private readonly Parameter _impatience = new("time_preference", "1", "Lowers the harvest.") { Default = 0 };
    private readonly Indexed<Control> _abatement = new(dimension, new("control_rate", "1", "The share abated."));
    private readonly Indexed<Output> _emissions = new(
        dimension,
        new("emissions_total", "GtC/yr", QuantityKind.Flow, "What is emitted.")
    )
    {
        AddsUp = true,
    };
    private readonly Indexed<Output> _harvest = new(
        dimension,
        new("harvest", "1", QuantityKind.Scalar, "The emissions of the last period, less the time preference.")
    )
    {
        AddsUp = true,
    };

    /// <summary>Runs a config for 2000 and 2100, and writes its files into the subfolder <c>out</c>.</summary>
    /// <param name="members">Further members of the config, written with single quotes.</param>
    public static async Task<RunRecord> RunAsync(TemporaryFolder scratch, string members)
    {
        RunRecord run = await Experiment.Load(WriteConfig(scratch, members), catalog: TestEngine.Catalog).RunAsync();
        new RunFolder(scratch.PathOf("out")).Write(run);
        return run;
    }

    public static string WriteConfig(TemporaryFolder scratch, string members)
    {
        string config = $"{{ 'version': 1, 'time': {{ 'start': 2000, 'end': 2100, 'step': 100 }}, {members} }}";
        return scratch.Write("places.json", config.Replace('\'', '"'));
    }

    [Phase]
    public void Emit<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        for (int place = 0; place < _emissions.Count; place++)
        {
            T abated = step.Choose(_abatement[place], min: 0, max: 1, guess: 0);
            T people = step[_population[place]] + step[_visitors[place]];
            T emissions = people * step[_intensity[place]] * (1 - abated);
            step[_emissions[place]] = emissions;
            if (step.IsLast)
            {
                step[_harvest[place]] = emissions - step[_impatience];
            }
        }
    }
}

[Module("test.places.region", "Emits in each region.")]
internal sealed class RegionPlaces() : Places(Dimension.Region);

[Module("test.places.country", "Emits in each country.")]
internal sealed class CountryPlaces() : Places(Dimension.Country);

[Module("test.places.sector", "Emits in each sector.")]
internal sealed class SectorPlaces() : Places(new Dimension("sector"));
