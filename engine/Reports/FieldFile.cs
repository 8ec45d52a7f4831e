using CouplingEngine.Contracts;

namespace CouplingEngine.Reports;

/// <summary>A case's gridded fields as netCDF, by the CF conventions. Fields share the coordinates that they have in common.</summary>
internal sealed class FieldFile
{
    private const int Epoch = 2000,
        DaysPerYear = 365;

    private readonly NetCdfWriter _file;
    private readonly int _bounds;
    private readonly List<(string Name, double[] Key, int Dimension)> _axes = [];
    private readonly HashSet<(int, int)> _gridsWithLand = [];

    private FieldFile(CaseResult studyCase)
    {
        _file = new NetCdfWriter(
            ("Conventions", "CF-1.8"),
            ("title", studyCase.Name),
            ("source", $"CouplingEngine {RunRecord.ProgramVersion}")
        );
        _bounds = _file.AddDimension(_file.Reserve("bnds"), 2);
        foreach (IGrouping<string, FieldRow> variable in studyCase.Result.Fields.GroupBy(row => row.Variable))
        {
            Add([.. variable.DistinctBy(row => row.Year).OrderBy(row => row.Year)]);
        }
    }

    /// <summary><c>fields.nc</c>, or in a run of several cases <c>fields-CASE.nc</c>.</summary>
    public static IEnumerable<OutputFile> Of(RunRecord run)
    {
        var names = new FileNames();
        foreach (CaseResult studyCase in run.Cases.Where(studyCase => studyCase.Result.Fields.Count > 0))
        {
            yield return new OutputFile(
                names.Claim(run.Cases.Count == 1 ? "fields" : $"fields-{studyCase.Name}", ".nc"),
                stream => new FieldFile(studyCase)._file.WriteTo(stream)
            );
        }
    }

    private void Add(FieldRow[] rows)
    {
        Grid grid = rows[0].Field.Grid;
        int time = Coordinate(
            "time",
            [.. rows.Select(row => (double)DaysPerYear * (row.Year - Epoch))],
            null,
            ("standard_name", "time"),
            ("units", $"days since {Epoch}-01-01"),
            ("calendar", "noleap"),
            ("axis", "T")
        );
        int latitude = Coordinate(
            "lat",
            [.. Enumerable.Range(0, grid.Rows).Select(grid.Latitude)],
            [.. grid.LatitudeEdges],
            ("standard_name", "latitude"),
            ("units", "degrees_north"),
            ("axis", "Y")
        );
        int longitude = Coordinate(
            "lon",
            [.. Enumerable.Range(0, grid.Columns).Select(grid.Longitude)],
            [.. grid.LongitudeEdges],
            ("standard_name", "longitude"),
            ("units", "degrees_east"),
            ("axis", "X")
        );
        if (!grid.LandShares.IsEmpty && _gridsWithLand.Add((latitude, longitude)))
        {
            _file.AddVariable(
                _file.Reserve("land_share"),
                [latitude, longitude],
                [.. grid.LandShares],
                ("standard_name", "land_area_fraction"),
                ("units", "1")
            );
        }

        _file.AddVariable(
            _file.Reserve(rows[0].Variable),
            [time, latitude, longitude],
            [.. rows.SelectMany(row => row.Field.Values.ToArray())],
            ("long_name", rows[0].Variable.Replace('_', ' ')),
            ("units", rows[0].Unit)
        );
    }

    /// <returns>The dimension, which is made if no earlier field has it.</returns>
    private int Coordinate(string kind, double[] values, double[]? edges, params (string, string)[] attributes)
    {
        if (_axes.FindIndex(axis => axis.Name == kind && axis.Key.SequenceEqual(edges ?? values)) is >= 0 and var known)
        {
            return _axes[known].Dimension;
        }

        string name = _file.Reserve(kind);
        int dimension = _file.AddDimension(name, values.Length);
        if (edges is not null)
        {
            string bounds = _file.Reserve(name + "_bnds");
            _file.AddVariable(
                bounds,
                [dimension, _bounds],
                [.. Enumerable.Range(0, values.Length).SelectMany(cell => edges[cell..(cell + 2)])]
            );
            attributes = [.. attributes, ("bounds", bounds)];
        }

        _file.AddVariable(name, [dimension], values, attributes);
        _axes.Add((kind, edges ?? values, dimension));
        return dimension;
    }
}
