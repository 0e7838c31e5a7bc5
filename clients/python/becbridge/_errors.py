"""The gateway's refusals and failures."""

from __future__ import annotations

from typing import Any

from . import _details_pb2
from .v1 import waveform_pb2


class GatewayError(Exception):
    """code is the gRPC status, such as "UNAVAILABLE". reason is the gateway's own, such as "LEASE_HELD", or empty."""

    def __init__(self, message: str, code: str, reason: str = "") -> None:
        super().__init__(message)
        self.code = code
        self.reason = reason


class WaveformRefused(GatewayError):
    """The waveform breaks a limit. Nothing was sent to an instrument."""

    def __init__(self, message: str, verdict: waveform_pb2.Verdict) -> None:
        super().__init__(message, "INVALID_ARGUMENT", "LIMIT_BROKEN")
        self.verdict = verdict


def from_rpc(error: Any, url: str) -> GatewayError:
    packed = dict(error.trailing_metadata() or ()).get("grpc-status-details-bin", b"")
    details = {item.type_url.rpartition("/")[2]: item.value for item in _details_pb2.Status.FromString(packed).details}
    if "becbridge.v1.Verdict" in details:
        return WaveformRefused(error.details(), waveform_pb2.Verdict.FromString(details["becbridge.v1.Verdict"]))
    reason = _details_pb2.ErrorInfo.FromString(details.get("google.rpc.ErrorInfo", b"")).reason
    code = error.code().name
    if code == "UNAVAILABLE" and not reason:
        return GatewayError(f"No answer from {url} ({error.details()}). Check that 'becbridge serve' runs there.", code)
    return GatewayError(error.details(), code, reason)
