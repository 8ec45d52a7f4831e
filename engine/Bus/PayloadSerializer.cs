using CouplingEngine.Contracts;
using CouplingEngine.Core;
using MessagePack;
using MessagePack.Formatters;
using MessagePack.Resolvers;

namespace CouplingEngine.Bus;

/// <summary>Payloads as MessagePack. A public record becomes a map by property name, so that fields can be added later.</summary>
internal static class PayloadSerializer
{
    internal static readonly MessagePackSerializerOptions Options = MessagePackSerializerOptions
        .Standard.WithResolver(
            CompositeResolver.Create([new FieldFormatter()], [ContractlessStandardResolver.Instance])
        )
        .WithSecurity(MessagePackSecurity.UntrustedData);

    public static byte[] Pack<T>(T payload) => MessagePackSerializer.Serialize(payload, Options);

    public static T Unpack<T>(byte[] payload)
    {
        try
        {
            return MessagePackSerializer.Deserialize<T>(payload, Options)
                ?? throw new MessagePackSerializationException("It is nil.");
        }
        catch (MessagePackSerializationException error)
        {
            throw new RunException(
                $"A message is malformed: it holds no {typeof(T).Name}. {error.GetBaseException().Message}",
                error
            );
        }
    }

    /// <summary>A field as four arrays: longitude edges, latitude edges, land shares and values.</summary>
    private sealed class FieldFormatter : IMessagePackFormatter<Field>
    {
        public void Serialize(ref MessagePackWriter writer, Field value, MessagePackSerializerOptions options) =>
            MessagePackSerializer.Serialize<double[][]>(
                ref writer,
                [
                    [.. value.Grid.LongitudeEdges],
                    [.. value.Grid.LatitudeEdges],
                    [.. value.Grid.LandShares],
                    [.. value.Values],
                ],
                options
            );

        public Field Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
            MessagePackSerializer.Deserialize<double[][]>(ref reader, options)
                is [var longitudes, var latitudes, var land, var values]
            && values.Length == (longitudes.Length - 1L) * (latitudes.Length - 1L)
                ? new Field(new Grid(longitudes, latitudes, land), values)
                : throw new MessagePackSerializationException("A field does not fit its grid.");
    }
}
