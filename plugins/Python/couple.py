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
from dataclasses import asdict, dataclass, field
from typing import Any, BinaryIO, Callable, Sequence

try:
    import msgpack
except ImportError:
    sys.exit(f"{sys.executable} lacks msgpack. Install it (apt install python3-msgpack, or pip install msgpack), "
             "or set COUPLE_PYTHON to a Python that has it.")

Values = dict[str, Any]

_LENGTH = struct.Struct(">I")


@dataclass(frozen=True)
class Parameter:
    """A number that holds for a whole run; under `lists` several numbers, and under `series` one for each period."""

    name: str
    unit: str
    description: str
    default: float | Sequence[float] | None = None
    min: float | None = None
    max: float | None = None


@dataclass(frozen=True)
class Output:
    """A quantity that the module gives. Its kind is "stock", "flow", "scalar" or "field"."""

    name: str
    unit: str
    kind: str
    description: str


@dataclass(frozen=True)
class Input(Output):
    """A quantity that the module takes. Its reach holds any of "previous", "current", "next" and "whole"."""

    default: float | None = None
    reach: Sequence[str] = ("previous", "current")


@dataclass
class Step:
    """One period of a run. Everything is in the units that the module declared."""

    start: int
    years: int
    periods: int
    parameters: Values
    paths: Values  # Series, and inputs with the reach "whole": a value for every period.
    report: Callable[[str, float], None]  # Shows an activity and its share done, and restarts the timeout.
    period: int = 0
    previous: Values = field(default_factory=dict)
    current: Values = field(default_factory=dict)
    next: Values = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def warn(self, message: str) -> None:
        """Says why this period's results are doubtful. Messages that differ only in numbers count as one warning."""
        self.warnings.append(str(message))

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
    """One instance serves run after run, so advance() has to start afresh in the first period."""

    parameters: Sequence[Parameter] = ()
    lists: Sequence[Parameter] = ()
    series: Sequence[Parameter] = ()
    inputs: Sequence[Input] = ()
    outputs: Sequence[Output] = ()
    step: int | None = None  # The years per period, where the config states none.

    def advance(self, step: Step) -> Values:
        """Computes one period, and returns every output by name; scalars only in the last period."""
        raise NotImplementedError("the module has no advance()")

    def save(self) -> bytes:
        """All that later periods need. By default the instance's attributes, which have to be plain data or arrays."""
        return bytes(msgpack.packb(vars(self), default=_state_to_pack))

    def restore(self, step: Step, state: bytes) -> None:
        """Continues from what save() gave, in this or another process, after the period of the step."""
        self.__dict__ = msgpack.unpackb(state, ext_hook=_state_from_pack, strict_map_key=False)

    def close(self) -> None:
        """Called when the engine has no more use for the module."""


def serve(module: Module) -> None:
    """Answers the engine's calls until it closes standard input."""
    if os.isatty(0):
        sys.exit("This is a module for couple to start. Try 'couple plugin check' on its folder.")
    calls, replies = _take_streams()
    _end_with_engine()

    def send(reply: Values) -> None:
        body = msgpack.packb(reply, default=_plain)
        replies.write(_LENGTH.pack(len(body)) + body)
        replies.flush()

    replies.write(b"couple-protocol 1\n")
    replies.flush()
    step = Step(0, 0, 0, {}, {}, lambda activity, fraction: send({"progress": fraction, "activity": activity}))
    while head := calls.read(_LENGTH.size):
        call = msgpack.unpackb(calls.read(_LENGTH.unpack(head)[0]))
        try:
            send(_answer(module, step, call))
        except Exception as error:
            traceback.print_exc()
            send({"error": f"{type(error).__name__}: {error}"})
    module.close()


def _answer(module: Module, step: Step, call: Values) -> Values:
    name = call["call"]
    if name == "advance":
        step.period, step.previous, step.current, step.next = (
            call["period"], call["previous"], call["current"], call["next"])
        step.warnings = []
        outputs = module.advance(step)
        return {"outputs": outputs, "warnings": step.warnings}
    if name == "start":
        step.start, step.years, step.periods = (call["clock"][key] for key in ("start", "step", "periods"))
        step.parameters, step.paths = call["parameters"], call["paths"]
        return {}
    if name == "save":
        return {"state": module.save()}
    if name == "restore":
        step.period, step.previous, step.current, step.next = call["period"], {}, {}, {}
        module.restore(step, call["state"])
        return {}
    if name == "describe":
        groups = ("parameters", "lists", "series", "inputs", "outputs")
        return {"step": module.step, **{group: [asdict(item) for item in getattr(module, group)] for group in groups}}
    raise ValueError(f"unknown call '{name}'")


def _plain(value: Any) -> Any:
    """NumPy's arrays and numbers as Python's."""
    if not hasattr(value, "tolist"):
        raise TypeError(f"a {type(value).__name__} cannot be sent; give numbers and lists of them")
    return value.tolist()


# States travel over the bus, so they are never pickled: unpickling a message could run any code.
def _state_to_pack(value: Any) -> Any:
    if not hasattr(value, "dtype"):
        raise TypeError(f"a {type(value).__name__} cannot be saved; keep plain data, or write save() and restore()")
    return msgpack.ExtType(0, msgpack.packb([value.dtype.str, value.shape, value.tobytes()]))


def _state_from_pack(_: int, packed: bytes) -> Any:
    import numpy

    dtype, shape, data = msgpack.unpackb(packed)
    return numpy.frombuffer(data, dtype).reshape(shape).copy()[()]


def _end_with_engine() -> None:
    """Leads a process group, which lets the engine end all that the model starts, and ends it if the engine dies."""
    if sys.platform == "win32":
        return
    engine = os.getppid()
    if os.getpgrp() != os.getpid():
        os.setpgid(0, 0)

    def watch() -> None:
        while os.getppid() == engine:
            time.sleep(0.5)
        os.killpg(os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()


def _take_streams() -> tuple[BinaryIO, BinaryIO]:
    """Keeps the standard streams for the protocol, also from libraries in C or Fortran and from child processes."""
    calls, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    return calls, replies
