using System.Reflection;
using CouplingEngine.Bus;
using CouplingEngine.Bus.Journaling;
using CouplingEngine.Core.Plugins;
using CouplingEngine.Studies.Heavy;
using CouplingEngine.Studies.Sample;
using CouplingEngine.Studies.Sweep;

namespace CouplingEngine.Studies;

/// <summary>
/// The work that studies send over the bus. Every <see cref="Job{TRequest, TReply}"/> of this assembly is found by
/// reflection, and has a constructor that takes a <see cref="Case"/>.
/// </summary>
internal static class Jobs
{
    private static readonly Lazy<Dictionary<string, Type>> ByName = new(FindJobs);

    /// <summary>For each job whose reply can hold failed runs, how a resumed run repeats those.</summary>
    public static Retry[] Retries => [new SweepRetry(), new SampleRetry(), new RealRunRetry()];

    /// <summary>A worker that runs the modules of a catalog, and reads no files.</summary>
    public static Worker NewWorker(ModuleCatalog catalog) => new((name, context) => CreateJob(name, context, catalog));

    private static Job CreateJob(string name, JobContext context, ModuleCatalog catalog)
    {
        if (!ByName.Value.TryGetValue(name, out Type? job))
        {
            throw new RunException($"This worker knows no job '{name}'. Install the same release everywhere.");
        }

        Case studyCase = SharedCases.Find(catalog, context.Config) ?? ReadCase(name, context, catalog);
        ConstructorInfo constructor = job.GetConstructors()[0];
        return (Job)constructor.Invoke(BindingFlags.DoNotWrapExceptions, binder: null, [studyCase], culture: null);
    }

    private static Case ReadCase(string name, JobContext context, ModuleCatalog catalog)
    {
        ConfigNode config = ConfigParser.Parse(context.Config, new Origin("config"));
        SearchStart? start = context.Start is null ? null : PayloadSerializer.Unpack<SearchStart>(context.Start);
        return new Case(new CaseConfig(name, config), catalog, FileSource.None) { SearchStart = start };
    }

    private static Dictionary<string, Type> FindJobs()
    {
        Type[] types = typeof(Jobs).Assembly.GetTypes();
        return types.Where(type => type.IsSubclassOf(typeof(Job)) && !type.IsAbstract).ToDictionary(NameOf);
    }

    /// <summary>A job has the name that its type of request states.</summary>
    private static string NameOf(Type job)
    {
        Type request = job.BaseType!.GetGenericArguments()[0];
        return (string)request.GetProperty(nameof(IRequest<>.Job))!.GetValue(null)!;
    }
}
