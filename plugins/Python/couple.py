"""Makes a Python class a CouplingEngine module, by version 1 of the protocol in docs/protocol.md.

Derive from Module, declare parameters, inputs and outputs, write advance(), and call serve().
Whatever the module prints counts as error output, and cannot disturb the protocol.
"""

from __future__ import annotations

import os
import signal
import struct
import sys
import threading
import time
import traceback
from collections import Counter, OrderedDict, defaultdict, deque
from dataclasses import asdict, dataclass, field
from enum import Enum
from random import Random
from typing import Any, BinaryIO, Callable, Iterator, Sequence

try:
    import msgpack
except ImportError:
    sys.exit(f"{sys.executable} lacks msgpack. Install it (apt install python3-msgpack, or pip install msgpack), "
             "or set COUPLE_PYTHON to a Python that has it.")

Values = dict[str, Any]

_GREETING = b"couple-protocol 1\n"
_LENGTH_PREFIX = struct.Struct(">I")  # Before each message: its size in bytes, as four bytes, big-endian.
_ARRAY_EXTENSION = 0  # The MessagePack extension type of a NumPy array in a saved state.
_TYPED_EXTENSION = 1  # That of any other value whose type MessagePack lacks: the type's name, and the content.
_COLLECTIONS: dict[str, Any] = {"tuple": tuple, "set": set, "frozenset": frozenset}
_MAPPINGS: dict[str, Any] = {"OrderedDict": OrderedDict, "Counter": Counter}
_DEFAULT_FACTORIES: dict[str, Any] = {"int": int, "float": float, "list": list, "dict": dict, "set": set}
_STREAM = "noise"  # The name of a stochastic module's random stream. Its numbers depend on it.
_SECONDS_BETWEEN_ENGINE_CHECKS = 0.5
_STDIN = 0
_STDOUT = 1
_STDERR = 2


@dataclass(frozen=True)
class Parameter:
    """A number that holds for a whole run; under `lists` several numbers, and under `series` one for each period.

    With `by`, the name of a dimension such as "region", it has a value for each label.
    """

    name: str
    unit: str
    description: str
    default: float | Sequence[float] | None = None
    min: float | None = None
    max: float | None = None
    by: str | None = None


@dataclass(frozen=True)
class _Port:
    name: str
    unit: str
    kind: str
    description: str


@dataclass(frozen=True)
class Output(_Port):
    """A quantity that the module gives. Its kind is "stock", "flow", "scalar" or "field".

    With `by` it has a value for each label of that dimension. If these add up, as money does, the engine sums them.
    """

    by: str | None = None
    adds_up: bool = False


@dataclass(frozen=True)
class Input(_Port):
    """A quantity that the module takes. Its reach holds any of "previous", "current", "next" and "whole"."""

    default: float | None = None
    reach: Sequence[str] = ("previous", "current")
    by: str | None = None
    adds_up: bool = False


@dataclass
class Step:
    """One period of a run. Everything is in the units that the module declared."""

    start: int  # The year of period 0.
    years: int  # The length of a period.
    periods: int  # How many the run has.
    parameters: Values
    paths: Values  # Series, and inputs with the reach "whole": a value for every period.
    report: Callable[[str, float], None]  # Shows an activity and its share done, and restarts the timeout.
    period: int = 0
    previous: Values = field(default_factory=dict)  # The inputs in the period before, by name.
    current: Values = field(default_factory=dict)  # The inputs in this period.
    next: Values = field(default_factory=dict)  # The inputs in the period after.
    warnings: list[str] = field(default_factory=list)
    _seed: int | None = None
    _random: Random | None = None
    labels: dict[str, list[str]] = field(default_factory=dict)  # By dimension, in the order of all indexed values.

    def warn(self, message: str) -> None:
        """Says why this period's results may be wrong. Messages that differ only in numbers count as one warning."""
        self.warnings.append(str(message))

    @property
    def seed(self) -> int:
        """This period's seed, from 0 to 2**53 - 1, as for numpy.random.default_rng(step.seed).

        It follows from the config's seed, the draw, the module's name in the config and the year alone.
        """
        if self._seed is None:
            raise RuntimeError("step.seed and step.random need 'stochastic = True' in the module's class")
        return self._seed

    @property
    def random(self) -> Random:
        """This period's generator. It goes on where it was within the period; do not keep it for a later one."""
        if self._random is None:
            self._random = Random(self.seed)
        return self._random

    @property
    def year(self) -> int:
        return self.start + self.period * self.years

    @property
    def is_first(self) -> bool:
        return self.period == 0

    @property
    def is_last(self) -> bool:
        return self.period == self.periods - 1


