"""Makes a module of any model with the CSDMS Basic Model Interface 2.0 (Hutton et al. 2020).

    serve(BmiModule(MyModel, "settings.yaml", inputs={"forcing": "its_name"}, outputs={"temperature": "its_name"}))
"""

from __future__ import annotations

import inspect
import math
import re
from dataclasses import dataclass
from enum import Enum
from typing import Any, Callable, Mapping

import msgpack
import numpy

from couple import Input, Module, Output, Parameter, Step, Values

_JULIAN_YEAR = 365.25  # Days, as in the engine's units.
_SECONDS_PER_DAY = 86400
_YEARS_IN_UNIT = {
    **dict.fromkeys(("myr", "ma"), 1e6),
    **dict.fromkeys(("millennium", "millennia", "kiloyear", "kyr", "ka"), 1000.0),
    **dict.fromkeys(("century", "centuries"), 100.0),
    "decade": 10.0,
    **dict.fromkeys(("year", "julian_year", "common_year", "annum", "yr", "y", "a"), 1.0),
    **dict.fromkeys(("month", "mon", "mo"), 1 / 12),
}
_SECONDS_IN_UNIT = {
    **dict.fromkeys(("week", "wk"), 7.0 * _SECONDS_PER_DAY),
    **dict.fromkeys(("day", "d"), _SECONDS_PER_DAY),
    **dict.fromkeys(("hour", "hr", "h"), 3600.0),
    **dict.fromkeys(("minute", "min"), 60.0),
    **dict.fromkeys(("second", "sec", "s"), 1.0),
    **dict.fromkeys(("millisecond", "msec", "ms"), 1e-3),
}

# Shares of the time since the start.
_ROUNDING = 1e-6  # A model may count in single precision.
_LEAP_DAYS = 0.25 / _JULIAN_YEAR
# The share of a period by which the model's steps may miss its end without a warning.
_HARMLESS_MISS = 0.1

_KELVIN = re.compile(r"(deg(ree)?s?|°)?[ _]?(k|kelvins?)", re.IGNORECASE)
_CELSIUS = re.compile(r"(deg(ree)?s?|°)[ _]?(c|celsius)|celsius|℃", re.IGNORECASE)
_IMPOSSIBLE_WARMING = 100  # K. No place on Earth is as cold as this either.
_UNLIKELY_FIRST_WARMING = 10  # K. The Earth's surface has about 14 degrees Celsius.
_NAMES_OF_WARMING = ("temperature", "warming")  # The shared quantities.
_SEED = "(seed)"  # The key of a period's seed among its inputs. No quantity has such a name.


class _Unstated(Enum):
    """For an argument of which None is a value."""

    UNSTATED = 0


@dataclass(frozen=True)
class Variable:
    """A variable of the model, where its name alone does not say enough."""

    name: str
    kind: str = "stock"  # Or "flow", for a rate that holds through a period.
    unit: str | None = None  # In the engine's spelling; by default the model's own.
    reduce: Callable[[Any], float] = numpy.mean  # Makes one number of a grid.
    baseline: float | None = None  # The model's value that the engine counts as 0, such as 287 for a temperature in K.


# From the engine's name of a quantity to the model's variable.
Names = Mapping[str, "str | Variable"]


