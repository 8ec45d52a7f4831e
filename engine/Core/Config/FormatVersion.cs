namespace CouplingEngine.Core.Config;

/// <summary>The check that every stored JSON format passes first.</summary>
internal static class FormatVersion
{
    public static void Check(ConfigNode file, int newest)
    {
        ConfigNode version = file.Require("version", $"Start the file with \"version\": {newest}.");
        if (version.WholeNumber > newest)
        {
            throw version.Error(
                $"format version {version} is newer than this program, which reads up to {newest}. Update couple."
            );
        }

        version.NumberWithin(1, newest);
    }
}
