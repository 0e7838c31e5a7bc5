"""The gateway's calls."""

from __future__ import annotations

import threading
from contextlib import contextmanager, suppress
from os import PathLike
from typing import Iterator
from uuid import uuid4

import numpy as np
from numpy.typing import ArrayLike

from ._channel import Channel
from ._errors import GatewayError
from ._types import End, Measurement, Shot, Waveform, column, play_options
from .v1 import gateway_pb2 as api
from .v1 import shot_pb2, status_pb2, waveform_pb2

# For calls made on the way out. If one is lost the lease lapses, which is as safe.
FAREWELL_S = 30


class Gateway:
    """A running 'becbridge serve'. For https, credentials is a folder with its gateway.crt and token."""

    def __init__(self, url: str = "http://127.0.0.1:50051", credentials: str | PathLike[str] | None = None) -> None:
        self._channel = Channel(url, credentials)

    def __enter__(self) -> Gateway:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def describe(self) -> api.DescribeApparatusResponse:
        return self._channel.call(api.DescribeApparatusRequest(), api.DescribeApparatusResponse)

    def check(
        self, waveform: Waveform, *, end: End | None = None, hold_ms: float | None = None
    ) -> waveform_pb2.Verdict:
        """Gives playable, margins and violations. Sends nothing to an instrument."""
        request = api.CheckWaveformRequest(waveform=waveform.to_message(), options=play_options(end, hold_ms))
        return self._channel.call(request, api.CheckWaveformResponse).verdict

    def push(
        self, waveform: Waveform, *, label: str = "", end: End | None = None, hold_ms: float | None = None,
        wait: bool = False,
    ) -> Shot:
        """Plays one shot under a lease of its own. With wait, it queues behind another client."""
        with self.lease(wait=wait) as lease:
            return lease.play(waveform, label=label, end=end, hold_ms=hold_ms)

    @contextmanager
    def lease(self, owner: str = "python", *, wait: bool = False, duration_s: float | None = None) -> Iterator[Lease]:
        """Owns the gateway inside a with block. Leaving it aborts a shot that has not fired; Ctrl-C aborts any."""
        request = api.AcquireLeaseRequest(request_id=str(uuid4()), owner=owner, wait=wait, duration_s=duration_s)
        granted = self._channel.call(request, api.AcquireLeaseResponse)
        over = threading.Event()
        renewal = threading.Thread(target=self._renew, args=(granted, over), daemon=True)
        renewal.start()
        try:
            yield Lease(self, self._channel, granted.lease_id)
        except KeyboardInterrupt:
            # Once the lease is lost, the shot in progress may be somebody else's.
            if renewal.is_alive():
                with suppress(GatewayError):
                    self._channel.call(api.AbortRequest(reason="its user stopped it."), api.AbortResponse, FAREWELL_S)
            raise
        finally:
            over.set()
            with suppress(GatewayError):
                release = api.ReleaseLeaseRequest(lease_id=granted.lease_id)
                self._channel.call(release, api.ReleaseLeaseResponse, FAREWELL_S)

    def wait(self, shot_id: int, timeout_s: float | None = None) -> Shot:
        """Returns the shot once it is holding or has ended, in whatever way."""
        answer = self._channel.call(api.AwaitShotRequest(shot_id=shot_id), api.AwaitShotResponse, timeout_s)
        return Shot.from_message(answer.shot)

    def abort(self, reason: str = "") -> status_pb2.GatewayStatus:
        """Stops anybody's shot. An output that could not be confirmed safe shows in the status's blockers."""
        return self._channel.call(api.AbortRequest(reason=reason), api.AbortResponse).status

    def clear_fault(self) -> status_pb2.GatewayStatus:
        return self._channel.call(api.ClearFaultRequest(), api.ClearFaultResponse).status

    def status(self) -> status_pb2.GatewayStatus:
        return self._channel.call(api.GetStatusRequest(), api.GetStatusResponse).status

    def watch(self) -> Iterator[status_pb2.GatewayStatus]:
        """The status now, and after each change."""
        return (answer.status for answer in self._channel.stream(api.WatchStatusRequest(), api.WatchStatusResponse))

    def shots(self, label_prefix: str = "") -> Iterator[Shot]:
        """Past shots, newest first."""
        request = api.ListShotsRequest(label_prefix=label_prefix)
        while True:
            page = self._channel.call(request, api.ListShotsResponse)
            yield from map(Shot.from_message, page.shots)
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def record(self, shot_id: int) -> shot_pb2.ShotRecord:
        """All that the journal holds of a shot."""
        return self._channel.call(api.GetShotRequest(shot_id=shot_id), api.GetShotResponse).record

    def attach_measurement(self, shot_id: int, momentum_hbar_k: ArrayLike, signal: ArrayLike, source: str = "") -> None:
        measurement = shot_pb2.Measurement(
            momentum_hbar_k=column("momentum_hbar_k", momentum_hbar_k).tolist(),
            signal=column("signal", signal).tolist(),
            source=source,
        )
        request = api.AttachMeasurementRequest(request_id=str(uuid4()), shot_id=shot_id, measurement=measurement)
        self._channel.call(request, api.AttachMeasurementResponse)

    def measurement(self, shot_id: int, timeout_s: float | None = None) -> Measurement | None:
        """Waits up to timeout_s for it, and by default not at all. None means that there is none."""
        request = api.GetMeasurementRequest(shot_id=shot_id, wait=bool(timeout_s))
        try:
            found = self._channel.call(request, api.GetMeasurementResponse, timeout_s or None).measurement
        except GatewayError as error:
            if error.reason == "NO_MEASUREMENT" or error.code == "DEADLINE_EXCEEDED":
                return None
            raise
        return Measurement(np.array(found.momentum_hbar_k), np.array(found.signal), found.source)

    def _renew(self, lease: api.AcquireLeaseResponse, over: threading.Event) -> None:
        while not over.wait(lease.duration_s / 5):
            try:
                self._channel.call(api.RenewLeaseRequest(lease_id=lease.lease_id), api.RenewLeaseResponse, FAREWELL_S)
            except GatewayError as error:
                if error.reason == "NO_LEASE":
                    return


