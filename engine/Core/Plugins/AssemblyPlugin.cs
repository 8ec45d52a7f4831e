using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using McMaster.NETCore.Plugins.Loader;
using Assembly = System.Reflection.Assembly;

namespace CouplingEngine.Core.Plugins;

/// <summary>Finds the modules of a .NET plugin in its metadata, and loads it in a context of its own when one is used.</summary>
internal static class AssemblyPlugin
{
    private static readonly System.Reflection.AssemblyName Contracts = typeof(Module).Assembly.GetName();

    /// <summary>The assembly that has a dependency file, else the one named after the folder, else the only one.</summary>
    public static string? MainAssembly(string folder)
    {
        string[] assemblies = Directory.GetFiles(folder, "*.dll");
        return Array.Find(assemblies, file => File.Exists(Path.ChangeExtension(file, ".deps.json")))
            ?? Array.Find(assemblies, file => Path.GetFileNameWithoutExtension(file) == Path.GetFileName(folder))
            ?? (assemblies.Length == 1 ? assemblies[0] : null);
    }

    public static List<ModuleEntry> Scan(string path)
    {
        using var image = new PEReader(File.OpenRead(path));
        MetadataReader metadata = image.GetMetadataReader();
        AssemblyDefinition definition = metadata.GetAssemblyDefinition();
        var plugin = new Plugin(
            metadata.GetString(definition.Name),
            definition.Version.ToString(3),
            Path.GetDirectoryName(path)!
        );
        Version? builtFor = ContractVersion(metadata);
        var assembly = new Lazy<Assembly>(() => Load(path, builtFor!));

        var modules = new List<ModuleEntry>();
        foreach (CustomAttributeHandle handle in metadata.CustomAttributes)
        {
            CustomAttribute attribute = metadata.GetCustomAttribute(handle);
            if (attribute.Parent.Kind == HandleKind.TypeDefinition && IsModuleAttribute(metadata, attribute))
            {
                var (name, description, preset) = Arguments(metadata.GetBlobReader(attribute.Value));
                int token = System.Reflection.Metadata.Ecma335.MetadataTokens.GetToken(attribute.Parent);
                modules.Add(
                    new ModuleEntry(name, description, preset, plugin, () =>
                        (Module)
                            Activator.CreateInstance(assembly.Value.ManifestModule.ResolveType(token), nonPublic: true)!
                    )
                );
            }
        }

        return modules;
    }

    // Checked before loading: the loader would fall back to the plugin's own copy of the contracts, and no module would be recognized.
    private static Assembly Load(string path, Version builtFor) =>
        builtFor.Major == Contracts.Version!.Major && builtFor.Minor <= Contracts.Version.Minor
            ? new AssemblyLoadContextBuilder()
                .SetMainAssemblyPath(path)
                .IsLazyLoaded(true)
                .PreferDefaultLoadContextAssembly(Contracts)
                .Build()
                .LoadFromAssemblyPath(path)
            : throw new InputException(
                $"it was built for contracts {builtFor.ToString(2)}, and this program has {Contracts.Version.ToString(2)}. Update couple, or rebuild the plugin against {Contracts.Version.ToString(2)}"
            );

    private static Version? ContractVersion(MetadataReader metadata)
    {
        foreach (AssemblyReferenceHandle handle in metadata.AssemblyReferences)
        {
            AssemblyReference reference = metadata.GetAssemblyReference(handle);
            if (metadata.StringComparer.Equals(reference.Name, Contracts.Name!))
            {
                return reference.Version;
            }
        }

        return null;
    }

    private static bool IsModuleAttribute(MetadataReader metadata, CustomAttribute attribute)
    {
        if (
            attribute.Constructor.Kind != HandleKind.MemberReference
            || metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor).Parent
                is not { Kind: HandleKind.TypeReference } parent
        )
        {
            return false;
        }

        TypeReference type = metadata.GetTypeReference((TypeReferenceHandle)parent);
        return metadata.StringComparer.Equals(type.Name, nameof(ModuleAttribute))
            && metadata.StringComparer.Equals(type.Namespace, typeof(ModuleAttribute).Namespace!);
    }

    /// <summary>Decodes the attribute as ECMA-335 II.23.3 lays it out: a prolog, the fixed arguments, then the named ones.</summary>
    private static (string Name, string Description, string? Preset) Arguments(BlobReader blob)
    {
        blob.ReadUInt16();
        string name = blob.ReadSerializedString() ?? "",
            description = blob.ReadSerializedString() ?? "";
        for (int named = blob.ReadUInt16(); named > 0; named--)
        {
            blob.ReadByte();
            if (blob.ReadSerializationTypeCode() != SerializationTypeCode.String)
            {
                break;
            }

            if (
                (blob.ReadSerializedString(), blob.ReadSerializedString()) is
                (nameof(ModuleAttribute.Preset), var preset)
            )
            {
                return (name, description, preset);
            }
        }

        return (name, description, null);
    }
}
