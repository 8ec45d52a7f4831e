namespace CouplingEngine.Contracts;

/// <summary>
/// A holder of declarations and phases. A module is one, and takes in those of every part that it holds in an
/// instance field, so that a large module can be split by subject and modules can share equations.
/// </summary>
public abstract class Part;