class Module:
    """The base class of a module.

    One instance serves run after run, so advance() has to start afresh in the first period.
    """

    parameters: Sequence[Parameter] = ()
    lists: Sequence[Parameter] = ()
    series: Sequence[Parameter] = ()
    inputs: Sequence[Input] = ()
    outputs: Sequence[Output] = ()
    step: int | None = None  # The years per period, where the config states none.
    stochastic: bool = False  # Whether it uses step.random or step.seed.
    indexed_as_arrays: bool = False  # Whether indexed values come as read-only NumPy arrays, and not as lists.

    def advance(self, step: Step) -> Values:
        """Computes one period, and returns every output by name; scalars only in the last period.

        An indexed output is a list or an array in the order of step.labels, or a dict by label.
        """
        raise NotImplementedError("the module has no advance()")

    def save(self) -> bytes:
        """All that later periods need. By default the instance's attributes, which have to be plain data or arrays."""
        return _pack_state(vars(self))

    def restore(self, step: Step, state: bytes) -> None:
        """Continues from what save() gave, in this or another process, after the period of the step."""
        self.__dict__ = _unpack_state(state)

    def close(self) -> None:
        """Called when the engine has no more use for the module."""


def serve(module: Module) -> None:
    """Answers the engine's calls until it closes standard input."""
    if os.isatty(_STDIN):
        sys.exit("This is a module for couple to start. Try 'couple plugin check' on its folder.")
    calls, replies = _reserve_standard_streams()
    _exit_when_engine_dies()

    def report_progress(activity: str, fraction: float) -> None:
        _send(replies, {"progress": fraction, "activity": activity})

    replies.write(_GREETING)
    replies.flush()
    step = Step(start=0, years=0, periods=0, parameters={}, paths={}, report=report_progress)
    for call in _receive_all(calls):
        try:
            _send(replies, _answer(module, step, call))
        except Exception as error:
            traceback.print_exc()
            _send(replies, {"error": f"{type(error).__name__}: {error}"})
    module.close()


def _receive_all(calls: BinaryIO) -> Iterator[Values]:
    """Each message as it arrives, until the stream ends."""
    while prefix := calls.read(_LENGTH_PREFIX.size):
        (length,) = _LENGTH_PREFIX.unpack(prefix)
        yield msgpack.unpackb(calls.read(length))


def _send(replies: BinaryIO, reply: Values) -> None:
    body = msgpack.packb(reply, default=_numpy_to_builtin)
    replies.write(_LENGTH_PREFIX.pack(len(body)) + body)
    replies.flush()


def _answer(module: Module, step: Step, call: Values) -> Values:
    name = call["call"]
    if name == "advance":
        return _advance(module, step, call)
    if name == "start":
        _start_run(module, step, call)
        return {}
    if name == "save":
        return {"state": module.save()}
    if name == "restore":
        _restore(module, step, call)
        return {}
    if name == "describe":
        return _describe(module, call)
    raise ValueError(f"unknown call '{name}'")


def _advance(module: Module, step: Step, call: Values) -> Values:
    step.period = call["period"]
    step.previous = _with_arrays(module, module.inputs, call["previous"])
    step.current = _with_arrays(module, module.inputs, call["current"])
    step.next = _with_arrays(module, module.inputs, call["next"])
    step.warnings = []
    _reseed(step, call)
    outputs = module.advance(step)
    return {"outputs": _in_order_of_labels(module, step, outputs), "warnings": step.warnings}


