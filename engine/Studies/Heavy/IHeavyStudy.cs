namespace CouplingEngine.Studies.Heavy;

/// <summary>A study that may have heavy modules, which workers then run for it.</summary>
internal interface IHeavyStudy
{
    /// <summary>Null where every module between the controls and the objective has gradients.</summary>
    HeavyModules? Heavy { get; }

    /// <summary>Does as much of its work as similar studies can start from, and leaves that in the context.</summary>
    Task PrepareStartAsync(StudyContext context);
}
