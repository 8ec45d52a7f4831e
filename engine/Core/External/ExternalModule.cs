namespace CouplingEngine.Core.External;

/// <summary>
/// A module that another program computes. Each instance has a process of its own, from its first period on.
/// On a worker, the process then serves the next instance.
/// </summary>
internal sealed class ExternalModule(ExternalCommand command) : PlainModule, IDisposable
{
    private readonly Declaration[] _declarations = command.GetDescription().CreateDeclarations();
    private readonly ProcessPool? _pool = ProcessPool.Current;
    private ProtocolClient? _client;

    protected internal override IEnumerable<Declaration> ExtraDeclarations => _declarations;

    protected internal override int? DefaultStep => command.GetDescription().Step;

    public override void Advance(PlainStep step)
    {
        if (step.IsFirst)
        {
            Start(step);
        }

        int nextPeriod = Math.Min(step.Period + 1, step.Clock.Periods - 1);
        var request = new Message
        {
            ["call"] = "advance",
            ["period"] = step.Period,
            ["previous"] = InputValues(step, Reach.Previous, step.Period - 1),
            ["current"] = InputValues(step, Reach.Current, step.Period),
            ["next"] = InputValues(step, Reach.Next, nextPeriod),
        };
        AddSeeds(request, step);

        bool isLast = step.IsLast;
        AdvanceReply result = Call(request, reply => ParseAdvance(reply, isLast), step.Progress, step.Cancellation);

        foreach (string warning in result.Warnings)
        {
            step.Warn(warning);
        }

        foreach (OutputValue value in result.Outputs)
        {
            if (value.Field is null)
            {
                step[value.Output] = value.Number;
            }
            else
            {
                step.Write(value.Output, value.Field);
            }
        }
    }

    public override byte[] Save()
    {
        var request = new Message { ["call"] = "save" };
        return Call(request, ParseState, progress: null, CancellationToken.None);
    }

    public override void Restore(PlainStep step, ReadOnlySpan<byte> state)
    {
        Start(step);
        var request = new Message
        {
            ["call"] = "restore",
            ["period"] = step.Period,
            ["state"] = state.ToArray(),
        };
        AddSeeds(request, step);
        CallIgnoringReply(request, step);
    }

    public void Dispose()
    {
        if (_pool is not null && _client is not null)
        {
            _pool.Return(command, _client);
            _client = null;
        }

        EndProcess();
    }

    private void EndProcess()
    {
        _client?.Dispose();
        _client = null;
    }

    /// <summary>Sends the clock, and every value that is known before the first period.</summary>
    private void Start(PlainStep step)
    {
        Message parameters = [];
        Message paths = [];
        foreach (Declaration declaration in _declarations)
        {
            switch (declaration)
            {
                case ParameterBase parameter:
                    parameters[parameter.Name] = ValueOf(step, parameter);
                    break;
                case Series series:
                    paths[series.Name] = WholePath(step, series);
                    break;
                case Input input when input.Reach.HasFlag(Reach.Whole):
                    paths[input.Name] = WholePath(step, input);
                    break;
            }
        }

        var clock = new Message
        {
            ["start"] = step.Clock.Start,
            ["step"] = step.Clock.Step,
            ["periods"] = step.Clock.Periods,
        };
        var request = new Message
        {
            ["call"] = "start",
            ["clock"] = clock,
            ["parameters"] = parameters,
            ["paths"] = paths,
        };
        AddLabels(request);
        CallIgnoringReply(request, step);
    }

    /// <summary>Adds the labels of each dimension. A module without dimensions gets no such key.</summary>
    private void AddLabels(Message request)
    {
        Message labels = [];
        foreach (Indexed family in _declarations.Select(declaration => declaration.Family).OfType<Indexed>())
        {
            labels[family.Dimension.Name] = family.Labels.ToArray();
        }

        if (labels.Count > 0)
        {
            request["labels"] = labels;
        }
    }

    /// <summary>Adds this period's seed of each random stream. A module without streams gets no such key.</summary>
    private void AddSeeds(Message request, PlainStep step)
    {
        Message seeds = [];
        foreach (RandomStream stream in _declarations.OfType<RandomStream>())
        {
            seeds[stream.Name] = step.Seed(stream);
        }

        if (seeds.Count > 0)
        {
            request["seeds"] = seeds;
        }
    }

    private void CallIgnoringReply(Message request, PlainStep step) =>
        Call(request, reply => reply, step.Progress, step.Cancellation);

