using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.External;

/// <summary>A module that another program computes. Each instance has a process of its own, from its first step on.</summary>
internal sealed class ExternalModule(ExternalCommand command) : PlainModule, IDisposable
{
    private readonly Declaration[] _declarations = command.Description.Declare();
    private ProtocolClient? _conversation;

    protected internal override IEnumerable<Declaration> ExtraDeclarations => _declarations;

    protected internal override int? DefaultStep => command.Description.Step;

    public override void Advance(PlainStep step)
    {
        if (step.IsFirst)
        {
            Start(step);
        }

        var call = new Message
        {
            ["call"] = "advance",
            ["period"] = step.Period,
            ["previous"] = Inputs(step, Reach.Previous, step.Period - 1),
            ["current"] = Inputs(step, Reach.Current, step.Period),
            ["next"] = Inputs(step, Reach.Next, Math.Min(step.Period + 1, step.Clock.Periods - 1)),
        };
        bool isLast = step.IsLast;
        var (outputs, warnings) = Ask(
            call,
            reply => (Outputs(reply, isLast), Warnings(reply)),
            step.Progress,
            step.Cancellation
        );
        foreach (string warning in warnings)
        {
            step.Warn(warning);
        }

        foreach (var (output, value) in outputs)
        {
            if (value is Field field)
            {
                step.Write(output, field);
            }
            else
            {
                step[output] = (double)value;
            }
        }
    }

    public override byte[] Save() =>
        Ask(
            new() { ["call"] = "save" },
            reply =>
                reply.GetValueOrDefault("state") as byte[]
                ?? throw new FormatException("no binary 'state' when it was asked to save"),
            null,
            default
        );

    public override void Restore(PlainStep step, ReadOnlySpan<byte> state)
    {
        Start(step);
        Ask(
            new()
            {
                ["call"] = "restore",
                ["period"] = step.Period,
                ["state"] = state.ToArray(),
            },
            reply => reply,
            step.Progress,
            step.Cancellation
        );
    }

    public void Dispose()
    {
        _conversation?.Dispose();
        _conversation = null;
    }

    private static object ValueOf(PlainStep step, Input input, int period) =>
        input.Kind == QuantityKind.Field ? MessageCodec.Of(step.FieldAt(input, period)) : step.At(input, period);

    private static string[] Warnings(Message reply) =>
        reply.GetValueOrDefault("warnings") switch
        {
            null => [],
            object?[] list when list.All(item => item is string) => [.. list.Cast<string>()],
            _ => throw new FormatException("'warnings' that are not a list of strings"),
        };

    private T Ask<T>(
        Message call,
        Func<Message, T> read,
        Action<string, double>? progress,
        CancellationToken cancellation
    )
    {
        try
        {
            return (_conversation ??= new ProtocolClient(command)).Ask(call, read, progress, cancellation);
        }
        catch
        {
            // A worker may use this instance again, and then gets a new process.
            Dispose();
            throw;
        }
    }

    private void Start(PlainStep step)
    {
        Message parameters = [],
            paths = [];
        foreach (Declaration declaration in _declarations)
        {
            switch (declaration)
            {
                case Parameter parameter:
                    parameters[parameter.Name] = step[parameter];
                    break;
                case ParameterList list:
                    parameters[list.Name] = step[list].ToArray();
                    break;
                case Series series:
                    paths[series.Name] = step.Clock.YearsOfPeriods().Select(year => series[year]).ToArray();
                    break;
                case Input input when input.Reach.HasFlag(Reach.Whole):
                    object[] path = new object[step.Clock.Periods];
                    for (int period = 0; period < path.Length; period++)
                    {
                        path[period] = ValueOf(step, input, period);
                    }

                    paths[input.Name] = path;
                    break;
            }
        }

        var clock = new Message
        {
            ["start"] = step.Clock.Start,
            ["step"] = step.Clock.Step,
            ["periods"] = step.Clock.Periods,
        };
        Ask(
            new()
            {
                ["call"] = "start",
                ["clock"] = clock,
                ["parameters"] = parameters,
                ["paths"] = paths,
            },
            reply => reply,
            step.Progress,
            step.Cancellation
        );
    }

    private Message Inputs(PlainStep step, Reach reach, int period)
    {
        Message values = [];
        foreach (Input input in _declarations.OfType<Input>().Where(input => period >= 0 && input.Reach.HasFlag(reach)))
        {
            values[input.Name] = ValueOf(step, input, period);
        }

        return values;
    }

    private (Output, object)[] Outputs(Message reply, bool isLast)
    {
        Message given =
            reply.GetValueOrDefault("outputs") as Message
            ?? throw new FormatException("no map of 'outputs' when it was asked to advance");
        return
        [
            .. _declarations
                .OfType<Output>()
                .Where(output => isLast || output.Kind != QuantityKind.Scalar)
                .Select(output =>
                    (
                        output,
                        given.GetValueOrDefault(output.Name) switch
                        {
                            double number when output.Kind != QuantityKind.Field => (object)number,
                            Message field when output.Kind == QuantityKind.Field => MessageCodec.ToField(field),
                            _ => throw new FormatException(
                                $"no {(output.Kind == QuantityKind.Field ? "field" : "number")} for the output '{output.Name}'. Give every output in every period, and scalars in the last"
                            ),
                        }
                    )
                ),
        ];
    }
}
