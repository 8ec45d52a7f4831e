"""The social cost of CO2 by country and sector in NumPy, forming every country-year with and without the pulse.

Usage: give_numpy.py DRAWS REPOSITORY SCENARIO.json. It prints its seconds, the mean cost and its standard error.
"""
import csv
import json
import re
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

FIRST_YEAR, PULSE_YEAR, LAST_YEAR = 1750, 2020, 2300
PULSE = 0.001  # GtCO2
TIME_PREFERENCE, AVERSION = np.expm1(0.001972641), 1.244459020
TO_DOLLARS_PER_TON = 113.648 / 87.504 / PULSE  # from billions of 2005 for a pulse in Gt

# Few enough for a year's arrays to stay in the processor's cache.
DRAWS_AT_ONCE = 250


def read_rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith("#")))


def read_paths(path: Path) -> dict[str, Array]:
    years = range(FIRST_YEAR, LAST_YEAR + 1)
    rows = (row for row in read_rows(path) if row["scenario"] == "ssp245")
    return {row["variable"]: np.array([float(row[str(year)]) for year in years]) for row in rows}


def read_tables(root: Path, module: str) -> Any:
    text = (root / "plugins/Give/presets" / module / "give.json").read_text()
    return json.loads(re.sub("//.*", "", text))["values"]["dimensions"]


class Gas:
    """A gas cycle of Leach et al. (2021), for all members at once."""

    def __init__(self, shares: list[float], lifetimes: list[float], molar_mass: float, members: int) -> None:
        self.shares, self.lifetimes = np.array(shares)[:, None], np.array(lifetimes)[:, None]
        decayed = -np.expm1(-100 / self.lifetimes)
        self.integral = (self.shares * self.lifetimes * decayed).sum()
        self.slope = self.integral - 100 * (self.shares * (1 - decayed)).sum()
        self.per_mass = 28.97 / (5.1352 * molar_mass)
        self.boxes = np.zeros((len(shares), members))

    def advance(self, response: Array | float, emissions: float) -> Array:
        lifetimes = self.lifetimes * np.exp((np.minimum(response, 100) - self.integral) / self.slope)
        self.boxes -= (self.shares * lifetimes * emissions - self.boxes) * np.expm1(-1 / lifetimes)
        return np.asarray(self.per_mass * self.boxes.sum(axis=0))


def radiate(member: dict[str, Array], co2: Array, ch4: Array, n2o: Array) -> Array:
    """Meinshausen et al. (2020)."""
    excess, root_ch4, root_n2o = np.clip(co2 - 277.15, 0, 1531.29), np.sqrt(ch4), np.sqrt(n2o)
    by_co2 = (5.2488 + excess * (7.5906e-4 - 2.4785e-7 * excess) - 2.1492e-3 * root_n2o) * np.log(co2 / 277.15)
    by_ch4 = (0.045194 - 8.9603e-5 * root_ch4 - 1.2462e-4 * root_n2o) * (root_ch4 - 731.41**0.5)
    overlap = 0.12173 - 3.4197e-4 * np.sqrt(co2) + 2.5455e-4 * root_n2o - 2.4357e-4 * root_ch4
    by_n2o = overlap * (root_n2o - 273.87**0.5)
    by_others = 0.86 * member["scale_ch4"] * by_ch4 + 1.07 * member["scale_n2o"] * by_n2o
    return np.asarray(1.05 * member["scale_co2"] * by_co2 + by_others)


def propagator_of(member: dict[str, Array]) -> Array:
    """A year of the lagged forcing and the two layers, by row, column and member."""
    exchange = member["epsilon"] * member["kappa2"]
    system = np.zeros((len(exchange), 3, 3))
    system[:, 0, 0] = -100
    system[:, 1] = (np.array([np.ones_like(exchange), -member["kappa1"] - exchange, exchange]) / member["C1"]).T
    system[:, 2, 1:] = (np.array([member["kappa2"], -member["kappa2"]]) / member["C2"]).T
    rates, modes = np.linalg.eig(system)
    return np.asarray(((modes * np.exp(rates)[:, None, :]) @ np.linalg.inv(modes)).real.transpose(1, 2, 0).copy())


def warming(member: dict[str, Array], drivers: dict[str, Array], pulse: float) -> Array:
    """By year and member."""
    count = len(member["r0"])
    co2 = Gas([0.2173, 0.224, 0.2824, 0.2763], [1e9, 394.4, 36.54, 4.304], 44.009, count)
    ch4, n2o = Gas([1], [8.25], 16.043, count), Gas([1], [121], 44.013, count)
    emissions = drivers["Emissions|CO2"].copy()
    emissions[PULSE_YEAR - FIRST_YEAR] += pulse

    offset = radiate(member, member["co2_baseline"], np.array(729.2), np.array(270.1))
    propagator = propagator_of(member)
    per_forcing = np.array([np.ones(count), 1 / member["kappa1"], 1 / member["kappa1"]])
    state, surface = np.zeros((3, count)), np.zeros((len(emissions), count))
    for t in range(len(emissions) - 1):
        uptake = emissions[:t].sum() - co2.boxes.sum(axis=0)
        carbon_response = member["r0"] + member["ru"] * uptake + member["rT"] * state[1]
        methane_response = 8.249955097 - 0.3 * state[1] + 0.00032 * ch4.boxes[0]
        forcing = radiate(
            member,
            member["co2_baseline"] + co2.advance(carbon_response, emissions[t]),
            729.2 + ch4.advance(methane_response, drivers["Emissions|CH4"][t] - 19.019783),
            270.1 + n2o.advance(68.05, drivers["Emissions|N2O"][t] - 0.086022))
        other = drivers["mean"][t + 1] + sum(member[f"weight{j}"] * drivers[f"pattern{j}"][t + 1] for j in (1, 2, 3))
        equilibrium = per_forcing * (forcing - offset + other)
        state = equilibrium + np.einsum("ijm,jm->im", propagator, state - equilibrium)
        surface[t + 1] = state[1]
    return surface


