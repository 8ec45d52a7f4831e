using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using McMaster.NETCore.Plugins.Loader;
using Assembly = System.Reflection.Assembly;
using AssemblyName = System.Reflection.AssemblyName;

namespace CouplingEngine.Core.Plugins;

/// <summary>
/// Finds the modules of a .NET plugin in its metadata, and loads it in a context of its own when one is used.
/// </summary>
internal static class AssemblyPlugin
{
    private static readonly AssemblyName HostContracts = typeof(Module).Assembly.GetName();

    /// <summary>
    /// The assembly that has a dependency file, else the one named after the folder, else the only one.
    /// </summary>
    public static string? FindMainAssembly(string folder)
    {
        bool HasDependencyFile(string file) => File.Exists(Path.ChangeExtension(file, ".deps.json"));
        bool IsNamedAfterFolder(string file) => Path.GetFileNameWithoutExtension(file) == Path.GetFileName(folder);

        string[] assemblies = Directory.GetFiles(folder, "*.dll");
        if (assemblies.Length == 1)
        {
            return assemblies[0];
        }

        return Array.Find(assemblies, HasDependencyFile) ?? Array.Find(assemblies, IsNamedAfterFolder);
    }

    /// <summary>The modules of an assembly, which is not loaded until one of them is created.</summary>
    public static List<ModuleEntry> Scan(string path)
    {
        using var image = new PEReader(File.OpenRead(path));
        MetadataReader metadata = image.GetMetadataReader();
        AssemblyDefinition definition = metadata.GetAssemblyDefinition();
        string version = definition.Version.ToString(fieldCount: 3);
        var plugin = new Plugin(metadata.GetString(definition.Name), version, Path.GetDirectoryName(path)!);
        Version? builtFor = FindContractsVersion(metadata);
        var assembly = new Lazy<Assembly>(() => Load(path, builtFor!));

        var modules = new List<ModuleEntry>();
        foreach (CustomAttributeHandle handle in metadata.CustomAttributes)
        {
            CustomAttribute attribute = metadata.GetCustomAttribute(handle);
            if (attribute.Parent.Kind == HandleKind.TypeDefinition && IsModuleAttribute(metadata, attribute))
            {
                ModuleArguments arguments = DecodeArguments(metadata.GetBlobReader(attribute.Value));
                int typeToken = MetadataTokens.GetToken(attribute.Parent);
                Module Create() => CreateModule(assembly.Value, typeToken);

                modules.Add(new ModuleEntry(arguments.Name, arguments.Description, arguments.Preset, plugin, Create));
            }
        }

        return modules;
    }

    private static Module CreateModule(Assembly assembly, int typeToken)
    {
        Type type = assembly.ManifestModule.ResolveType(typeToken);
        return (Module)Activator.CreateInstance(type, nonPublic: true)!;
    }

    private static Assembly Load(string path, Version builtFor)
    {
        CheckContractsVersion(builtFor);
        return new AssemblyLoadContextBuilder()
            .SetMainAssemblyPath(path)
            .IsLazyLoaded(true)
            .PreferDefaultLoadContextAssembly(HostContracts)
            .Build()
            .LoadFromAssemblyPath(path);
    }

    /// <summary>
    /// Must come before loading: the loader would fall back to the plugin's own copy of the contracts, and no module
    /// would be recognized.
    /// </summary>
    private static void CheckContractsVersion(Version builtFor)
    {
        Version host = HostContracts.Version!;
        if (builtFor.Major != host.Major || builtFor.Minor > host.Minor)
        {
            string needed = builtFor.ToString(fieldCount: 2);
            string available = host.ToString(fieldCount: 2);
            throw new InputException(
                $"it was built for contracts {needed}, and this program has {available}. "
                    + $"Update couple, or rebuild the plugin against {available}"
            );
        }
    }

    /// <summary>The version of the contracts that an assembly references; null if it references none.</summary>
    private static Version? FindContractsVersion(MetadataReader metadata)
    {
        foreach (AssemblyReferenceHandle handle in metadata.AssemblyReferences)
        {
            AssemblyReference reference = metadata.GetAssemblyReference(handle);
            if (metadata.StringComparer.Equals(reference.Name, HostContracts.Name!))
            {
                return reference.Version;
            }
        }

        return null;
    }

    private static bool IsModuleAttribute(MetadataReader metadata, CustomAttribute attribute)
    {
        // The attribute is defined in another assembly, so both its constructor and its type are references.
        if (attribute.Constructor.Kind != HandleKind.MemberReference)
        {
            return false;
        }

        MemberReference constructor = metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor);
        if (constructor.Parent.Kind != HandleKind.TypeReference)
        {
            return false;
        }

        TypeReference type = metadata.GetTypeReference((TypeReferenceHandle)constructor.Parent);
        return metadata.StringComparer.Equals(type.Name, nameof(ModuleAttribute))
            && metadata.StringComparer.Equals(type.Namespace, typeof(ModuleAttribute).Namespace!);
    }

    /// <summary>
    /// Decodes the attribute as ECMA-335 II.23.3 lays it out: a prolog, the fixed arguments, then the named ones.
    /// </summary>
    private static ModuleArguments DecodeArguments(BlobReader blob)
    {
        // Skips the prolog.
        blob.ReadUInt16();
        string name = blob.ReadSerializedString() ?? "";
        string description = blob.ReadSerializedString() ?? "";

        int namedArgumentCount = blob.ReadUInt16();
        for (int i = 0; i < namedArgumentCount; i++)
        {
            // Skips the byte that tells a field from a property.
            blob.ReadByte();
            if (blob.ReadSerializationTypeCode() != SerializationTypeCode.String)
            {
                break;
            }

            string? argumentName = blob.ReadSerializedString();
            string? argumentValue = blob.ReadSerializedString();
            if (argumentName == nameof(ModuleAttribute.Preset))
            {
                return new ModuleArguments(name, description, argumentValue);
            }
        }

        return new ModuleArguments(name, description, Preset: null);
    }

    /// <summary>What a <see cref="ModuleAttribute"/> states.</summary>
    private sealed record ModuleArguments(string Name, string Description, string? Preset);
}
