using CouplingEngine.Core.Results;
using CouplingEngine.Reports;
using CouplingEngine.Studies;

var experiment = Experiment.Load("dice2016r.json", cases: ["optimal"], set: ["modules.climate.sensitivity=4"]);
RunRecord run = await experiment.RunAsync();
Console.WriteLine(run.Cases[0].Result.Rows.First(row => row is { Variable: "scc", Year: 2025 }).Value);
new RunFolder("out").Write(run);