class Damages:
    """The three sectors of Rennert et al. (2022). What no draw changes is computed once, by year and country."""

    def __init__(self, root: Path, scenario: dict[str, dict[str, list[float]]]) -> None:
        self.countries = list(scenario["gdp"])
        self.gdp, population, death_rate = (
            np.array([scenario[name][country] for country in self.countries]).T
            for name in ("gdp", "population", "death_rate"))
        self.people = population.sum(axis=1)
        self.value_of_deaths = 7735147.07 / 48726.6 * self.gdp * death_rate

        self.mortality_region, mortality = self.regions(read_tables(root, "damage.mortality"), "mortality_region")
        self.beta = np.array([row["coefficient"] for row in mortality.values()])
        energy_region, energy = self.regions(read_tables(root, "damage.energy"), "energy_region")
        self.energy_cost = np.array([row["coefficient"] for row in energy.values()])[energy_region] / 100 * self.gdp

        self.farm_region, farms = self.regions(read_tables(root, "damage.agriculture"), "farm_region")
        self.low, self.mid, self.high = (
            np.array([[row[f"{yields}_{degrees}k"] for row in farms.values()] for degrees in (1, 2, 3)])[:, None, :]
            for yields in ("low", "mid", "high"))
        incomes = read_rows(root / "configs/data/ssp-income-1990.csv")
        income_1990 = {row["region"]: float(row["1990"]) for row in incomes if row["scenario"] == "ssp245"}
        membership = np.eye(len(farms))[self.farm_region]
        growth = 1000 * (self.gdp @ membership) / (population @ membership) / [income_1990[name] for name in farms]
        shares = np.array([row["share_1990"] for row in farms.values()]) * growth**-0.31
        self.farm_output = shares[:, self.farm_region] * self.gdp

    def regions(self, tables: Any, dimension: str) -> tuple[list[int], Any]:
        """The position of each country's region, and the regions' rows."""
        names = list(tables[dimension])
        return [names.index(tables["country"][country][dimension]) for country in self.countries], tables[dimension]

    def in_year(self, t: int, warmth: Array, rebased: Array, beta: Array, points: Array) -> list[Array]:
        """For each sector, by draw and country."""
        x = rebased[:, None]
        gain = points[0] * np.minimum(x, 1) + (points[1] - points[0]) * np.clip(x - 1, 0, 1)
        gain = np.maximum(gain + (points[2] - points[1]) * np.maximum(x - 2, 0), -100)
        return [
            beta * warmth[:, None] * self.value_of_deaths[t],
            warmth[:, None] * self.energy_cost[t],
            (gain / -100)[:, self.farm_region] * self.farm_output[t]]

    def costs(self, base: Array, pulsed: Array, beta: Array, position: Array) -> Array:
        """By sector, draw and country."""
        toward_high = 2 * position[:, None] - 1
        points = self.mid + toward_high * np.where(toward_high > 0, self.high - self.mid, self.mid - self.low)
        beta = beta[:, self.mortality_region]
        baseline = base[1995 - FIRST_YEAR:2006 - FIRST_YEAR].mean(axis=0)
        costs = np.zeros((3, *beta.shape))
        first = PULSE_YEAR - FIRST_YEAR
        for t, (without, with_pulse) in enumerate(zip(base[first:], pulsed[first:])):
            damages = self.in_year(t, without, without - baseline, beta, points)
            more = self.in_year(t, with_pulse, with_pulse - baseline, beta, points)
            per_head = (self.gdp[t] - sum(damages)).sum(axis=1) / self.people[t]
            if t == 0:
                per_head_at_pulse = per_head
            weight = (1 + TIME_PREFERENCE) ** -t * (per_head_at_pulse / per_head) ** AVERSION
            for sector in range(3):
                costs[sector] += weight[:, None] * (more[sector] - damages[sector])
        return np.asarray(TO_DOLLARS_PER_TON * costs)


def main() -> None:
    draws, root = int(sys.argv[1]), Path(sys.argv[2])
    start = time.perf_counter()
    damages = Damages(root, json.loads(Path(sys.argv[3]).read_text()))
    drivers = read_paths(root / "configs/data/ssp-drivers.csv") | read_paths(root / "configs/data/ar6-forcing.csv")
    rows = read_rows(root / "configs/data/ar6-members.csv")
    member = {key: np.resize([float(row[key]) for row in rows], draws) for key in rows[0]}

    random = np.random.default_rng(0)
    errors = [0.00054, 0.00028, 0.00076, 0.00467, 0.00073, 0.00204, 0.00182, 0.00133, 0.00068, 0.00829]
    beta = random.normal(damages.beta, errors, (draws, len(errors)))
    position = random.triangular(0, 0.5, 1, draws)

    base, pulsed = warming(member, drivers, 0), warming(member, drivers, PULSE)
    chunks = (slice(first, first + DRAWS_AT_ONCE) for first in range(0, draws, DRAWS_AT_ONCE))
    costs = np.concatenate([damages.costs(base[:, at], pulsed[:, at], beta[at], position[at]) for at in chunks], axis=1)
    totals = costs.sum(axis=(0, 2))
    print(time.perf_counter() - start, totals.mean(), totals.std() / draws**0.5)


if __name__ == "__main__":
    main()
