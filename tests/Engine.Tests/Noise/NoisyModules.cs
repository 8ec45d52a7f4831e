namespace CouplingEngine.Engine.Tests.Noise;

[Module("test.noise", "Shows the numbers of two streams, and a random walk with a drift.")]
internal sealed class GenericNoise : GenericModule
{
    private readonly Parameter _sd = new("sd", "1", "The standard deviation of a step.") { Default = 1 };
    private readonly Parameter _drift = new("drift", "1", "The mean of a step.") { Default = 0 };
    private readonly Series _push = new("push", "1", "A further part of a step.") { Default = 0 };
    private readonly RandomStream _noise = new("noise", "The steps of the walk.");
    private readonly RandomStream _other = new("other", "A second stream.");
    private readonly Output _normal = new("normal", "1", QuantityKind.Stock, "The normal number.");
    private readonly Output _uniform = new("uniform", "1", QuantityKind.Stock, "The uniform number.");
    private readonly Output _otherNormal = new("other_normal", "1", QuantityKind.Stock, "That of the second stream.");
    private readonly Output _walk = new("walk", "1", QuantityKind.Stock, "The sum of the steps.");

    [Phase]
    public void Walk<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        step[_normal] = step.Normal(_noise);
        step[_uniform] = step.Uniform(_noise);
        step[_otherNormal] = step.Normal(_other);

        T before = step.IsFirst ? 0 : step.Previous(_walk);
        step[_walk] = before + step[_drift] + step[_push] + step[_sd] * step.Normal(_noise);
    }
}

[Module("test.plain_noise", "Shows all that a plain module can take from a stream.")]
internal sealed class PlainNoise : PlainModule
{
    private readonly Parameter _sd = new("sd", "1", "The standard deviation of a step.") { Default = 1 };
    private readonly RandomStream _noise = new("noise", "The steps of the walk.");
    private readonly Output _normal = new("normal", "1", QuantityKind.Stock, "The normal number.");
    private readonly Output _uniform = new("uniform", "1", QuantityKind.Stock, "The uniform number.");
    private readonly Output _seed = new("seed", "1", QuantityKind.Stock, "The seed.");
    private readonly Output _first = new("first", "1", QuantityKind.Stock, "The generator's first number.");
    private readonly Output _second = new("second", "1", QuantityKind.Stock, "Its second.");
    private readonly Output _die = new("die", "1", QuantityKind.Stock, "A throw of a die.");
    private readonly Output _walk = new("walk", "1", QuantityKind.Stock, "The sum of the steps.");

    public override void Advance(PlainStep step)
    {
        step[_normal] = step.Normal(_noise);
        step[_uniform] = step.Uniform(_noise);
        step[_seed] = step.Seed(_noise);
        step[_first] = step.Random(_noise).NextDouble();
        step[_second] = step.Random(_noise).NextDouble();
        step[_die] = step.Random(_noise).Next(1, 7);

        double before = step.IsFirst ? 0 : step.Previous(_walk);
        step[_walk] = before + step[_sd] * step.Normal(_noise);
    }
}

[Module("test.noisy_damage", "A quadratic loss, and noise that does not depend on warming.")]
internal sealed class NoisyDamage : GenericModule
{
    private readonly Parameter _range = new("range", "1", "The largest loss from noise.") { Default = 0.01 };
    private readonly RandomStream _weather = new("weather", "Good and bad years.");
    private readonly Input _temperature = new("temperature", "K", QuantityKind.Stock, "Surface warming.");
    private readonly Output _loss = new("loss_share", "1", QuantityKind.Stock, "The share of output that is lost.");

    [Phase]
    public void Lose<T>(Step<T> step)
        where T : struct, IReal<T> =>
        step[_loss] = 0.002 * step[_temperature] * step[_temperature] + step[_range] * step.Uniform(_weather);
}

[Module("test.plain_noisy_damage", "The same as a plain module, with the noise from its generator.")]
internal sealed class PlainNoisyDamage : PlainModule
{
    private readonly Parameter _range = new("range", "1", "The largest loss from noise.") { Default = 0.01 };
    private readonly RandomStream _weather = new("weather", "Good and bad years.");
    private readonly Input _temperature = new("temperature", "K", QuantityKind.Stock, "Surface warming.");
    private readonly Output _loss = new("loss_share", "1", QuantityKind.Stock, "The share of output that is lost.");

    public override void Advance(PlainStep step) =>
        step[_loss] =
            0.002 * step[_temperature] * step[_temperature] + step[_range] * step.Random(_weather).NextDouble();
}