def _with_arrays(module: Module, declarations: Sequence[Parameter | Input], values: Values) -> Values:
    """The values with the indexed ones as arrays, if the module wants that. Fields stay as they are."""
    if getattr(module, "indexed_as_arrays", False) is not True:
        return values
    import numpy  # Here, so that a module without arrays does not need NumPy.

    for declaration in declarations:
        is_field = isinstance(declaration, Input) and declaration.kind == "field"
        if declaration.by is not None and declaration.name in values and not is_field:
            array = numpy.array(values[declaration.name], dtype=float)
            array.flags.writeable = False  # Or `x *= 2` would change a parameter for all later periods.
            values[declaration.name] = array
    return values


def _in_order_of_labels(module: Module, step: Step, outputs: Values) -> Values:
    """The outputs, with a list in place of each one that is given by label, as in a dict or a pandas Series."""
    if not step.labels or not isinstance(outputs, dict):
        return outputs
    ordered = dict(outputs)
    for output in module.outputs:
        by_label: Any = outputs.get(output.name)
        if output.by is None or not hasattr(by_label, "keys"):
            continue
        labels = step.labels[output.by]
        mismatched = set(labels).symmetric_difference(by_label.keys())
        if mismatched:
            raise ValueError(f"the keys of '{output.name}' and step.labels['{output.by}'] differ in "
                             f"{sorted(mismatched, key=str)}. Give one value for each label")
        ordered[output.name] = [by_label[label] for label in labels]
    return ordered


def _start_run(module: Module, step: Step, call: Values) -> None:
    clock = call["clock"]
    step.start = clock["start"]
    step.years = clock["step"]
    step.periods = clock["periods"]
    step.labels = call.get("labels", {})
    step.parameters = _with_arrays(module, module.parameters, call["parameters"])
    step.paths = _with_arrays(module, [*module.series, *module.inputs], call["paths"])


def _restore(module: Module, step: Step, call: Values) -> None:
    step.period = call["period"]
    step.previous = {}
    step.current = {}
    step.next = {}
    _reseed(step, call)
    module.restore(step, call["state"])


def _reseed(step: Step, call: Values) -> None:
    step._seed = call.get("seeds", {}).get(_STREAM)
    step._random = None


def _describe(module: Module, call: Values) -> Values:
    description: Values = {"step": module.step}
    for group in ("parameters", "lists", "series", "inputs", "outputs"):
        description[group] = [_describe_declaration(declaration, call) for declaration in getattr(module, group)]
    if getattr(module, "stochastic", False) is True:
        description["streams"] = [{"name": _STREAM, "description": "The module's random numbers."}]
    return description


def _describe_declaration(declaration: Parameter | Input | Output, call: Values) -> Values:
    """It has the keys of dimensions only where it uses them, since an engine refuses keys that it does not know."""
    keys = asdict(declaration)
    for key in ("by", "adds_up"):
        if key in keys and keys[key] in (None, False):
            del keys[key]
    if "by" in keys and "dimensions" not in call.get("features", []):
        raise RuntimeError(f"'{declaration.name}' is by {declaration.by}, and this couple has no dimensions. Update it")
    return keys


def _numpy_to_builtin(value: Any) -> Any:
    """NumPy's arrays and numbers as Python's."""
    if not hasattr(value, "tolist"):
        raise TypeError(f"a {type(value).__name__} cannot be sent; give numbers and lists of them")
    return value.tolist()


# States travel over the bus, so they are never pickled: unpickling a message could run any code.
def _pack_state(value: Any) -> bytes:
    # Without strict types, a tuple would come back as a list, and a subclass as its base.
    return bytes(msgpack.packb(value, default=_pack_extension, strict_types=True))


def _unpack_state(packed: bytes) -> Any:
    return msgpack.unpackb(packed, ext_hook=_unpack_extension, strict_map_key=False)


def _pack_extension(value: Any) -> Any:
    if _is_plain_array(value):
        packed = msgpack.packb([value.dtype.str, value.shape, value.tobytes()])
        return msgpack.ExtType(_ARRAY_EXTENSION, packed)
    return msgpack.ExtType(_TYPED_EXTENSION, _pack_state(_type_and_content(value)))


def _unpack_extension(extension_type: int, packed: bytes) -> Any:
    if extension_type == _ARRAY_EXTENSION:
        return _unpack_array(packed)
    type_name, content = _unpack_state(packed)
    return _from_type_and_content(type_name, content)