class BmiModule(Module):
    """Runs a model through its Basic Model Interface. The model's start time stands for the module's first year.

    Inputs hold from the beginning of a period to its end, in every cell. A stock is read at the beginning of a
    period and a flow at its end. Parameters are variables that are set once, after initialize().
    Where neither inputs nor outputs are named, all of the model's are, under their own names.

    Without a config_file, initialize() gets its own default, or else "". The time_unit corrects the model's own, and
    days_per_year gives the calendar of a model that counts in weeks or less.

    The interface knows no seeds. For a stochastic model, reseed(model, seed) is called before it runs through each
    period, and has to seed its generator.
    """

    def __init__(
        self,
        create: Callable[[], Any],
        config_file: str | None | _Unstated = _Unstated.UNSTATED,
        *,
        inputs: Names | None = None,
        outputs: Names | None = None,
        parameters: Names | None = None,
        step: int | None = None,
        time_unit: str | None = None,
        days_per_year: float = _JULIAN_YEAR,
        reseed: Callable[[Any, int], None] | None = None,
    ) -> None:
        self.step = step
        self.stochastic = reseed is not None
        self._reseed = reseed
        self._create = create
        self._config_file = config_file
        self._model: Any = None
        self._input_history: list[Values] = []
        self._checked_outputs: set[str] = set()
        self._restart_model()

        self._parameters = _as_variables(parameters or {})
        if inputs is None and outputs is None:
            inputs = self._all_inputs()
            outputs = self._all_outputs()
        self._inputs = _as_variables(inputs or {})
        self._outputs = _as_variables(outputs or {})
        self._time_units_per_year = _time_units_per_year(time_unit or self._model.get_time_units(), days_per_year)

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
            self._run_period(step, self._with_seed(step, step.previous))
        stocks = self._read_outputs(step, "stock")
        if self._runs_ahead:
            self._run_period(step, self._with_seed(step, step.current))
        flows = self._read_outputs(step, "flow")
        return {**stocks, **flows}

    def save(self) -> bytes:
        """The interface has no way to save a state, so the inputs so far stand for it."""
        return bytes(msgpack.packb(self._input_history))

    def restore(self, step: Step, state: bytes) -> None:
        self._begin_run(step)
        for inputs in msgpack.unpackb(state):
            self._run_period(step, inputs)
        # The run that saved the state has seen the first values, and later ones may be a large warming.
        self._checked_outputs = {name for name, variable in self._outputs.items() if self._read(variable) != 0}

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
        self._checked_outputs = set()
        if self._config_file is _Unstated.UNSTATED:
            self._model.initialize(_default_config_file(self._model))
        else:
            self._model.initialize(self._config_file)

    def _begin_run(self, step: Step) -> None:
        self._restart_model()
        self._write(self._parameters, step.parameters)

    def _with_seed(self, step: Step, inputs: Values) -> Values:
        """The seed travels with the inputs, so that a restored run replays it too."""
        return inputs if self._reseed is None else {**inputs, _SEED: step.seed}

    def _run_period(self, step: Step, inputs: Values) -> None:
        if not self._input_history:
            self._check_first_inputs(step, inputs)
        if self._reseed is not None:
            self._reseed(self._model, inputs[_SEED])
        self._write(self._inputs, inputs)
        self._input_history.append(inputs)
        clock = _ModelClock(self._model, self._time_units_per_year, step)
        clock.run_until(elapsed_years=len(self._input_history) * step.years)

    def _check_first_inputs(self, step: Step, inputs: Values) -> None:
        """An input's initial value shows whether the model expects an absolute temperature there."""
        for name, variable in self._inputs.items():
            unit = self._unit(variable)
            if variable.baseline is not None or not _is_temperature(unit):
                continue
            try:
                initial = self._read(variable)
            except (KeyError, ValueError, AttributeError, NotImplementedError):
                continue  # A model need not let its inputs be read.
            if _looks_absolute(initial, unit) and abs(inputs[name]) < initial / 2:
                _object_to_absolute(step, name, variable, initial, unit)

    def _new_buffer(self, variable: Variable) -> Any:
        cells = self._model.get_var_nbytes(variable.name) // self._model.get_var_itemsize(variable.name)
        return numpy.empty(cells, self._model.get_var_type(variable.name))

    def _read(self, variable: Variable) -> float:
        values = self._new_buffer(variable)
        self._model.get_value(variable.name, values)
        return float(variable.reduce(values)) - (variable.baseline or 0)

    def _read_outputs(self, step: Step, kind: str) -> Values:
        outputs = {name: self._read(variable) for name, variable in self._outputs.items() if variable.kind == kind}
        for name, value in outputs.items():
            if value != 0 and name not in self._checked_outputs:
                self._check_first_output(step, name, value)
        return outputs

    def _check_first_output(self, step: Step, name: str, value: float) -> None:
        """The first value other than 0 counts, since a model may fill its outputs only in its first update."""
        self._checked_outputs.add(name)
        variable = self._outputs[name]
        unit = self._unit(variable)
        if variable.baseline is None and _looks_absolute(value, unit):
            _object_to_absolute(step, name, variable, value, unit)

    def _write(self, variables: dict[str, Variable], given: Values) -> None:
        for name, variable in variables.items():
            values = self._new_buffer(variable)
            values.fill(given[name] + (variable.baseline or 0))
            self._model.set_value(variable.name, values)


