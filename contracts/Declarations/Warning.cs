namespace CouplingEngine.Contracts;

/// <summary>
/// A condition under which a module's results may be wrong. A phase tests it with <see cref="Step{T}.Warn"/>.
/// The run goes on, and its results carry one warning with the module's name and the years.
/// </summary>
/// <param name="name">Tells the module's warnings apart, in <c>snake_case</c>.</param>
/// <param name="message">What may be wrong, which key or quantity is at fault, and the remedy.</param>
public sealed class Warning(string name, string message) : Variable(name, "1", message);
