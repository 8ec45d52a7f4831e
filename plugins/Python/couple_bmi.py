"""Makes a module of any model with the CSDMS Basic Model Interface 2.0 (Hutton et al. 2020).

    serve(BmiModule(MyModel, "settings.yaml", inputs={"forcing": "its_name"}, outputs={"temperature": "its_name"}))
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Callable, Mapping

import msgpack
import numpy

from couple import Input, Module, Output, Parameter, Step, Values

_DAYS_PER_YEAR = 365.25
_TIME_UNITS_PER_YEAR = {
    **dict.fromkeys(("year", "years", "yr", "y", "a"), 1.0),
    **dict.fromkeys(("day", "days", "d"), _DAYS_PER_YEAR),
    **dict.fromkeys(("hour", "hours", "h"), _DAYS_PER_YEAR * 24),
    **dict.fromkeys(("second", "seconds", "s"), _DAYS_PER_YEAR * 24 * 3600),
}


@dataclass(frozen=True)
class Variable:
    """A variable of the model, where its name alone does not say enough."""

    name: str
    kind: str = "stock"  # Or "flow", for a rate that holds through a period.
    unit: str | None = None  # In the engine's spelling; by default the model's own.
    reduce: Callable[[Any], float] = numpy.mean  # Makes one number of a grid.


# From the engine's name of a quantity to the model's variable.
Names = Mapping[str, "str | Variable"]


class BmiModule(Module):
    """Runs a model through its Basic Model Interface. The model's start time stands for the module's first year.

    Inputs hold from the beginning of a period to its end, in every cell. A stock is read at the beginning of a
    period and a flow at its end. Parameters are variables that are set once, after initialize().
    Where neither inputs nor outputs are named, all of the model's are, under their own names.
    """

    def __init__(
        self,
        create: Callable[[], Any],
        config_file: str = "",
        *,
        inputs: Names | None = None,
        outputs: Names | None = None,
        parameters: Names | None = None,
        step: int | None = None,
    ) -> None:
        self.step = step
        self._create = create
        self._config_file = config_file
        self._model: Any = None
        self._input_history: list[Values] = []
        self._restart_model()

        self._parameters = _as_variables(parameters or {})
        if inputs is None and outputs is None:
            inputs = self._all_inputs()
            outputs = self._all_outputs()
        self._inputs = _as_variables(inputs or {})
        self._outputs = _as_variables(outputs or {})
        self._time_units_per_year = _time_units_per_year(self._model.get_time_units())

        # A flow is known only once the model has run through its period. Stocks need only the inputs of the period
        # before, which spares the engine a loop within each period.
        self._runs_ahead = any(variable.kind == "flow" for variable in self._outputs.values())

        self.parameters = [self._declare_parameter(name, variable) for name, variable in self._parameters.items()]
        self.inputs = [self._declare_input(name, variable) for name, variable in self._inputs.items()]
        self.outputs = [self._declare_output(name, variable) for name, variable in self._outputs.items()]

    def advance(self, step: Step) -> Values:
        if step.is_first:
            self._begin_run(step)
        elif not self._runs_ahead:
            self._run_period(step, step.previous)
        stocks = self._read_outputs("stock")
        if self._runs_ahead:
            self._run_period(step, step.current)
        flows = self._read_outputs("flow")
        return {**stocks, **flows}

    def save(self) -> bytes:
        """The interface has no way to save a state, so the inputs so far stand for it."""
        return bytes(msgpack.packb(self._input_history))

    def restore(self, step: Step, state: bytes) -> None:
        self._begin_run(step)
        for inputs in msgpack.unpackb(state):
            self._run_period(step, inputs)

    def close(self) -> None:
        if self._model is not None:
            self._model.finalize()

    def _all_inputs(self) -> Names:
        """The model's input variables, but for those that serve as parameters."""
        parameter_names = [variable.name for variable in self._parameters.values()]
        return {name.lower(): name for name in self._model.get_input_var_names() if name not in parameter_names}

    def _all_outputs(self) -> Names:
        return {name.lower(): name for name in self._model.get_output_var_names()}

    def _declare_parameter(self, name: str, variable: Variable) -> Parameter:
        return Parameter(name, self._unit(variable), self._description(variable), default=self._read(variable))

    def _declare_input(self, name: str, variable: Variable) -> Input:
        reach = ["current" if self._runs_ahead else "previous"]
        return Input(name, self._unit(variable), variable.kind, self._description(variable), reach=reach)

    def _declare_output(self, name: str, variable: Variable) -> Output:
        return Output(name, self._unit(variable), variable.kind, self._description(variable))

    def _unit(self, variable: Variable) -> str:
        return variable.unit or _from_udunits(self._model.get_var_units(variable.name))

    def _description(self, variable: Variable) -> str:
        return f"{variable.name} of {self._model.get_component_name()}."

    def _restart_model(self) -> None:
        self.close()
        self._model = self._create()
        self._input_history = []
        self._model.initialize(self._config_file)

    def _begin_run(self, step: Step) -> None:
        self._restart_model()
        self._write(self._parameters, step.parameters)

    def _run_period(self, step: Step, inputs: Values) -> None:
        self._write(self._inputs, inputs)
        self._input_history.append(inputs)
        model = self._model
        elapsed_years = len(self._input_history) * step.years
        end_time = model.get_start_time() + elapsed_years * self._time_units_per_year
        try:
            model.update_until(end_time)
        except (AttributeError, NotImplementedError):
            # Single steps, to the one that ends nearest to the end of the period.
            while model.get_current_time() < end_time - model.get_time_step() / 2:
                model.update()

    def _new_buffer(self, variable: Variable) -> Any:
        cells = self._model.get_var_nbytes(variable.name) // self._model.get_var_itemsize(variable.name)
        return numpy.empty(cells, self._model.get_var_type(variable.name))

    def _read(self, variable: Variable) -> float:
        values = self._new_buffer(variable)
        self._model.get_value(variable.name, values)
        return float(variable.reduce(values))

    def _read_outputs(self, kind: str) -> Values:
        return {name: self._read(variable) for name, variable in self._outputs.items() if variable.kind == kind}

    def _write(self, variables: dict[str, Variable], given: Values) -> None:
        for name, variable in variables.items():
            values = self._new_buffer(variable)
            values.fill(given[name])
            self._model.set_value(variable.name, values)


def _as_variables(names: Names) -> dict[str, Variable]:
    return {name: Variable(given) if isinstance(given, str) else given for name, given in names.items()}


def _time_units_per_year(time_units: str) -> float:
    """How many of the model's time units, such as "days since 1850-01-01", make a year."""
    word = time_units.split(" since ")[0].strip().lower()
    if word not in _TIME_UNITS_PER_YEAR:
        known_words = ", ".join(_TIME_UNITS_PER_YEAR)
        raise ValueError(f"the model counts time in '{time_units}'; it has to be one of {known_words}")
    return _TIME_UNITS_PER_YEAR[word]


def _from_udunits(udunits: str) -> str:
    """A unit in the engine's spelling: "W m-2 K-1" becomes "W/m2/K"."""
    if udunits.strip() in ("", "-", "none"):
        return "1"
    factors = []
    divisors = []
    for word in udunits.split():
        negative_power = re.fullmatch(r"(.+?)\^?-(\d)", word)
        if negative_power:
            base, power = negative_power.groups()
            divisors.append(base if power == "1" else base + power)
        else:
            factors.append(word)
    numerator = " ".join(factors) or "1"
    return "/".join([numerator, *divisors])
