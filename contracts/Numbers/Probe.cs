namespace CouplingEngine.Contracts;

/// <summary>A number without a value. Running a phase on it shows which ports the phase reads and writes.</summary>
internal readonly struct Probe : IReal<Probe>
{
    /// <summary>Where the accesses of the phase that this thread is tracing go.</summary>
    [ThreadStatic]
    internal static IAccessLog? Log;

    public static implicit operator Probe(double value) => default;

    public static Probe operator +(Probe left, Probe right) => default;

    public static Probe operator -(Probe left, Probe right) => default;

    public static Probe operator *(Probe left, Probe right) => default;

    public static Probe operator /(Probe left, Probe right) => default;

    public static Probe operator -(Probe value) => default;

    public static Probe MultiplyAdd(Probe left, Probe right, Probe addend) => default;

    public static Probe Exp(Probe x) => default;

    public static Probe ExpM1(Probe x) => default;

    static Probe IReal<Probe>.Log(Probe x) => default;

    public static Probe Pow(Probe x, Probe y) => default;

    public static Probe Sqrt(Probe x) => default;

    public static Probe Abs(Probe x) => default;

    public static Probe Min(Probe x, Probe y) => default;

    public static Probe Max(Probe x, Probe y) => default;

    public static Probe Select(Probe test, Probe ifPositive, Probe otherwise) => default;

    public static double Magnitude(Probe x) => 0;
}

/// <summary>Records every read and write that a phase makes while it runs on <see cref="Probe"/>.</summary>
internal interface IAccessLog
{
    void Read(Variable variable, int period);

    void Write(Variable variable, int period);
}
