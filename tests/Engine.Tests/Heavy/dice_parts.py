"""The carbon cycle, climate and damage of DICE-2016R (Nordhaus 2017), as one module without gradients.

The arguments name the parts that it holds, in order. With "whole" it reads its input for all periods at once.
"""

import random
import sys
from math import log2

from couple import Input, Module, Output, Parameter, Step, Values, serve

PARTS = [name for name in sys.argv[1:] if name != "whole"]
READS_WHOLE_PATH = "whole" in sys.argv

# What each part takes and gives.
PORTS = {
    "carbon": (("emissions_total", "GtC/yr", "flow"), ("concentration", "GtC", "stock")),
    "climate": (("concentration", "GtC", "stock"), ("temperature", "K", "stock")),
    "damage": (("temperature", "K", "stock"), ("loss_share", "1", "stock")),
}
TAKEN = PORTS[PARTS[0]][0]
LAG = 1 if PARTS[0] == "carbon" else 0
REACH = "whole" if READS_WHOLE_PATH else ("previous" if LAG else "current")


class DiceParts(Module):
    step = 5
    parameters = [
        Parameter("sensitivity", "K", "Equilibrium warming for doubled CO2.", 3.1),
        Parameter("jump", "K", "Added to the warming that is given, beyond the threshold.", 0),
        Parameter("threshold", "K", "The warming beyond which it jumps.", 3),
        Parameter("noise", "K", "The deviation of noise in the warming that is given.", 0),
        Parameter("seeded", "1", "1 if the noise follows from the warming, and 0 if it never repeats.", 1),
        Parameter("fails_above", "K", "The warming beyond which it fails.", 100),
        Parameter("fails_below", "K", "The warming in the last period below which it fails.", -100),
    ]
    series = [Parameter("other_forcing", "W/m2", "The forcing of everything but CO2.", 0)] if "climate" in PARTS else []
    inputs = [Input(*TAKEN, "What drives the first part.", reach=[REACH])]
    outputs = [Output(*PORTS[part][1], "What one part gives.") for part in PARTS]

    def advance(self, step: Step) -> Values:
        value = self.read(step)
        results = {}
        for part in PARTS:
            value = getattr(self, part)(step, value)
            results[PORTS[part][1][0]] = value
        return results

    def read(self, step: Step) -> float:
        if step.period < LAG:
            return 0.0
        if READS_WHOLE_PATH:
            return float(step.paths[TAKEN[0]][step.period - LAG])
        return float((step.previous if LAG else step.current)[TAKEN[0]])

    def carbon(self, step: Step, emissions: float) -> float:
        if step.is_first:
            self.air, self.upper, self.deep_carbon = 851.0, 460.0, 1740.0
        else:
            uptake = 0.12 * (self.air - 588 / 360 * self.upper)
            sinking = 0.007 * (self.upper - 360 / 1720 * self.deep_carbon)
            self.air += step.years * emissions - uptake
            self.upper += uptake - sinking
            self.deep_carbon += sinking
        return self.air

    def climate(self, step: Step, carbon: float) -> float:
        if step.is_first:
            self.surface, self.deep = 0.85, 0.0068
        else:
            forcing = 3.6813 * log2(carbon / 588) + step.paths["other_forcing"][step.period]
            loss_to_space = 3.6813 / step.parameters["sensitivity"] * self.surface
            difference = self.surface - self.deep
            self.surface += 0.1005 * (forcing - loss_to_space - 0.088 * difference)
            self.deep += 0.025 * difference
        return self.surface + self.fault(step)

    def fault(self, step: Step) -> float:
        parameters = step.parameters
        if self.surface > parameters["fails_above"] or (step.is_last and self.surface < parameters["fails_below"]):
            raise ValueError("the warming is out of range")
        source = random.Random(self.surface if parameters["seeded"] else None) if parameters["noise"] else None
        noise = source.gauss(0, parameters["noise"]) if source else 0.0
        return noise + (float(parameters["jump"]) if self.surface > parameters["threshold"] else 0.0)

    def damage(self, step: Step, warming: float) -> float:
        return 0.00236 * warming**2


if __name__ == "__main__":
    serve(DiceParts())
