using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Studies;

/// <summary>
/// The model that a run built last. Cases and inner studies that only ask another question of it get the very same,
/// since a model of many countries takes long to build and much memory to hold.
/// </summary>
internal sealed class LastModel
{
    private static readonly string[] KeysOfTheQuestion = ["study", "outputs", "headline", "title", "description"];

    private Built? _last;

    public Model Build(ConfigNode config, ModuleCatalog catalog)
    {
        ConfigNode description = config.Without(KeysOfTheQuestion);
        if (_last is { } last && last.Catalog == catalog && last.Description.IsSameAs(description))
        {
            return last.Model;
        }

        var model = Model.Build(config, catalog);

        // A plain module may hold a process or a state, which its case must not share.
        bool canBeShared = !model.HasPlainModules;
        _last = canBeShared ? new Built(description, catalog, model) : null;
        return model;
    }

    private sealed record Built(ConfigNode Description, ModuleCatalog Catalog, Model Model);
}
