using CouplingEngine.GoldsteinData;
using CouplingEngine.Plugins.Goldstein.States;

const string Usage = """
    Makes the data that the plugins and the report embed. Run the commands from the repository's root, in this order:

      geography DATASETS plugins/Goldstein/Data   relief and winds, from the folder of Debian's ferret-datasets
      states plugins/Goldstein/Data               the climates of 1795 and 1995, with the default parameters
      patterns plugins/Impacts/Data               warming and rainfall per degree of mean warming
      land DATASETS engine/Reports/Page           the coastlines of the report's maps
    """;

try
{
    switch (args)
    {
        case ["geography", string datasets, string folder]:
            File.WriteAllText(Path.Combine(folder, "geography.csv"), GeographyImporter.Table(datasets));
            return 0;
        case ["states", string folder]:
            WriteStates(Directory.CreateDirectory(folder).FullName);
            return 0;
        case ["patterns", string folder]:
            File.WriteAllText(Path.Combine(folder, "patterns.csv"), PatternFit.Table());
            return 0;
        case ["land", string datasets, string folder]:
            File.WriteAllText(Path.Combine(folder, "land.txt"), LandTable.Text(datasets));
            return 0;
        default:
            Console.Error.WriteLine(Usage);
            return 2;
    }
}
catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

static void WriteStates(string folder)
{
    ClimateParameters parameters = ClimateParameters.Default;
    var simulation = new Simulation(parameters);
    simulation.Load(ClimateState.Cold(Geography.Present));
    int from = ObservedCo2.PreIndustrial - parameters.SpinUpYears;
    foreach (int year in new[] { ObservedCo2.PreIndustrial, ObservedCo2.PolicyStart })
    {
        Console.Error.WriteLine($"Running {year - from} years, to {year}.");
        simulation.RunHistory(from, year, _ => { }, CancellationToken.None);
        StateFile.Write(
            Path.Combine(folder, StateFile.ShippedName(year)),
            StateFile.Key(parameters, year),
            simulation.State
        );
        from = year;
    }
}
