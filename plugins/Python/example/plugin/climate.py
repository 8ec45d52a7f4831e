"""A surface layer above a deep ocean (Schneider and Thompson 1981), stepped by decades as in DICE-99."""

from math import log2

from couple import Input, Module, Output, Parameter, Step, Values, serve


class TwoLayerClimate(Module):
    """With the warming T of the surface and D of the deep ocean, forcing F and the damping λ:

    dT/dt = inertia (F − λ T − exchange (T − D))
    dD/dt = deep_uptake (T − D)
    """

    step = 10
    parameters = [
        Parameter("sensitivity", "K", "Equilibrium warming for doubled CO2.", 2.9078, min=0.1, max=30),
        Parameter("doubling_forcing", "W/m2", "The forcing of doubled CO2.", 4.1, min=0.1, max=10),
        Parameter("reference_carbon", "GtC", "The atmosphere's carbon at which its forcing is zero.", 596.4, min=1),
        Parameter("inertia", "K m2/W/yr", "The surface's rate of warming per unit of net heating.", 0.0226, min=0),
        Parameter("exchange", "W/m2/K", "The heat that passes to the deep ocean per degree of difference.", 0.44),
        Parameter("deep_uptake", "1/yr", "The deep ocean's rate of warming per degree of difference.", 0.002, min=0),
        Parameter("initial_temperature", "K", "Surface warming at the start."),
        Parameter("initial_deep_temperature", "K", "Deep-ocean warming at the start."),
    ]
    series = [Parameter("other_forcing", "W/m2", "The forcing of everything but CO2.", 0)]
    inputs = [Input("concentration", "GtC", "stock", "Carbon in the atmosphere.", reach=["previous"])]
    outputs = [Output("temperature", "degC", "stock", "Surface warming above the pre-industrial level.")]

    def advance(self, step: Step) -> Values:
        if step.is_first:
            self.surface: float = step.parameters["initial_temperature"]
            self.deep: float = step.parameters["initial_deep_temperature"]
        else:
            self.warm(step)
        return {"temperature": self.surface}

    def warm(self, step: Step) -> None:
        """One explicit step, under the forcing at its beginning."""
        parameters = step.parameters
        doublings = log2(step.previous["concentration"] / parameters["reference_carbon"])
        other_forcing = step.paths["other_forcing"][step.period - 1]
        forcing = parameters["doubling_forcing"] * doublings + other_forcing

        damping = parameters["doubling_forcing"] / parameters["sensitivity"]
        loss_to_space = damping * self.surface
        difference = self.surface - self.deep
        loss_to_deep_ocean = parameters["exchange"] * difference

        self.surface += step.years * parameters["inertia"] * (forcing - loss_to_space - loss_to_deep_ocean)
        self.deep += step.years * parameters["deep_uptake"] * difference


if __name__ == "__main__":
    serve(TwoLayerClimate())
