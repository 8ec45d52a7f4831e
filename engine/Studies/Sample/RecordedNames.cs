namespace CouplingEngine.Studies.Sample;

/// <summary>Finds the results that the entries of <c>record</c> stand for.</summary>
internal static class RecordedNames
{
    /// <summary>The results of a case that are known before it runs; null if its study cannot tell.</summary>
    public static List<string>? KnownIn(Case inner)
    {
        if (inner.Study.OwnVariables is not { } ofStudy)
        {
            return null;
        }

        List<string> known = [.. ofStudy, .. inner.Model.Quantities.Select(inner.Model.LabelOf)];

        // This adds the config's outputs, each with its labels.
        new CaseOutputs(inner).CheckNames(known, further: []);
        return known;
    }

    /// <summary>
    /// Each entry as it is, or each of its elements: for <c>name[*]</c>, and for the plain name of an indexed result
    /// that has no total. Null if the config has no <c>record</c>.
    /// </summary>
    /// <exception cref="InputException">An entry is none of the available results.</exception>
    public static string[]? Expand(SampleKeys keys, List<string> available)
    {
        return keys.Record?.SelectMany(ResultsNamed).Distinct().ToArray();

        IEnumerable<string> ResultsNamed(string name)
        {
            if (available.Contains(name))
            {
                return [name];
            }

            string[] labels = CaseOutputs.LabelsOf(name, available);
            if (labels.Length == 0)
            {
                throw keys.Error("record", CaseOutputs.NoSuchResult(name, available));
            }

            string baseName = IndexedName.Parse(name).Name;
            return labels.Select(label => new IndexedName(baseName, label).ToString());
        }
    }
}
