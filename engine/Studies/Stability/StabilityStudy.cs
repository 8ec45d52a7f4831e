using CouplingEngine.Numerics.Fitting;

namespace CouplingEngine.Studies.Stability;

[Study(
    "stability",
    "Gives the eigenvalues of the model's step: whether a disturbance of its path dies out, and how fast."
)]
internal sealed class StabilityKeys : StudyKeys
{
    [Description("The year in which the step begins. By default, the middle of the run.")]
    public int? Year { get; init; }

    public override IStudy Prepare(Case studyCase) => new StabilityStudy(studyCase.Model, this);
}

internal sealed class StabilityStudy : IStudy
{
    /// <summary>A sum that never decays has an eigenvalue of 1, to within this.</summary>
    private const double Neutral = 1e-9;

    private readonly StateTransition _transition;
    private readonly int _year,
        _length;

    public StabilityStudy(Model model, StabilityKeys keys)
    {
        if (model.Components.FirstOrDefault(module => module.IsPlain) is { } plain)
        {
            throw keys.Error(
                "kind",
                $"{plain} keeps its state to itself, so its step has no derivatives. Calibrate a generic module to it, and check that."
            );
        }

        int[] years = StateTransition.PossibleYearsOf(model);
        _length = StateTransition.CommonStepOf(model);
        _year =
            years.Length == 0
                ? throw keys.Error(
                    "year",
                    $"the modules do not share three steps of {_length} years. Lengthen the run, or start them together."
                )
                : keys.Year ?? years[years.Length / 2];
        _transition = years.Contains(_year)
            ? new StateTransition(model, _year)
            : throw keys.Error(
                "year",
                $"no step of all modules begins in {_year}. Give a year from {years[0]} to {years[^1]}, in steps of {_length}."
            );
    }

    public Task<StudyResult> RunAsync(StudyContext context)
    {
        double[][] step = _transition.Jacobian(context.Monitor);
        if (Array.FindIndex(step, row => !double.IsFinite(row.Sum())) is >= 0 and int broken)
        {
            throw new RunException(
                $"{_transition.Names[broken]} has no finite derivative in {_year}. Choose another year."
            );
        }

        Mode[] modes = Mode.FindAll(step);
        var radius = new ResultRow("spectral_radius", "1", null, modes.FirstOrDefault()?.Eigenvalue.Magnitude ?? 0);
        var table = new Table(
            "eigenvalues",
            ["real", "imaginary", "modulus", "e_folding_years", "state"],
            [
                .. modes.Select(mode =>
                    (Cell[])
                        [
                            mode.Eigenvalue.Real,
                            mode.Eigenvalue.Imaginary,
                            mode.Eigenvalue.Magnitude,
                            mode.Eigenvalue.Magnitude < 1 - Neutral
                                ? -_length / Math.Log(mode.Eigenvalue.Magnitude)
                                : (double?)null,
                            _transition.Names[mode.DominantState],
                        ]
                ),
            ]
        );
        return Task.FromResult(
            new StudyResult(Outcome.Done, $"The step from {_year} to {_year + _length} {Verdict(radius.Value, modes)}.")
            {
                Rows =
                [
                    radius,
                    .. modes.Select(
                        (mode, rank) =>
                            new ResultRow($"eigenvalue_{rank + 1}_modulus", "1", null, mode.Eigenvalue.Magnitude)
                    ),
                ],
                Headline = [radius],
                Tables = [table],
                Charts = [Plane(modes), new Chart("Modes") { Table = table }],
            }
        );
    }

    private static Chart Plane(Mode[] modes)
    {
        double[] angles = [.. Enumerable.Range(0, 181).Select(step => step * Math.Tau / 180)];
        return new Chart("Eigenvalues")
        {
            Caption = "A disturbance dies out if all lie inside the circle.",
            X = new Axis("real part"),
            Y = new Axis("imaginary part"),
            Traces =
            [
                Trace.Points(
                    "",
                    modes.Select(mode => mode.Eigenvalue.Real),
                    modes.Select(mode => mode.Eigenvalue.Imaginary)
                ),
                Trace.Line("modulus 1", angles.Select(Math.Cos), angles.Select(Math.Sin)) with
                {
                    IsReference = true,
                },
            ],
        };
    }

    private string Verdict(double radius, Mode[] modes) =>
        modes.Length == 0 ? "carries no disturbance on"
        : radius < 1 - Neutral
            ? $"is stable: the slowest mode, in {_transition.Names[modes[0].DominantState]}, keeps {radius:G6} of a disturbance"
        : radius <= 1 + Neutral
            ? $"is neutral: a disturbance of {_transition.Names[modes[0].DominantState]} neither grows nor fades"
        : $"is unstable: a disturbance of {_transition.Names[modes[0].DominantState]} grows by a factor of {radius:G6}";
}
