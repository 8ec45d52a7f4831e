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

_SECONDS_PER_YEAR = 365.25 * 86400
_PER_YEAR = {
    **dict.fromkeys(("year", "years", "yr", "y", "a"), 1.0),
    **dict.fromkeys(("day", "days", "d"), 365.25),
    **dict.fromkeys(("hour", "hours", "h"), 365.25 * 24),
    **dict.fromkeys(("second", "seconds", "s"), _SECONDS_PER_YEAR),
}


@dataclass(frozen=True)
class Variable:
    """A variable of the model, where its name alone does not say enough."""

    name: str
    kind: str = "stock"  # Or "flow", for a rate that holds through a period.
    unit: str | None = None  # In the engine's spelling; by default the model's own.
    reduce: Callable[[Any], float] = numpy.mean  # Makes one number of a grid.


Names = Mapping[str, "str | Variable"]


class BmiModule(Module):
    """The model's start time stands for the module's first year.

    Inputs hold from the beginning of a period to its end, in every cell. A stock is read at the beginning of a
    period and a flow at its end. Parameters are variables that are set once, after initialize().
    Where neither inputs nor outputs are named, all of the model's are, under their own names.
    """

    def __init__(self, create: Callable[[], Any], config_file: str = "", *, inputs: Names | None = None,
                 outputs: Names | None = None, parameters: Names | None = None, step: int | None = None) -> None:
        self._create, self._config_file, self.step = create, config_file, step
        self._model: Any = None
        self._history: list[Values] = []
        self._restart()
        model = self._model
        self._parameters = _variables(parameters or {})
        if inputs is None and outputs is None:
            fixed = [variable.name for variable in self._parameters.values()]
            inputs = {name.lower(): name for name in model.get_input_var_names() if name not in fixed}
            outputs = {name.lower(): name for name in model.get_output_var_names()}
        self._inputs, self._outputs = _variables(inputs or {}), _variables(outputs or {})
        self._per_year = _time_units_per_year(model.get_time_units())
        # Stocks need only the inputs of the period before, which spares the engine a loop within each period.
        self._runs_ahead = any(variable.kind == "flow" for variable in self._outputs.values())
        reach = ["current" if self._runs_ahead else "previous"]

        def unit(variable: Variable) -> str:
            return variable.unit or _spell(model.get_var_units(variable.name))

        def about(variable: Variable) -> str:
            return f"{variable.name} of {model.get_component_name()}."

        self.parameters = [Parameter(name, unit(v), about(v), self._read(v)) for name, v in self._parameters.items()]
        self.inputs = [Input(name, unit(v), v.kind, about(v), reach=reach) for name, v in self._inputs.items()]
        self.outputs = [Output(name, unit(v), v.kind, about(v)) for name, v in self._outputs.items()]

    def advance(self, step: Step) -> Values:
        if step.is_first:
            self._begin(step)
        elif not self._runs_ahead:
            self._run_period(step, step.previous)
        stocks = self._read_all("stock")
        if self._runs_ahead:
            self._run_period(step, step.current)
        return {**stocks, **self._read_all("flow")}

    def save(self) -> bytes:
        """The interface has no way to save a state, so the inputs so far stand for it."""
        return bytes(msgpack.packb(self._history))

    def restore(self, step: Step, state: bytes) -> None:
        self._begin(step)
        for inputs in msgpack.unpackb(state):
            self._run_period(step, inputs)

    def close(self) -> None:
        if self._model is not None:
            self._model.finalize()

    def _restart(self) -> None:
        self.close()
        self._model, self._history = self._create(), []
        self._model.initialize(self._config_file)

    def _begin(self, step: Step) -> None:
        self._restart()
        self._write(self._parameters, step.parameters)

    def _run_period(self, step: Step, inputs: Values) -> None:
        self._write(self._inputs, inputs)
        self._history.append(inputs)
        model = self._model
        end = model.get_start_time() + len(self._history) * step.years * self._per_year
        try:
            model.update_until(end)
        except (AttributeError, NotImplementedError):
            while model.get_current_time() < end - model.get_time_step() / 2:
                model.update()

    def _buffer(self, variable: Variable) -> Any:
        size = self._model.get_var_nbytes(variable.name) // self._model.get_var_itemsize(variable.name)
        return numpy.empty(size, self._model.get_var_type(variable.name))

    def _read(self, variable: Variable) -> float:
        values = self._buffer(variable)
        self._model.get_value(variable.name, values)
        return float(variable.reduce(values))

    def _read_all(self, kind: str) -> Values:
        return {name: self._read(variable) for name, variable in self._outputs.items() if variable.kind == kind}

    def _write(self, variables: dict[str, Variable], given: Values) -> None:
        for name, variable in variables.items():
            values = self._buffer(variable)
            values.fill(given[name])
            self._model.set_value(variable.name, values)


def _variables(names: Names) -> dict[str, Variable]:
    return {name: Variable(given) if isinstance(given, str) else given for name, given in names.items()}


def _time_units_per_year(units: str) -> float:
    word = units.split(" since ")[0].strip().lower()
    if word not in _PER_YEAR:
        raise ValueError(f"the model counts time in '{units}'; it has to be one of {', '.join(_PER_YEAR)}")
    return _PER_YEAR[word]


def _spell(udunits: str) -> str:
    """The unit "W m-2 K-1" as "W/m2/K"."""
    if udunits.strip() in ("", "-", "none"):
        return "1"
    above, below = [], []
    for word in udunits.split():
        if inverse := re.fullmatch(r"(.+?)\^?-(\d)", word):
            below.append(inverse[1] + inverse[2].replace("1", ""))
        else:
            above.append(word)
    return "/".join([" ".join(above) or "1", *below])
