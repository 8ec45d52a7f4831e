"""Baseline: DICE-2016R optimized with SciPy's SLSQP on finite differences. Prints seconds and welfare."""
import math
import time

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize  # type: ignore

PERIODS = 100
FIXED_SAVING = 0.3 * 0.104 / (0.1 + 0.004 * 1.45 + 0.015)


def trends() -> list[tuple[float, ...]]:
    population, tfp, sigma = 7403.0, 5.115, 35.85 / (105.5 * 0.97)
    rows: list[tuple[float, ...]] = []
    for n in range(PERIODS):
        cost = 550 * 0.975 ** n * sigma / 2600
        next_other_forcing = 0.5 + 0.5 * min(n + 1, 17) / 17
        rows.append((population, tfp, sigma, cost, 2.6 * 0.885 ** n, next_other_forcing, 1.015 ** (-5 * n)))
        population *= (11500 / population) ** 0.134
        tfp /= 1 - 0.076 * math.exp(-0.025 * n)
        sigma *= math.exp(-0.076 * 0.999 ** (5 * n))
    return rows


TRENDS = trends()


def loss(controls: NDArray[np.float64]) -> float:
    capital = 223.0
    air, upper, deep = 851.0, 460.0, 1740.0  # GtC
    surface, ocean = 0.85, 0.0068  # K
    total = 0.0
    for mu, saving, trend in zip(controls[:PERIODS].tolist(), controls[PERIODS:].tolist(), TRENDS):
        population, tfp, sigma, cost, land, next_other_forcing, discount = trend
        gross = tfp * capital ** 0.3 * (population / 1000) ** 0.7
        net = gross * (1 - 0.00236 * surface ** 2 - cost * mu ** 2.6)
        per_head = max(1000 * (1 - saving) * net / population, 1e-6)
        total += discount * population * ((per_head ** -0.45 - 1) / -0.45 - 1)
        capital = max(0.9 ** 5 * capital + 5 * saving * net, 1.0)
        uptake = 0.12 * (air - upper * 588 / 360)
        sinking = 0.007 * (upper - deep * 360 / 1720)
        air = max(air - uptake + 5 * (sigma * (1 - mu) * gross + land) / 3.666, 10.0)
        upper = upper + uptake - sinking
        deep = deep + sinking
        forcing = 3.6813 * math.log2(air / 588) + next_other_forcing
        contrast = surface - ocean
        surface += 0.1005 * (forcing - 3.6813 / 3.1 * surface - 0.088 * contrast)
        ocean += 0.025 * contrast
    return -(5 * 0.0302455265681763 * total - 10993.704)


def main() -> None:
    bounds = [(0.03, 0.03)] + [(0.0, 1.0 if n <= 28 else 1.2) for n in range(1, PERIODS)]
    bounds += [(0.0, 0.9)] * (PERIODS - 10) + [(FIXED_SAVING, FIXED_SAVING)] * 10
    start = np.array([0.03] + [0.5] * (PERIODS - 1) + [FIXED_SAVING] * PERIODS)
    began = time.perf_counter()
    # The loosest power of ten at which welfare comes within 0.001 of the optimum.
    found = minimize(loss, start, method="SLSQP", bounds=bounds, options={"ftol": 1e-6, "maxiter": 1000})
    print(time.perf_counter() - began, -found.fun)


if __name__ == "__main__":
    main()
