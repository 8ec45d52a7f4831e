namespace CouplingEngine.Reports;

/// <summary>The text files that studies add, each as <c>CASE.NAME</c>.</summary>
internal static class StudyFiles
{
    public static IEnumerable<OutputFile> Of(RunRecord run)
    {
        var names = new FileNames();
        return from studyCase in run.Cases
            from file in studyCase.Result.Files
            select OutputFile.Text(
                names.Claim($"{studyCase.Name}.{Path.ChangeExtension(file.Key, null)}", Path.GetExtension(file.Key)),
                writer => writer.Write(file.Value)
            );
    }
}
