namespace CouplingEngine.Core.Config;

/// <summary>Checks that a stored JSON file states a version of its format that this program can read.</summary>
internal static class FormatVersion
{
    private const int Oldest = 1;

    public static void Check(ConfigNode file, int newest)
    {
        ConfigNode version = file.Require("version", $"Start the file with \"version\": {newest}.");
        if (version.WholeNumber > newest)
        {
            throw version.Error(
                $"format version {version} is newer than this program, which reads up to {newest}. Update couple."
            );
        }

        version.NumberWithin(Oldest, newest);
    }
}
