"""Two ensembles in NumPy, vectorized over their members as a modeler would write them.

Usage: ensemble_baselines.py udeb|fair MEMBERS DRIVERS.json
Prints the seconds that the ensemble took and a mean result, by which the caller checks that both did the same work.
"""
import json
import sys
import time
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def udeb(members: int, drivers: dict[str, Array]) -> float:
    """The mean social cost of carbon in 2010 at 3%. The history before the pulse is shared."""
    normal = NormalDist(0.61, 0.17)
    feedback = np.array([normal.inv_cdf((i + 0.5) / members * normal.cdf(1)) for i in range(members)])
    damping = (1 - feedback) / 0.32
    anchored = 0.7 * damping + 0.7
    seconds = 31_557_600 / 20
    diffusion, advection = seconds * 2.3e-4 / 75**2, seconds * -1.3e-7 / 75
    # Allocating these in every substep would cost far more than the arithmetic.
    from_above, from_below = np.empty((52, members)), np.empty((52, members))

    def year(land: Array, ocean: Array, forcing: Array) -> Array:
        for _ in range(20):
            sea = ocean[0].copy()
            contrast = land - sea
            heating = forcing - damping * sea + 2.83 * 0.3 / 0.7 * contrast + 620 / 75 * (ocean[1] - sea)
            land += seconds / 1.0545e7 * (forcing - damping * land - 2.83 * contrast)
            np.multiply(ocean[:-2], diffusion + advection, out=from_above)
            np.multiply(ocean[2:], diffusion, out=from_below)
            ocean[1:-1] *= 1 - 2 * diffusion - advection
            ocean[1:-1] += from_above
            ocean[1:-1] += from_below
            ocean[0] += seconds / 3.1635e8 * heating
            ocean[-1] -= seconds * -1.3e-7 / 4000 * (sea - ocean[-1])
        return np.asarray(0.3 * land + 0.7 * ocean[0])

    land, ocean = np.zeros(members), np.zeros((54, members))
    for share in np.interp(np.arange(1801, 2001), [1800, 1900, 1960, 2000], [0, 0.1, 0.3, 1]):
        year(land, ocean, share * anchored)
    for change in drivers["forcing_change"][1:11]:
        year(land, ocean, anchored + change)

    pulsed_land, pulsed_ocean = land.copy(), ocean.copy()
    cost = np.zeros(members)
    for t in range(1, 291):
        forcing = anchored + drivers["forcing_change"][10 + t]
        base = year(land, ocean, forcing)
        pulsed = year(pulsed_land, pulsed_ocean, forcing + 0.001 * drivers["delta_forcing_pulse2010"][t])
        loss = 1 / (1 + 0.0023888 * base**2) - 1 / (1 + 0.0023888 * pulsed**2)
        cost += 1e6 * drivers["consumption"][10 + t] * loss / 1.03**t
    return float(cost.mean())


def fair(members: int, drivers: dict[str, Array]) -> float:
    """The mean warming in 2300, over a grid of the surface's damping from 0.8 to 2 W/m2/K."""
    damping = 0.8 + 1.2 * (np.arange(members) + 0.5) / members
    rows = [[-4, 0, 0, 0], [1 / 4, 0, 2.6 / 4, 0], [0, 2.6 / 15, -3.8 / 15, 1.2 / 15], [0, 0, 1 / 80, -1 / 80]]
    system = np.tile(np.array(rows), (members, 1, 1))
    system[:, 1, 1] = -(damping + 2.6) / 4
    rates, modes = np.linalg.eig(system)
    propagator = ((modes * np.exp(rates)[:, None, :]) @ np.linalg.inv(modes)).real.transpose(1, 2, 0).copy()

    # Shares and lifetimes; then r0, ru, rT, ra, g0, g1, molar mass, baseline and its emissions.
    gases: list[tuple[str, list[float], list[float], tuple[float, ...]]] = [
        ("emissions_total", [0.2173, 0.224, 0.2824, 0.2763], [1e9, 394.4, 36.54, 4.304],
         (29, 0.00846, 4, 0.000819, 0.010178288, 11.41262243, 44.009, 278.3, 0)),
        ("emissions_ch4", [1], [8.25],
         (8.249955097, 0, -0.3, 0.00032, 0.36785517, 8.249410814, 16.043, 729.2, 19.019783)),
        ("emissions_n2o", [1], [109],
         (65.44969575, 0, 0, -0.0065, 0.076755588, 25.49528818, 44.013, 270.1, 0.086022))]

    def radiate(co2: Array, ch4: Array, n2o: Array) -> Array:
        excess, root_ch4, root_n2o = np.clip(co2 - 277.15, 0, 1531.29), np.sqrt(ch4), np.sqrt(n2o)
        by_co2 = (5.2488 + excess * (7.5906e-4 - 2.4785e-7 * excess) - 2.1492e-3 * root_n2o) * np.log(co2 / 277.15)
        by_ch4 = (0.045194 - 8.9603e-5 * root_ch4 - 1.2462e-4 * root_n2o) * (root_ch4 - 731.41**0.5)
        overlap = 0.12173 - 3.4197e-4 * np.sqrt(co2) + 2.5455e-4 * root_n2o - 2.4357e-4 * root_ch4
        by_n2o = overlap * (root_n2o - 273.87**0.5)
        return np.asarray(1.05 * by_co2 + 0.86 * by_ch4 + 1.07 * by_n2o)

    offset = radiate(np.array(278.3), np.array(729.2), np.array(270.1))
    state, boxes = np.zeros((4, members)), [np.zeros((len(gas[1]), members)) for gas in gases]
    per_forcing = np.vstack([np.ones(members)] + 3 * [1 / damping])
    for t in range(550):
        concentrations = []
        for box, (name, shares, lifetimes, (r0, ru, rt, ra, g0, g1, molar, baseline, steady)) in zip(boxes, gases):
            airborne = box.sum(axis=0)
            response = np.minimum(100, r0 + ru * (drivers[name][:t].sum() - airborne) + rt * state[1] + ra * airborne)
            lifetime = np.outer(lifetimes, g0 * np.exp(response / g1))
            box -= (np.array(shares)[:, None] * lifetime * (drivers[name][t] - steady) - box) * np.expm1(-1 / lifetime)
            concentrations.append(baseline + 28.97 / (5.1352 * molar) * box.sum(axis=0))
        equilibrium = per_forcing * (radiate(*concentrations) - offset + drivers["other_forcing"][t + 1])
        state = equilibrium + np.einsum("ijm,jm->im", propagator, state - equilibrium)
    return float(state[1].mean())


def main() -> None:
    with open(sys.argv[3], encoding="utf-8") as file:
        drivers = {name: np.array(values) for name, values in json.load(file).items()}
    start = time.perf_counter()
    mean = {"udeb": udeb, "fair": fair}[sys.argv[1]](int(sys.argv[2]), drivers)
    print(time.perf_counter() - start, mean)


if __name__ == "__main__":
    main()
