"""Waveforms, shots and measurements, as plain values with NumPy arrays."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timezone
from itertools import takewhile
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .v1 import shot_pb2, waveform_pb2

End = Literal["return", "release", "hold"]


def column(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """A copy as one row of floats. Masked and complex values are refused, since NumPy would drop mask or phase."""
    if np.ndim(values) != 1 or np.iscomplexobj(values) or np.any(getattr(values, "mask", False)):
        raise ValueError(f"{name} must be a one-dimensional array of real numbers, with none masked.")
    floats = np.array(values, dtype=np.float64)
    if not np.isfinite(floats).all():
        raise ValueError(f"{name} holds NaN or infinity at index {np.argmin(np.isfinite(floats))}")
    return floats


class Waveform:
    """What the atoms should see: K/K0 and S at rising times from 0, linear between them.

    trap_hz is the trap frequency at K/K0 = 1, and depth_er the depth in recoil energies at S = 1.
    """

    def __init__(
        self, time_us: ArrayLike, trap: ArrayLike, lattice: ArrayLike, *, trap_hz: float, depth_er: float
    ) -> None:
        self.time_us = column("time_us", time_us)
        self.trap = column("trap", trap)
        self.lattice = column("lattice", lattice)
        self.trap_hz = float(trap_hz)
        self.depth_er = float(depth_er)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Waveform:
        """Reads a waveform.csv as becbridge writes it. For a table in another form, build the arrays yourself."""
        remedy = "Waveform.load reads only what becbridge writes: use 'becbridge push' for other tables."
        try:
            lines = [line.strip() for line in Path(path).read_text(encoding="utf-8-sig").splitlines() if line.strip()]
            notes = [line[1:].partition("=") for line in takewhile(lambda line: line.startswith("#"), lines)]
            values = {key.strip(): value for key, _, value in notes}
            header, *rows = lines[len(notes):] or [""]
            if header != "time_us,K_over_K0,S" or not rows or not {"trap_hz", "depth_er"} <= values.keys():
                raise ValueError("it needs '# trap_hz', '# depth_er', the header time_us,K_over_K0,S and rows")
            if int(values.get("format_version", 1)) > 1:
                raise ValueError("its format_version is from a newer becbridge")
            # A spreadsheet's #DIV/0! must not pass for a comment.
            time_us, trap, lattice = np.loadtxt(rows, delimiter=",", comments=None, ndmin=2, unpack=True)
            return cls(time_us, trap, lattice, trap_hz=float(values["trap_hz"]), depth_er=float(values["depth_er"]))
        except ValueError as error:
            raise ValueError(f"{path}: {error}. {remedy}") from error

    @classmethod
    def from_message(cls, message: waveform_pb2.Waveform) -> Waveform:
        return cls(
            list(message.time_us), list(message.trap), list(message.lattice),
            trap_hz=message.trap_hz, depth_er=message.depth_er,
        )

    def to_message(self) -> waveform_pb2.Waveform:
        return waveform_pb2.Waveform(
            time_us=self.time_us.tolist(), trap=self.trap.tolist(), lattice=self.lattice.tolist(),
            trap_hz=self.trap_hz, depth_er=self.depth_er,
        )


@dataclass(frozen=True)
class Shot:
    """A shot at one moment. state is a word such as "armed" or "done"; fired is None where the gateway cannot tell."""

    id: int
    state: str
    fired: bool | None
    reason: str
    label: str
    owner: str
    time: datetime
    simulated: bool
    has_measurement: bool

    @classmethod
    def from_message(cls, message: shot_pb2.Shot) -> Shot:
        states = shot_pb2.DESCRIPTOR.enum_types_by_name["ShotState"].values_by_number
        return cls(
            id=message.id,
            state=states[message.state].name.removeprefix("SHOT_STATE_").lower(),
            fired={shot_pb2.FIRED_YES: True, shot_pb2.FIRED_NO: False}.get(message.fired),
            reason=message.reason,
            label=message.label,
            owner=message.owner,
            time=message.create_time.ToDatetime().replace(tzinfo=timezone.utc),
            simulated=message.simulated,
            has_measurement=message.has_measurement,
        )


@dataclass(frozen=True, eq=False)
class Measurement:
    """A momentum distribution. The lattice's first side peaks stand at -2 and 2."""

    momentum_hbar_k: NDArray[np.float64]
    signal: NDArray[np.float64]
    source: str


def play_options(end: End | None, hold_ms: float | None) -> waveform_pb2.PlayOptions:
    endings = {
        None: waveform_pb2.ENDING_UNSPECIFIED,
        "return": waveform_pb2.ENDING_RETURN,
        "release": waveform_pb2.ENDING_RELEASE,
        "hold": waveform_pb2.ENDING_HOLD,
    }
    if end not in endings:
        raise ValueError(f"end cannot be {end!r}. Use 'return', 'release' or 'hold'.")
    return waveform_pb2.PlayOptions(ending=endings[end], hold_ms=hold_ms)
