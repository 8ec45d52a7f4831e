"""Baseline: three problems of RICE-2010 solved with SciPy. Prints the name, seconds and peak warming of each."""
import sys
import time
from typing import Callable

import numpy as np
from scipy.optimize import minimize  # type: ignore

from rice_numpy import PERIODS, Array, Rice, Run, by_region

CONTROLLED = slice(1, 26)
SAVED = slice(0, 50)

# Only 2065 to 2175 come near the limit.
LIMITED_PERIODS = range(6, 18)


class Problem:
    """The welfare with some weights, as a function of the scaled controls of some regions."""

    def __init__(self, rice: Rice, start: Run, regions: slice, weights: Array) -> None:
        self.rice, self.regions, self.weights = rice, regions, weights
        self.run = start
        worth = start.gross * rice.marginal_welfare(start, weights)
        self.scale = self.pack(np.sqrt(3 * rice.cost * worth * np.maximum(start.control, 0.1)), np.sqrt(2 * worth))
        self.start = self.scale * self.pack(start.control, start.saving)
        upper = self.scale * self.pack(by_region() + 1, by_region() + 0.9)
        self.bounds = [(0.0, bound) for bound in upper]
        self.offset = rice.welfare(start, weights)
        self.point = self.start

    def pack(self, control: Array, saving: Array) -> Array:
        return np.concatenate([control[CONTROLLED, self.regions].ravel(), saving[SAVED, self.regions].ravel()])

    def run_at(self, point: Array) -> Run:
        if not np.array_equal(point, self.point):
            control, saving = self.run.control.copy(), self.run.saving.copy()
            rows = (point / self.scale).reshape(75, -1)
            control[CONTROLLED, self.regions], saving[SAVED, self.regions] = rows[:25], rows[25:]
            self.point, self.run = point.copy(), self.rice.run(control, saving)
        return self.run

    def loss(self, point: Array) -> tuple[float, Array]:
        run = self.run_at(point)
        slopes = self.rice.gradient(run, self.rice.marginal_welfare(run, self.weights), np.zeros(PERIODS))
        return self.offset - self.rice.welfare(run, self.weights), -self.pack(*slopes) / self.scale

    def room(self, point: Array) -> Array:
        return 2 - self.run_at(point).heat[LIMITED_PERIODS, 0]

    def room_slopes(self, point: Array) -> Array:
        run = self.run_at(point)
        slopes = [self.rice.gradient(run, by_region(), np.eye(PERIODS)[n]) for n in LIMITED_PERIODS]
        return -np.array([self.pack(*pair) / self.scale for pair in slopes])

    def solve(self) -> Run:
        options = {"ftol": 0, "gtol": 1e-6}
        found = minimize(self.loss, self.start, jac=True, method="L-BFGS-B", bounds=self.bounds, options=options)
        return self.run_at(found.x)


def start_from(rice: Rice, control_rate: float) -> Run:
    control = by_region() + 1
    control[0], control[CONTROLLED] = 0, control_rate
    return rice.run(control, rice.given["savings_rate"])


def cooperative(rice: Rice) -> Run:
    return Problem(rice, start_from(rice, 0.1), slice(None), rice.given["negishi_weight"]).solve()


def two_degrees(rice: Rice) -> Run:
    problem = Problem(rice, start_from(rice, 0.5), slice(None), rice.given["negishi_weight"])
    limit = {"type": "ineq", "fun": problem.room, "jac": problem.room_slopes}
    found = minimize(
        problem.loss, problem.start, jac=True, method="SLSQP", bounds=problem.bounds, constraints=[limit], tol=1e-9
    )
    return problem.run_at(found.x)


def nash(rice: Rice) -> Run:
    """Best responses in turn, until no control up to 2205 moves. It does not verify the equilibrium."""
    run = start_from(rice, 0.1)
    while True:
        before = run
        for region in range(12):
            weights = by_region()
            weights[:, region] = rice.given["welfare_scale"][region]
            run = Problem(rice, run, slice(region, region + 1), weights).solve()
        moves = np.maximum(abs(run.control - before.control), abs(run.saving - before.saving))
        if moves[:21].max() < 1e-5:
            return run


def main() -> None:
    rice = Rice(sys.argv[1])
    problems: dict[str, Callable[[Rice], Run]] = {
        "cooperative": cooperative,
        "nash": nash,
        "temperature-2": two_degrees,
    }
    for name, solve in problems.items():
        seconds: list[float] = []
        while sum(seconds) < 10:
            began = time.perf_counter()
            run = solve(rice)
            seconds.append(time.perf_counter() - began)
        print(name, np.median(seconds), run.heat[:, 0].max())


if __name__ == "__main__":
    main()
