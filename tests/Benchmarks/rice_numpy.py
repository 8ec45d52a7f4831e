"""The corrected RICE-2010 in NumPy, with an adjoint written by hand. Arrays run over periods, and then regions."""
import json
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

PERIODS = 60
SURVIVAL = 0.9 ** 10
DISCOUNT = 1.015 ** (-10.0 * np.arange(PERIODS))
EXCHANGE = np.array([
    [1 - 0.12, 0.12 * 588 / 1500, 0],
    [0.12, 1 - 0.12 * 588 / 1500 - 0.005, 0.005 * 1500 / 10000],
    [0, 0.005, 1 - 0.005 * 1500 / 10000],
])
FORCING_PER_LOG = 3.8 / math.log(2)
INERTIA = 0.208
HEAT = np.array([[1 - INERTIA * (3.8 / 3.2 + 0.31), INERTIA * 0.31], [0.05, 0.95]])
EXPANSION_RATE, GREENLAND_RATE = 0.02407614115072, 1.118600815785
ICE_BASE, ICE_COLD, ICE_WARM = 0.770332789328, -0.7805293408075, 2.225420208997


def by_region() -> Array:
    return np.zeros((PERIODS, 12))


@dataclass
class Run:
    """What the adjoint needs of a run."""
    control: Array
    saving: Array
    capital: Array = field(default_factory=by_region)
    gross: Array = field(default_factory=by_region)
    index: Array = field(default_factory=by_region)
    kept: Array = field(default_factory=by_region)
    carbon: Array = field(default_factory=lambda: np.zeros((PERIODS + 1, 3)))
    heat: Array = field(default_factory=lambda: np.zeros((PERIODS, 2)))
    sea: Array = field(default_factory=lambda: np.zeros((PERIODS, 4)))

    @property
    def consumption(self) -> Array:
        return (1 - self.saving) * self.kept * self.gross


