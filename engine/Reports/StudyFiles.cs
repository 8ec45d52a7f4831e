namespace CouplingEngine.Reports;

/// <summary>The text files that studies add, each as <c>CASE.NAME</c>.</summary>
internal static class StudyFiles
{
    public static IEnumerable<OutputFile> Of(RunRecord run)
    {
        var names = new FileNames();
        foreach (CaseResult studyCase in run.Cases)
        {
            foreach (var (name, text) in studyCase.Result.Files)
            {
                string stem = $"{studyCase.Name}.{Path.ChangeExtension(name, extension: null)}";
                yield return OutputFile.Text(names.Claim(stem, Path.GetExtension(name)), writer => writer.Write(text));
            }
        }
    }
}