    private T Call<T>(
        Message request,
        Func<Message, T> parseReply,
        Action<string, double>? progress,
        CancellationToken cancellation
    )
    {
        try
        {
            _client ??= _pool?.Take(command) ?? new ProtocolClient(command);
            return _client.Call(request, parseReply, progress, cancellation);
        }
        catch
        {
            // A worker may use this instance again, and then gets a new process.
            EndProcess();
            throw;
        }
    }

    /// <summary>The values in one period of the inputs that have a given reach. None before the first period.</summary>
    private Message InputValues(PlainStep step, Reach reach, int period)
    {
        Message values = [];
        if (period < 0)
        {
            return values;
        }

        foreach (Input input in _declarations.OfType<Input>())
        {
            if (input.Reach.HasFlag(reach))
            {
                values[input.Name] = ValueOf(step, input, period);
            }
        }

        return values;
    }

    private static object[] WholePath(PlainStep step, Declaration seriesOrInput)
    {
        object[] path = new object[step.Clock.Periods];
        for (int period = 0; period < path.Length; period++)
        {
            path[period] = ValueOf(step, seriesOrInput, period);
        }

        return path;
    }

    /// <summary>A declaration's value, or for an indexed one a list with the value of each label.</summary>
    private static object ValueOf(PlainStep step, Declaration declaration, int period = 0)
    {
        if (declaration.Family is not { } family)
        {
            return SingleValue(step, declaration, period);
        }

        object[] values = new object[family.Count];
        for (int label = 0; label < values.Length; label++)
        {
            values[label] = SingleValue(step, family.Elements[label], period);
        }

        return values;
    }

    private static object SingleValue(PlainStep step, Declaration declaration, int period) =>
        declaration switch
        {
            Parameter parameter => step[parameter],
            ParameterList list => step[list].ToArray(),
            Series series => series[step.Clock.Year(period)],
            Input { Kind: QuantityKind.Field } input => MessageCodec.FromField(step.FieldAt(input, period)),
            _ => step.At((Input)declaration, period),
        };

    private AdvanceReply ParseAdvance(Message reply, bool isLastPeriod)
    {
        if (reply.GetValueOrDefault("outputs") is not Message valuesByName)
        {
            throw new FormatException("no map of 'outputs' when it was asked to advance");
        }

        List<OutputValue> outputs = [];
        foreach (Output output in _declarations.OfType<Output>())
        {
            if (isLastPeriod || output.Kind != QuantityKind.Scalar)
            {
                outputs.AddRange(ParseElements(output, valuesByName.GetValueOrDefault(output.Name)));
            }
        }

        return new AdvanceReply(outputs, ParseWarnings(reply));
    }

    private static IEnumerable<OutputValue> ParseElements(Output output, object? value)
    {
        if (output.Family is not { } family)
        {
            return [ParseOutput(output, value)];
        }

        if (value is not object?[] values || values.Length != family.Count)
        {
            string found = value is object?[] list ? $"{list.Length} values" : "no list";
            throw new FormatException(
                $"{found} for the output '{output.Name}'. "
                    + $"Give a list of {family.Count}, with one value for each {family.Dimension.Name}"
            );
        }

        return family.Elements.Cast<Output>().Zip(values, ParseOutput);
    }

    private static OutputValue ParseOutput(Output output, object? value)
    {
        bool isField = output.Kind == QuantityKind.Field;
        if (!isField && value is double number)
        {
            return new OutputValue(output, number, Field: null);
        }

        if (isField && value is Message field)
        {
            return new OutputValue(output, double.NaN, MessageCodec.ToField(field));
        }

        string expected = isField ? "field" : "number";
        throw new FormatException(
            $"no {expected} for the output '{output.Name}'. Give every output in every period, and scalars in the last"
        );
    }

    private static string[] ParseWarnings(Message reply) =>
        reply.GetValueOrDefault("warnings") switch
        {
            null => [],
            object?[] list when list.All(item => item is string) => [.. list.Cast<string>()],
            _ => throw new FormatException("'warnings' that are not a list of strings"),
        };

    private static byte[] ParseState(Message reply)
    {
        if (reply.GetValueOrDefault("state") is not byte[] state)
        {
            throw new FormatException("no binary 'state' when it was asked to save");
        }

        return state;
    }

    private sealed record AdvanceReply(List<OutputValue> Outputs, string[] Warnings);

    /// <summary>The value of one output: a field if it has one, and otherwise the number.</summary>
    private sealed record OutputValue(Output Output, double Number, Field? Field);
}