class Lease:
    """The right to play shots. Get one from Gateway.lease."""

    def __init__(self, gateway: Gateway, channel: Channel, lease_id: str) -> None:
        self._gateway = gateway
        self._channel = channel
        self._id = lease_id

    def play(
        self, waveform: Waveform, *, label: str = "", end: End | None = None, hold_ms: float | None = None
    ) -> Shot:
        """Uploads, arms, triggers unless the lab's sequencer does, and returns the shot when it is done or holding."""
        software = self._gateway.describe().trigger == status_pb2.TRIGGER_SOURCE_SOFTWARE
        shot = self.arm(self.upload(waveform, label=label, end=end, hold_ms=hold_ms).id)
        if software:
            self.trigger(shot.id)
        shot = self._gateway.wait(shot.id)
        if shot.state not in ("done", "holding"):
            reason = "SHOT_ABORTED" if shot.state == "aborted" else "SHOT_FAULTED"
            raise GatewayError(f"Shot {shot.id} {shot.state}: {shot.reason}", "ABORTED", reason)
        return shot

    def upload(
        self, waveform: Waveform, *, label: str = "", end: End | None = None, hold_ms: float | None = None
    ) -> Shot:
        request = api.UploadShotRequest(
            request_id=str(uuid4()), lease_id=self._id, waveform=waveform.to_message(),
            options=play_options(end, hold_ms), label=label,
        )
        return Shot.from_message(self._channel.call(request, api.UploadShotResponse).shot)

    def arm(self, shot_id: int) -> Shot:
        request = api.ArmShotRequest(request_id=str(uuid4()), lease_id=self._id, shot_id=shot_id)
        return Shot.from_message(self._channel.call(request, api.ArmShotResponse).shot)

    def trigger(self, shot_id: int) -> Shot:
        request = api.TriggerShotRequest(request_id=str(uuid4()), lease_id=self._id, shot_id=shot_id)
        return Shot.from_message(self._channel.call(request, api.TriggerShotResponse).shot)