class Rice:
    """Takes the exogenous paths and the regions' parameters from a JSON file."""

    def __init__(self, path: str) -> None:
        with open(path, encoding="utf-8") as file:
            self.given: dict[str, Array] = {name: np.array(values) for name, values in json.load(file).items()}
        self.people = self.given["population"]
        self.sigma = self.given["sigma"]
        self.cost = self.given["backstop_price"] * self.sigma / 2800
        self.scale = self.given["tfp"] * (self.people / 1000) ** 0.7

    def run(self, control: Array, saving: Array) -> Run:
        run = Run(control, saving)
        run.carbon[0] = 787, 1600, 10010
        run.heat[0] = 0.83, 0.0068
        run.sea[0] = 0.09984168152982, 0.01464, 0.006, 0.001224934364578
        capital = self.given["capital"][0]
        for n in range(PERIODS):
            run.capital[n] = capital
            run.gross[n] = gross = self.scale[n] * capital ** 0.3
            emissions = (self.sigma[n] * (1 - control[n]) * gross + self.given["emissions_land"][n]).sum()
            self.warm(run, n, emissions)
            warming = run.heat[n, 0]
            run.index[n] = warming * (self.given["damage_linear"] + self.given["damage_quadratic"] * warming)
            if n > 0:
                run.index[n] += self.coast(run, n - 1)[0]
            run.kept[n] = 1 - run.index[n] / (1 + run.index[n] ** 10) - self.cost[n] * control[n] ** 2.8
            capital = SURVIVAL * capital + 10 * saving[n] * run.kept[n] * gross
        return run

    def welfare(self, run: Run, weights: Array) -> float:
        utility = 1 - 2 / np.sqrt(1000 * run.consumption / self.people)
        return float((10 * weights * DISCOUNT[:, None] * self.people * utility).sum())

    def marginal_welfare(self, run: Run, weights: Array) -> Array:
        return np.asarray(10_000 * weights * DISCOUNT[:, None] * (1000 * run.consumption / self.people) ** -1.5)

    def gradient(self, run: Run, by_consumption: Array, by_warming: Array) -> tuple[Array, Array]:
        """The slopes by the control and saving rates of a sum with these direct slopes."""
        by_control, by_saving = by_region(), by_region()
        by_capital, by_coast = np.zeros(12), np.zeros(12)
        by_carbon, by_heat, by_sea = np.zeros(3), np.zeros(2), np.zeros(4)
        for n in reversed(range(PERIODS)):
            gross, saving, control, warming = run.gross[n], run.saving[n], run.control[n], run.heat[n, 0]
            by_net = (1 - saving) * by_consumption[n] + 10 * saving * by_capital
            by_saving[n] = run.kept[n] * gross * (10 * by_capital - by_consumption[n])
            coast, coast_by_level = self.coast(run, n)
            by_gross = by_net * run.kept[n] + by_coast * 0.25 * coast / gross
            by_sea += by_coast @ coast_by_level

            saturation = run.index[n] ** 10
            by_coast = -by_net * gross * (1 - 9 * saturation) / (1 + saturation) ** 2
            index_by_warming = self.given["damage_linear"] + 2 * self.given["damage_quadratic"] * warming
            by_heat[0] += by_coast @ index_by_warming + by_warming[n]
            if n > 0:
                _, sea_by_warming, sea_by_earlier = sea_step(run.sea[n - 1], warming, n)
                by_heat[0] += by_sea @ sea_by_warming
                by_sea *= sea_by_earlier

            if n < 2:
                by_heat[0] = 0
            by_air = by_heat[0] * INERTIA * FORCING_PER_LOG / (run.carbon[n, 0] + run.carbon[n + 1, 0])
            by_heat = by_heat @ HEAT
            by_carbon[0] += by_air
            by_emissions = 10 * by_carbon[0] if n > 0 else 0.0
            by_carbon = by_carbon @ EXCHANGE
            by_carbon[0] += by_air

            by_control[n] = -gross * (by_net * 2.8 * self.cost[n] * control ** 1.8 + by_emissions * self.sigma[n])
            by_gross += by_emissions * self.sigma[n] * (1 - control)
            by_capital = SURVIVAL * by_capital + by_gross * 0.3 * gross / run.capital[n]
        return by_control, by_saving

    def coast(self, run: Run, n: int) -> tuple[Array, Array]:
        """What a period's sea level adds to the next one's damage index, and the slope of that by the level."""
        level = run.sea[n].sum()
        exposure = 2 * (run.gross[n] / run.gross[0]) ** 0.25
        linear, quadratic = self.given["coast_linear"], self.given["coast_quadratic"]
        return exposure * level * (linear + quadratic * level), exposure * (linear + 2 * quadratic * level)

    @staticmethod
    def warm(run: Run, n: int, emissions: float) -> None:
        run.carbon[n + 1] = EXCHANGE @ run.carbon[n]
        run.carbon[n + 1, 0] = run.carbon[n + 1, 0] + 10 * emissions if n > 0 else 829
        if n == 0:
            return
        air = (run.carbon[n, 0] + run.carbon[n + 1, 0]) / 2
        forcing = FORCING_PER_LOG * math.log(air / 596.4) - 0.06 + 0.036 * min(n, 10)
        run.heat[n] = HEAT @ run.heat[n - 1]
        run.heat[n, 0] = run.heat[n, 0] + INERTIA * forcing if n > 1 else 0.98
        run.sea[n] = sea_step(run.sea[n - 1], run.heat[n, 0], n)[0]


def sea_step(earlier: Array, warming: float, n: int) -> tuple[Array, Array, Array]:
    """The four parts of sea level, and the slope of each by warming and by its own earlier value."""
    expansion, glaciers, greenland, _ = earlier
    greenland_slope = GREENLAND_RATE if n > 1 else 0.0
    greenland_melt = (0.6 + greenland_slope * warming) / 100
    depletion = 1 / 7.3 if n > 2 else 0.0
    excess = (warming - 3) / 0.1
    ice = ICE_BASE + ICE_COLD * warming + (ICE_WARM - ICE_COLD) * 0.1 * math.log1p(math.exp(excess))
    rise = [
        EXPANSION_RATE * (0.5 * warming - expansion),
        0.008 * warming * (1 - glaciers / 0.26),
        greenland_melt * (1 - depletion * greenland),
        ice / 100,
    ]
    by_warming = [
        0.5 * EXPANSION_RATE,
        0.008 * (1 - glaciers / 0.26),
        greenland_slope * (1 - depletion * greenland) / 100,
        (ICE_COLD + (ICE_WARM - ICE_COLD) / (1 + math.exp(-excess))) / 100,
    ]
    by_earlier = [1 - EXPANSION_RATE, 1 - 0.008 * warming / 0.26, 1 - greenland_melt * depletion, 1]
    return earlier + rise, np.array(by_warming), np.array(by_earlier)