class _ModelClock:
    """Moves a model through time, and makes sure that it arrives. Times are in the model's unit."""

    def __init__(self, model: Any, units_per_year: float, step: Step) -> None:
        self._model = model
        self._units_per_year = units_per_year
        self._step = step
        self._start = float(model.get_start_time())
        self._time_step = self._ask("get_time_step") or 0.0

        # A model without an end gives a huge number, or none that makes sense.
        end = self._ask("get_end_time")
        self._end = end if end is not None and end > self._start else math.inf

    def run_until(self, elapsed_years: float) -> None:
        duration = elapsed_years * self._units_per_year
        target = self._start + duration
        is_past_end = target > self._end + _ROUNDING * duration
        try:
            self._update_until(target)
        except Exception as error:
            if is_past_end:
                raise self._end_error(target) from error
            raise

        now = self._ask("get_current_time")
        if is_past_end:
            self._check_past_end(self._end if now is None else now, target)
        elif now is not None:
            self._check_arrival(now, target)

    def _update_until(self, target: float) -> None:
        try:
            self._model.update_until(target)
        except (AttributeError, NotImplementedError):
            self._take_single_steps(target)

    def _take_single_steps(self, target: float) -> None:
        """Up to the step that ends nearest to the target, or until the model stands still."""
        model = self._model
        before = -math.inf
        while before < model.get_current_time() < target - model.get_time_step() / 2:
            before = float(model.get_current_time())
            model.update()

    def _check_past_end(self, now: float, target: float) -> None:
        duration = target - self._start
        if now > self._end + _ROUNDING * duration:
            self._step.warn(f"The model runs on past its end time, {self._describe(self._end)}. "
                            "Check that it is valid there, or move its end.")
            self._check_arrival(now, target)
        elif target - now <= (_LEAP_DAYS + _ROUNDING) * duration:
            self._step.warn(f"The model ends just before the run does, at {self._describe(self._end)}. "
                            "If its calendar has no leap days, give BmiModule days_per_year=365.")
        else:
            raise self._end_error(target)

    def _check_arrival(self, now: float, target: float) -> None:
        miss = abs(now - target)
        rounding = _ROUNDING * (target - self._start)
        period = self._step.years * self._units_per_year
        if miss <= rounding:
            return
        position = f"is at {self._describe(now)} after it was run until {self._describe(target)}"
        is_within_a_step = miss <= self._time_step + rounding
        is_small = miss <= _HARMLESS_MISS * period
        if not is_within_a_step and not is_small:
            raise ValueError(f"the model {position}. Check its update_until() and get_current_time(), "
                             "and correct its unit of time with BmiModule's time_unit if that is wrong")
        if not is_small:
            self._step.warn(f"The model {position}. Give the module a step that is a multiple of the model's own.")

    def _end_error(self, target: float) -> ValueError:
        return ValueError(f"the model's end time is {self._describe(self._end)}, but the run needs it until "
                          f"{self._describe(target)}. Move the end in the model's own settings, or end the run earlier")

    def _describe(self, time: float) -> str:
        year = self._step.start + (time - self._start) / self._units_per_year
        return f"{time:.10g} (the year {year:.6g})"

    def _ask(self, function: str) -> float | None:
        """What one of the time functions gives; None where the model leaves it out."""
        try:
            time = getattr(self._model, function)()
        except (AttributeError, NotImplementedError):
            return None
        return None if time is None else float(time)


def _default_config_file(model: Any) -> Any:
    """The default of the argument of initialize(); "" where it has none."""
    try:
        arguments = list(inspect.signature(model.initialize).parameters.values())
    except ValueError:  # A compiled function may have no signature.
        return ""
    has_default = arguments and arguments[0].default is not inspect.Parameter.empty
    return arguments[0].default if has_default else ""


def _is_temperature(unit: str) -> bool:
    return bool(_KELVIN.fullmatch(unit) or _CELSIUS.fullmatch(unit))


def _looks_absolute(first_value: float, unit: str) -> bool:
    """Whether a variable is a temperature on its unit's scale, as in UDUNITS, and not a change of one."""
    if _CELSIUS.fullmatch(unit):
        return first_value >= _UNLIKELY_FIRST_WARMING
    return _is_temperature(unit) and first_value >= _IMPOSSIBLE_WARMING


def _object_to_absolute(step: Step, name: str, variable: Variable, value: float, unit: str) -> None:
    """Refuses it under a name that means warming. Under another it may be meant, and gets a warning."""
    problem = (f"'{variable.name}' starts at {value:.6g} {unit}, which looks like an absolute temperature, "
               f"but the engine takes '{name}' for a warming. Write Variable(\"{variable.name}\", baseline=...) with "
               "the temperature from which warming counts, or baseline=0 to pass the value as it is")
    if name in _NAMES_OF_WARMING:
        raise ValueError(problem)
    step.warn(f"{problem}.")


def _as_variables(names: Names) -> dict[str, Variable]:
    return {name: Variable(given) if isinstance(given, str) else given for name, given in names.items()}


def _time_units_per_year(time_units: str, days_per_year: float) -> float:
    """How many of the model's time units, such as "days since 1850-01-01" or "3600 s", make a year."""
    without_origin = re.split(r"\s(?:since|after|from)\s|@", str(time_units).lower())[0]
    spelling = re.fullmatch(r"\s*([\d.]+(?:e[+-]?\d+)?)?\s*([a-z_]+)\s*", without_origin)
    if spelling:
        multiple = float(spelling[1] or 1)
        for word in (spelling[2], spelling[2].removesuffix("s")):
            if word in _YEARS_IN_UNIT:
                return 1 / (multiple * _YEARS_IN_UNIT[word])
            if word in _SECONDS_IN_UNIT:
                return days_per_year * _SECONDS_PER_DAY / (multiple * _SECONDS_IN_UNIT[word])
    raise ValueError(f"the model counts time in '{time_units}', which is no known unit of time. Give BmiModule "
                     'a time_unit such as "years", "months", "days", "hours", "min", "s" or "30 days"')


def _from_udunits(udunits: str | None) -> str:
    """A plain product as results show it: "W m-2 K-1" becomes "W/m2/K". The engine reads any other as it is."""
    unit = (udunits or "").strip()
    if unit.lower() in ("", "-", "none"):
        return "1"
    if not re.fullmatch(r"[\w\s/^-]+", unit):
        return unit
    factors = []
    divisors = []
    for word in unit.split():
        negative_power = re.fullmatch(r"([A-Za-z_]+)\^?-(\d)", word)
        if negative_power:
            base, power = negative_power.groups()
            divisors.append(base if power == "1" else base + power)
        else:
            factors.append(word)
    numerator = " ".join(factors) or "1"
    return "/".join([numerator, *divisors])
