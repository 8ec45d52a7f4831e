"""A slab ocean of three equal cells with the Basic Model Interface, in seconds: C dT/dt = F - feedback T."""

from math import exp
from typing import Any

FORCING, FEEDBACK = "atmosphere_top__radiative_forcing", "climate__feedback_parameter"
WARMING = "sea_surface__temperature_anomaly"
UNITS = {FORCING: "W m-2", FEEDBACK: "W m-2 K-1", WARMING: "K"}
YEAR = 365.25 * 86400
CAPACITY = 30 * YEAR  # J/m2/K


class Slab:
    def initialize(self, config_file: str) -> None:
        print("Slab ocean, starting")
        self.values = {FORCING: [0.0] * 3, FEEDBACK: [1.2], WARMING: [0.0] * 3}
        self.time = 0.0

    def update(self) -> None:
        feedback = self.values[FEEDBACK][0]
        left = exp(-feedback * YEAR / CAPACITY)
        cells = zip(self.values[FORCING], self.values[WARMING])
        self.values[WARMING] = [forcing / feedback * (1 - left) + warming * left for forcing, warming in cells]
        self.time += YEAR

    def finalize(self) -> None:
        del self.values

    def get_component_name(self) -> str:
        return "Slab"

    def get_input_var_names(self) -> tuple[str, ...]:
        return FORCING, FEEDBACK

    def get_output_var_names(self) -> tuple[str, ...]:
        return (WARMING,)

    def get_var_units(self, name: str) -> str:
        return UNITS[name]

    def get_var_type(self, name: str) -> str:
        return "float64"

    def get_var_itemsize(self, name: str) -> int:
        return 8

    def get_var_nbytes(self, name: str) -> int:
        return 8 * len(self.values[name])

    def get_time_units(self) -> str:
        return "s"

    def get_start_time(self) -> float:
        return 0

    def get_current_time(self) -> float:
        return self.time

    def get_time_step(self) -> float:
        return YEAR

    def get_value(self, name: str, dest: Any) -> Any:
        dest[:] = self.values[name]
        return dest

    def set_value(self, name: str, src: Any) -> None:
        self.values[name] = list(src)