def _type_and_content(value: Any) -> list[Any]:
    kind = type(value)
    if kind in _COLLECTIONS.values():
        return [kind.__name__, list(value)]
    if kind in _MAPPINGS.values():
        return [kind.__name__, dict(value)]
    if kind is defaultdict and value.default_factory in _DEFAULT_FACTORIES.values():
        return ["defaultdict", [value.default_factory.__name__, dict(value)]]
    if kind is deque:
        return ["deque", [list(value), value.maxlen]]
    if kind is complex:
        return ["complex", [value.real, value.imag]]
    if kind is int:  # One of more than 64 bits.
        return ["int", hex(value)]
    class_name = f"{kind.__module__}:{kind.__qualname__}"
    if _find_enum_or_named_tuple(class_name) is kind:
        return [class_name, value.value if isinstance(value, Enum) else list(value)]
    raise TypeError(f"a {kind.__name__} cannot be saved; keep plain data, or write save() and restore()")


def _from_type_and_content(type_name: str, content: Any) -> Any:
    if type_name in _COLLECTIONS:
        return _COLLECTIONS[type_name](content)
    if type_name in _MAPPINGS:
        return _MAPPINGS[type_name](content)
    if type_name == "defaultdict":
        factory_name, items = content
        return defaultdict(_DEFAULT_FACTORIES[factory_name], items)
    if type_name == "deque":
        return deque(*content)
    if type_name == "complex":
        return complex(*content)
    if type_name == "int":
        return int(content, base=16)
    kind = _find_enum_or_named_tuple(type_name)
    if kind is None:
        raise TypeError(f"the saved state holds a {type_name}, which this module does not define")
    return kind(content) if issubclass(kind, Enum) else kind._make(content)


def _find_enum_or_named_tuple(class_name: str) -> Any:
    """The class called "module:name", or None. Nothing is imported, and no other kind of class is found."""
    module_name, _, qualified_name = class_name.partition(":")
    found: Any = sys.modules.get(module_name)
    for name in qualified_name.split("."):
        found = getattr(found, "__dict__", {}).get(name)
    if not isinstance(found, type):
        return None
    is_named_tuple = issubclass(found, tuple) and hasattr(found, "_make")
    return found if is_named_tuple or issubclass(found, Enum) else None


def _is_plain_array(value: Any) -> bool:
    """Whether it is a NumPy array or number that its bytes describe: without a mask, fields or objects."""
    numpy = sys.modules.get("numpy")
    if numpy is None:
        return False
    is_array_or_number = type(value) in (numpy.ndarray, numpy.memmap) or isinstance(value, numpy.generic)
    return is_array_or_number and value.dtype.names is None and not value.dtype.hasobject


def _unpack_array(packed: bytes) -> Any:
    import numpy  # Here, so that a module without arrays does not need NumPy.

    dtype, shape, data = msgpack.unpackb(packed)
    read_only = numpy.frombuffer(data, dtype).reshape(shape)
    # The empty index turns an array without dimensions back into a number, and leaves any other as it is.
    return read_only.copy()[()]


def _exit_when_engine_dies() -> None:
    """Leads a process group, which lets the engine end all that the model starts, and ends it if the engine dies."""
    if sys.platform == "win32":
        return
    engine_pid = os.getppid()
    leads_group = os.getpgrp() == os.getpid()
    if not leads_group:
        os.setpgid(0, 0)

    def watch_engine() -> None:
        # A process whose parent dies gets another parent.
        while os.getppid() == engine_pid:
            time.sleep(_SECONDS_BETWEEN_ENGINE_CHECKS)
        os.killpg(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch_engine, daemon=True).start()


def _reserve_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Keeps the standard streams for the protocol, also from libraries in C or Fortran and from child processes.

    Returns the streams of calls and of replies. All other code then reads nothing, and prints to the error output.
    """
    calls = os.fdopen(os.dup(_STDIN), "rb")
    replies = os.fdopen(os.dup(_STDOUT), "wb")
    with open(os.devnull, "rb") as empty_input:
        os.dup2(empty_input.fileno(), _STDIN)
    os.dup2(_STDERR, _STDOUT)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    return calls, replies
