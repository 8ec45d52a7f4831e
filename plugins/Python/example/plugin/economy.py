"""A whole economy as an oracle: it takes caps on carbon for all periods at once, and finds its own best policy.

Abating at the rate a, in GtC/yr, costs `slope` × a²/2 a year, and a fixed share of what is emitted stays in the air.
The figures are round numbers for illustration.
"""

from couple import Input, Module, Output, Parameter, Step, Values, serve


def shadow_prices(surplus: list[float], response: list[float]) -> list[float]:
    """The present price of carbon in each period. It is level up to the cap that needs the highest, and then falls.

    surplus[t] is the carbon above the cap of period t without policy, and response[t] the carbon that a unit of
    price in period t keeps out of the air from period t + 1 on.
    """
    prices: list[float] = []
    removed = 0.0
    last_period = len(surplus) - 1
    while len(prices) < last_period:
        first_unpriced = len(prices)

        # For each later cap, the level price from here on that would just meet it.
        candidates = []
        total_response = 0.0
        for period in range(first_unpriced + 1, last_period + 1):
            total_response += response[period - 1]
            needed_price = (surplus[period] - removed) / total_response
            candidates.append((needed_price, period))

        price, binding_period = max(candidates)
        prices += [max(price, 0)] * (binding_period - first_unpriced)
        removed = max(removed, surplus[binding_period])

    # Abatement in the last period comes too late for any cap.
    return prices + [0]


class LeastCostEconomy(Module):
    """Solves the whole run in the first period, and then gives the answer period by period."""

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
        parameters = step.parameters
        caps = step.paths["concentration"]
        initial_carbon = caps[0]

        # The GtC that stay in the air for each GtC/yr that is emitted through a period.
        retained = parameters["airborne_share"] * step.years

        # The present cost of abating at the rate a through a period is its weight times a²/2.
        weights = []
        for period in range(step.periods):
            compound_interest = (1 + parameters["discount_rate"]) ** (period * step.years)
            weights.append(step.years * parameters["slope"] / compound_interest)

        surplus = []
        for period, cap in enumerate(caps):
            carbon_without_policy = initial_carbon + period * retained * parameters["baseline"]
            surplus.append(carbon_without_policy - cap)

        response = [retained**2 / weight for weight in weights]
        prices = shadow_prices(surplus, response)
        self.abatement = [price * retained / weight for price, weight in zip(prices, weights)]
        self.cost = sum(weight * abated**2 / 2 for weight, abated in zip(weights, self.abatement))

        # A cap's multiplier is the step by which the price falls there.
        previous_prices = [0.0, *prices]
        self.slopes = [price - previous_price for previous_price, price in zip(previous_prices, prices)]


if __name__ == "__main__":
    serve(LeastCostEconomy())
