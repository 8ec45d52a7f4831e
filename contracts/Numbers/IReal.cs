namespace CouplingEngine.Contracts;

/// <summary>
/// The number that a module computes with. The engine chooses it: an ordinary double, a number that records its
/// derivatives, or several ensemble members at once. Only the engine implements this interface.
/// </summary>
/// <remarks>There are no comparisons, since members may disagree about them: use <see cref="Select"/>.</remarks>
/// <typeparam name="T">The implementing type.</typeparam>
public interface IReal<T>
    where T : struct, IReal<T>
{
    /// <summary>A constant.</summary>
    static abstract implicit operator T(double value);

    /// <summary>The sum.</summary>
    static abstract T operator +(T left, T right);

    /// <summary>The difference.</summary>
    static abstract T operator -(T left, T right);

    /// <summary>The product.</summary>
    static abstract T operator *(T left, T right);

    /// <summary>The quotient.</summary>
    static abstract T operator /(T left, T right);

    /// <summary>The negative.</summary>
    static abstract T operator -(T value);

    /// <summary>
    /// <paramref name="left"/> × <paramref name="right"/> + <paramref name="addend"/>, in one instruction where there
    /// is one.
    /// </summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>e to the power <paramref name="x"/>.</summary>
    static abstract T Exp(T x);

    /// <summary>exp(x) − 1, accurate also where <paramref name="x"/> is tiny.</summary>
    static abstract T ExpM1(T x);

    /// <summary>The natural logarithm.</summary>
    static abstract T Log(T x);

    /// <summary>
    /// <paramref name="x"/> to the power <paramref name="y"/>. A negative base needs a whole exponent.
    /// </summary>
    static abstract T Pow(T x, T y);

    /// <summary>The square root.</summary>
    static abstract T Sqrt(T x);

    /// <summary>The absolute value.</summary>
    static abstract T Abs(T x);

    /// <summary>The smaller; NaN if either is.</summary>
    static abstract T Min(T x, T y);

    /// <summary>The larger; NaN if either is.</summary>
    static abstract T Max(T x, T y);

    /// <summary>
    /// <paramref name="ifPositive"/> where <paramref name="test"/> is above zero, else <paramref name="otherwise"/>.
    /// </summary>
    static abstract T Select(T test, T ifPositive, T otherwise);

    /// <summary>
    /// The largest absolute value among the members, for ending an iteration. It carries no derivative, and
    /// must not decide which ports a phase reads or writes.
    /// </summary>
    static abstract double Magnitude(T x);
}
