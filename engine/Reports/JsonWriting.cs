using System.Text.Json;

namespace CouplingEngine.Reports;

/// <summary>Writes whole members of JSON objects.</summary>
internal static class JsonWriting
{
    /// <summary>Writes an item as an object, and nothing if it is null.</summary>
    public static void WriteObjectIfAny<T>(this Utf8JsonWriter json, string name, T? item, Action<T> writeMembers)
        where T : class
    {
        if (item is not null)
        {
            json.WriteStartObject(name);
            writeMembers(item);
            json.WriteEndObject();
        }
    }

    /// <summary>Writes a list with an object for each item.</summary>
    public static void WriteObjects<T>(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<T> writeMembers
    )
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    public static void WriteNumbers(this Utf8JsonWriter json, string name, IEnumerable<double> numbers)
    {
        json.WriteStartArray(name);
        foreach (double number in numbers)
        {
            json.WriteNumberOrNull(number);
        }

        json.WriteEndArray();
    }

    /// <summary>JSON has neither NaN nor infinity.</summary>
    public static void WriteNumberOrNull(this Utf8JsonWriter json, double? number)
    {
        if (number is { } value && double.IsFinite(value))
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
