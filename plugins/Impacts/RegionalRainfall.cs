namespace CouplingEngine.Plugins.Impacts;

/// <summary>Reduces a map of rainfall to one region's mean, on which a study can set a limit.</summary>
[Module(
    "impact.regional_rainfall",
    "Mean rainfall in a box of latitude and longitude, and its change since the first year."
)]
internal sealed class RegionalRainfall : PlainModule
{
    private readonly Setting<double> _south = new("south", -90, "The southern edge, in degrees north.")
    {
        Min = -90,
        Max = 90,
    };

    private readonly Setting<double> _north = new("north", 90, "The northern edge, in degrees north.")
    {
        Min = -90,
        Max = 90,
    };

    private readonly Setting<double> _west = new("west", -180, "The western edge, in degrees east.")
    {
        Min = -360,
        Max = 360,
    };

    private readonly Setting<double> _east = new("east", 180, "The eastern edge, in degrees east.")
    {
        Min = -360,
        Max = 360,
    };

    private readonly Setting<bool> _landOnly = new("land_only", false, "Whether to leave out the sea.");

    private readonly Setting<string> _regionName = new(
        "region",
        "regional",
        "The word that starts the outputs' names, so that a model can watch several regions."
    );

    private readonly Input _rainfall = new(
        SharedQuantities.Rainfall,
        "m/yr",
        QuantityKind.Field,
        "Precipitation in each cell."
    )
    {
        Reach = Reach.Current,
    };

    private readonly Output _mean = new(
        "{region}_rainfall",
        "m/yr",
        QuantityKind.Stock,
        "Mean precipitation in the region."
    );

    private readonly Output _change = new(
        "{region}_rainfall_change",
        "1",
        QuantityKind.Stock,
        "Its relative change since the first year; negative where it dries."
    );

    public override void Advance(PlainStep step)
    {
        double mean = MeanOverRegion(step.Field(_rainfall));
        step[_mean] = mean;

        double initialMean = step.At(_mean, 0);
        bool hadRain = initialMean > 0;
        if (!hadRain)
        {
            throw new InvalidOperationException(
                $"No rain falls in the region '{_regionName.Value}' in {step.Clock.Start}, "
                    + "so it has no relative change. Widen it."
            );
        }

        step[_change] = mean / initialMean - 1;
    }

    protected override void Configure(Clock clock)
    {
        if (_north.Value <= _south.Value)
        {
            throw new SettingException(
                _north.Name,
                $"{_north.Value} is not north of the southern edge, {_south.Value}. Southern latitudes are negative."
            );
        }

        if (_east.Value == _west.Value)
        {
            throw new SettingException(
                _east.Name,
                $"both edges are at {_east.Value}. For all longitudes, leave out west and east."
            );
        }
    }

    private double MeanOverRegion(Field rainfall)
    {
        Grid grid = rainfall.Grid;
        var region = new Region(_south.Value, _north.Value, _west.Value, _east.Value);
        double totalRain = 0;
        double totalArea = 0;
        for (int cell = 0; cell < grid.Cells; cell++)
        {
            double area = grid.AreaShares[cell] * region.ShareOfCell(grid, cell);
            if (_landOnly.Value)
            {
                area *= Region.LandShare(grid, cell, _landOnly.Name);
            }

            totalRain += area * rainfall.Values[cell];
            totalArea += area;
        }

        bool hasArea = totalArea > 0;
        if (!hasArea)
        {
            string missing = _landOnly.Value ? "land" : "cell";
            throw new InvalidOperationException(
                $"The region '{_regionName.Value}' covers no {missing} of the climate's grid. Widen it."
            );
        }

        return totalRain / totalArea;
    }
}
