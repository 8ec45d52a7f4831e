namespace CouplingEngine.Core.Running;

/// <summary>Makes the runs of finite differences elsewhere, so that they can go in parallel.</summary>
internal interface IDifferenceRunner
{
    /// <summary>For each shift, the plan's targets when that one is added to the independent variables.</summary>
    /// <remarks>The targets of a run that fails for its numbers are NaN.</remarks>
    double[][] Run(Plan plan, double[] independents, Shift[] shifts);
}

/// <summary>An amount to add to one independent variable.</summary>
internal readonly record struct Shift(int Independent, double Amount);
