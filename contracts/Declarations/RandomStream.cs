using System.Diagnostics.CodeAnalysis;

namespace CouplingEngine.Contracts;

/// <summary>
/// A source of random numbers, read with <see cref="Step{T}.Normal"/>, <see cref="Step{T}.Uniform"/> or
/// <see cref="PlainStep.Random"/>. A period's numbers follow from the config's seed, the draw, the module's name in the
/// config, the stream's name and the year alone. So they are the same whenever the period is computed again.
/// </summary>
/// <param name="name">Tells the module's streams apart, in <c>snake_case</c>. Another name gives other numbers.</param>
/// <param name="description">What the numbers stand for.</param>
[SuppressMessage("Naming", "CA1711", Justification = "A stream of random numbers is the usual term in simulation.")]
public sealed class RandomStream(string name, string description) : Variable(name, "1", description)
{
    // The positions of a period's two numbers among its slots.
    internal const int UniformOffset = 0;
    internal const int NormalOffset = 1;

    internal override int Width => 2;

    /// <summary>Refuses a stream that the engine has given no slots.</summary>
    internal void ThrowIfUndeclared()
    {
        if (Stride == 0)
        {
            throw new InvalidOperationException(
                $"The random stream '{Name}' has no numbers. Hold it in an instance field, and leave it InUse."
            );
        }
    }
}
