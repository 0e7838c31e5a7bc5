"""Check, play and follow shots on a Bridge gateway."""

from ._errors import GatewayError, WaveformRefused
from ._gateway import Gateway, Lease
from ._types import End, Measurement, Shot, Waveform

__all__ = ["End", "Gateway", "GatewayError", "Lease", "Measurement", "Shot", "Waveform", "WaveformRefused"]
