using CouplingEngine.Contracts;
using CouplingEngine.Core;
using MessagePack;
using MessagePack.Formatters;
using MessagePack.Resolvers;

namespace CouplingEngine.Bus;

/// <summary>
/// Payloads as MessagePack. A public record becomes a map by property name, so that fields can be added later.
/// </summary>
internal static class PayloadSerializer
{
    private static readonly IFormatterResolver Resolver = CompositeResolver.Create(
        [new FieldFormatter()],
        [ContractlessStandardResolver.Instance]
    );

    public static MessagePackSerializerOptions Options { get; } =
        MessagePackSerializerOptions.Standard.WithResolver(Resolver).WithSecurity(MessagePackSecurity.UntrustedData);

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
        public void Serialize(ref MessagePackWriter writer, Field value, MessagePackSerializerOptions options)
        {
            Grid grid = value.Grid;
            double[][] arrays =
            [
                [.. grid.LongitudeEdges],
                [.. grid.LatitudeEdges],
                [.. grid.LandShares],
                [.. value.Values],
            ];
            MessagePackSerializer.Serialize(ref writer, arrays, options);
        }

        public Field Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options)
        {
            double[][] arrays = MessagePackSerializer.Deserialize<double[][]>(ref reader, options);
            if (arrays is [var longitudeEdges, var latitudeEdges, var landShares, var values])
            {
                long cells = (longitudeEdges.Length - 1L) * (latitudeEdges.Length - 1L);
                if (values.Length == cells)
                {
                    return new Field(new Grid(longitudeEdges, latitudeEdges, landShares), values);
                }
            }

            throw new MessagePackSerializationException("A field does not fit its grid.");
        }
    }
}
