using System.Reflection;
using CouplingEngine.Bus;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Studies;

/// <summary>The work that studies send over the bus: every <see cref="Job{TRequest, TReply}"/> here, constructed from a <see cref="Case"/>.</summary>
internal static class Jobs
{
    private static readonly Lazy<Dictionary<string, Type>> ByName = new(() =>
        typeof(Jobs)
            .Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Job)) && !type.IsAbstract)
            .ToDictionary(type =>
                (string)type.BaseType!.GetGenericArguments()[0].GetProperty(nameof(IRequest<>.Job))!.GetValue(null)!
            )
    );

    /// <summary>A worker that runs the modules of a catalog, and reads no files.</summary>
    public static Worker NewWorker(ModuleCatalog catalog) =>
        new(
            (name, context) =>
            {
                Type job = ByName.Value.GetValueOrDefault(name)
                    ?? throw new RunException(
                        $"This worker knows no job '{name}'. Install the same release everywhere."
                    );
                var studyCase = new Case(
                    new CaseConfig(name, ConfigParser.Parse(context.Config, new Origin("config"))),
                    catalog,
                    FileSource.None
                );
                return (Job)job.GetConstructors()[0].Invoke(BindingFlags.DoNotWrapExceptions, null, [studyCase], null);
            }
        );
}
