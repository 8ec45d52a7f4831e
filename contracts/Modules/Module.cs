namespace CouplingEngine.Contracts;

/// <summary>
/// One piece of science: an economy, a carbon cycle, a climate, an impact. It knows no other module.
/// Derive from <see cref="GenericModule"/> or <see cref="PlainModule"/>, and add a <see cref="ModuleAttribute"/>.
/// </summary>
/// <remarks>
/// A module reports failure by throwing. The engine then stops the run and names the module and the year.
/// </remarks>
public abstract class Module : Part
{
    private protected Module() { }

    /// <summary>
    /// Declarations that are not held in a field of their own, for a module that learns of them as it is created.
    /// </summary>
    protected internal virtual IEnumerable<Declaration> ExtraDeclarations => [];

    /// <summary>
    /// The years per period where neither config nor preset states <c>step</c>. Null follows the model.
    /// </summary>
    protected internal virtual int? DefaultStep => null;

    /// <summary>
    /// Creates the parts whose ports follow from settings, such as an input for each name in a list. Called once,
    /// before <see cref="Configure"/>. These parts may hold ports, states and phases, but nothing that a config sets.
    /// </summary>
    /// <exception cref="SettingException">The settings do not fit together.</exception>
    protected internal virtual IEnumerable<Part> CreateParts() => [];

    /// <summary>
    /// Called once, when settings and series have their values: check them, size state lists, prepare tables.
    /// </summary>
    /// <exception cref="SettingException">The settings do not fit together.</exception>
    protected internal virtual void Configure(Clock clock) { }
}

/// <summary>
/// A module whose equations are generic in their number type, which gives it exact gradients and vector lanes.
/// Its equations are in methods marked <see cref="PhaseAttribute"/>. One instance serves many threads, so all that
/// changes during a run belongs in outputs and states, never in fields.
/// </summary>
public abstract class GenericModule : Module;

/// <summary>
/// A large or foreign model: it computes with doubles and gridded fields and keeps its own state. It has no
/// gradients. An instance serves one run at a time, and is disposed if it is <see cref="IDisposable"/>.
/// </summary>
public abstract class PlainModule : Module
{
    /// <summary>
    /// Computes one period and writes every output; scalars only in the last period. Periods come in order, and
    /// the first must start afresh, because an instance is used again.
    /// </summary>
    public abstract void Advance(PlainStep step);

    /// <summary>All state that later periods need, for <see cref="Restore"/> on this or another instance.</summary>
    public virtual byte[] Save() => [];

    /// <summary>
    /// Continues from a state that <see cref="Save"/> gave after the period of <paramref name="step"/>.
    /// </summary>
    public virtual void Restore(PlainStep step, ReadOnlySpan<byte> state) { }
}
