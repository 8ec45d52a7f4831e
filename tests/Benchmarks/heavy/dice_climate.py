"""The carbon cycle and the climate of DICE-2016R (Nordhaus 2017), as a module that counts its own calls."""

import os
from math import log2

from couple import Input, Module, Output, Parameter, Step, Values, serve

# Each call adds one byte to this file.
CALL_LOG = os.open(os.environ["COUPLE_BENCHMARK_CALLS"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)


class DiceClimate(Module):
    step = 5
    series = [Parameter("other_forcing", "W/m2", "The forcing of everything but CO2.", 0)]
    inputs = [Input("emissions_total", "GtC/yr", "flow", "Emissions of CO2.", reach=["previous"])]
    outputs = [Output("temperature", "K", "stock", "Surface warming.")]

    def advance(self, step: Step) -> Values:
        os.write(CALL_LOG, b".")
        if step.is_first:
            self.air, self.upper_ocean, self.deep_ocean = 851.0, 460.0, 1740.0
            self.surface_warming, self.deep_warming = 0.85, 0.0068
        else:
            self.move_carbon(emitted=step.years * step.previous["emissions_total"])
            self.warm(other_forcing=step.paths["other_forcing"][step.period])
        return {"temperature": self.surface_warming}

    def move_carbon(self, emitted: float) -> None:
        uptake = 0.12 * (self.air - 588 / 360 * self.upper_ocean)
        sinking = 0.007 * (self.upper_ocean - 360 / 1720 * self.deep_ocean)
        self.air += emitted - uptake
        self.upper_ocean += uptake - sinking
        self.deep_ocean += sinking

    def warm(self, other_forcing: float) -> None:
        forcing = 3.6813 * log2(self.air / 588) + other_forcing
        loss_to_space = 3.6813 / 3.1 * self.surface_warming
        difference = self.surface_warming - self.deep_warming
        self.surface_warming += 0.1005 * (forcing - loss_to_space - 0.088 * difference)
        self.deep_warming += 0.025 * difference


if __name__ == "__main__":
    serve(DiceClimate())
