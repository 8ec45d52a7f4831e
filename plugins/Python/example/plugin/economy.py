"""A whole economy as an oracle: it takes caps on carbon for all periods at once, and finds its own best policy.

Abating a GtC/yr costs `slope` a²/2 a year, and a fixed share of what is emitted stays in the air. The figures are
round numbers for illustration.
"""

from itertools import accumulate

from couple import Input, Module, Output, Parameter, Step, Values, serve


def shadow_prices(surplus: list[float], response: list[float]) -> list[float]:
    """The present price of carbon in each period. It is level up to the cap that needs the highest, and then falls.

    surplus[t] is the carbon above the cap of period t without policy, and response[t] the carbon that a unit of
    price in period t keeps out of the air from period t + 1 on.
    """
    prices: list[float] = []
    removed = 0.0
    while (now := len(prices)) < len(surplus) - 1:
        reach = accumulate(response[now:-1])
        price, binding = max(((surplus[t] - removed) / total, t) for t, total in enumerate(reach, now + 1))
        prices += [max(price, 0)] * (binding - now)
        removed = max(removed, surplus[binding])
    return prices + [0]


class LeastCostEconomy(Module):
    step = 10
    parameters = [
        Parameter("baseline", "GtC/yr", "Emissions without policy.", 12, min=0),
        Parameter("airborne_share", "1", "The share of emissions that stays in the air.", 0.45, min=0.01, max=1),
        Parameter("slope", "trillion USD yr/GtC/GtC", "The rise of the marginal cost with abatement.", 0.05, min=1e-6),
        Parameter("discount_rate", "1/yr", "The rate at which costs are discounted.", 0.03, min=0, max=0.2),
    ]
    inputs = [Input("concentration", "GtC", "stock", "The initial carbon in the air, then its caps.", reach=["whole"])]
    outputs = [
        Output("abatement", "GtC/yr", "flow", "Emissions avoided."),
        Output("cost", "trillion USD", "scalar", "The present cost of abatement."),
        Output("cost_slope", "trillion USD/GtC", "stock", "The derivative of the cost by this period's concentration."),
    ]

    def advance(self, step: Step) -> Values:
        if step.is_first:
            self.solve(step)
        return {"abatement": self.abatement[step.period], "cost_slope": self.slopes[step.period], "cost": self.cost}

    def solve(self, step: Step) -> None:
        p, caps = step.parameters, step.paths["concentration"]
        retained = p["airborne_share"] * step.years
        weights = [step.years * p["slope"] / (1 + p["discount_rate"]) ** (t * step.years) for t in range(step.periods)]
        surplus = [caps[0] + t * retained * p["baseline"] - cap for t, cap in enumerate(caps)]
        prices = shadow_prices(surplus, [retained**2 / weight for weight in weights])
        self.abatement = [price * retained / weight for price, weight in zip(prices, weights)]
        self.cost = sum(weight * abated**2 / 2 for weight, abated in zip(weights, self.abatement))
        # A cap's multiplier is the step by which the price falls there.
        self.slopes = [now - before for before, now in zip([0.0, *prices], prices)]


if __name__ == "__main__":
    serve(LeastCostEconomy())
