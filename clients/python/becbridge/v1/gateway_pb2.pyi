from becbridge.v1 import shot_pb2 as _shot_pb2
from becbridge.v1 import status_pb2 as _status_pb2
from becbridge.v1 import waveform_pb2 as _waveform_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class AbortRequest(_message.Message):
    __slots__ = ["reason", "request_id"]
    REASON_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    reason: str
    request_id: str
    def __init__(self, request_id: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class AbortResponse(_message.Message):
    __slots__ = ["status"]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    status: _status_pb2.GatewayStatus
    def __init__(self, status: _Optional[_Union[_status_pb2.GatewayStatus, _Mapping]] = ...) -> None: ...

class AcquireLeaseRequest(_message.Message):
    __slots__ = ["duration_s", "owner", "request_id", "wait"]
    DURATION_S_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    WAIT_FIELD_NUMBER: _ClassVar[int]
    duration_s: float
    owner: str
    request_id: str
    wait: bool
    def __init__(self, request_id: _Optional[str] = ..., owner: _Optional[str] = ..., duration_s: _Optional[float] = ..., wait: bool = ...) -> None: ...

class AcquireLeaseResponse(_message.Message):
    __slots__ = ["duration_s", "lease_id"]
    DURATION_S_FIELD_NUMBER: _ClassVar[int]
    LEASE_ID_FIELD_NUMBER: _ClassVar[int]
    duration_s: float
    lease_id: str
    def __init__(self, lease_id: _Optional[str] = ..., duration_s: _Optional[float] = ...) -> None: ...

class ArmShotRequest(_message.Message):
    __slots__ = ["lease_id", "request_id", "shot_id"]
    LEASE_ID_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    SHOT_ID_FIELD_NUMBER: _ClassVar[int]
    lease_id: str
    request_id: str
    shot_id: int
    def __init__(self, request_id: _Optional[str] = ..., lease_id: _Optional[str] = ..., shot_id: _Optional[int] = ...) -> None: ...

class ArmShotResponse(_message.Message):
    __slots__ = ["shot"]
    SHOT_FIELD_NUMBER: _ClassVar[int]
    shot: _shot_pb2.Shot
    def __init__(self, shot: _Optional[_Union[_shot_pb2.Shot, _Mapping]] = ...) -> None: ...

class AttachMeasurementRequest(_message.Message):
    __slots__ = ["measurement", "request_id", "shot_id"]
    MEASUREMENT_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    SHOT_ID_FIELD_NUMBER: _ClassVar[int]
    measurement: _shot_pb2.Measurement
    request_id: str
    shot_id: int
    def __init__(self, request_id: _Optional[str] = ..., shot_id: _Optional[int] = ..., measurement: _Optional[_Union[_shot_pb2.Measurement, _Mapping]] = ...) -> None: ...

class AttachMeasurementResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class AwaitShotRequest(_message.Message):
    __slots__ = ["shot_id"]
    SHOT_ID_FIELD_NUMBER: _ClassVar[int]
    shot_id: int
    def __init__(self, shot_id: _Optional[int] = ...) -> None: ...

class AwaitShotResponse(_message.Message):
    __slots__ = ["shot"]
    SHOT_FIELD_NUMBER: _ClassVar[int]
    shot: _shot_pb2.Shot
    def __init__(self, shot: _Optional[_Union[_shot_pb2.Shot, _Mapping]] = ...) -> None: ...

class CheckWaveformRequest(_message.Message):
    __slots__ = ["include_tables", "options", "waveform"]
    INCLUDE_TABLES_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    WAVEFORM_FIELD_NUMBER: _ClassVar[int]
    include_tables: bool
    options: _waveform_pb2.PlayOptions
    waveform: _waveform_pb2.Waveform
    def __init__(self, waveform: _Optional[_Union[_waveform_pb2.Waveform, _Mapping]] = ..., options: _Optional[_Union[_waveform_pb2.PlayOptions, _Mapping]] = ..., include_tables: bool = ...) -> None: ...

class CheckWaveformResponse(_message.Message):
    __slots__ = ["tables", "verdict"]
    TABLES_FIELD_NUMBER: _ClassVar[int]
    VERDICT_FIELD_NUMBER: _ClassVar[int]
    tables: _containers.RepeatedCompositeFieldContainer[_waveform_pb2.Table]
    verdict: _waveform_pb2.Verdict
    def __init__(self, verdict: _Optional[_Union[_waveform_pb2.Verdict, _Mapping]] = ..., tables: _Optional[_Iterable[_Union[_waveform_pb2.Table, _Mapping]]] = ...) -> None: ...

class ClearFaultRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ClearFaultResponse(_message.Message):
    __slots__ = ["status"]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    status: _status_pb2.GatewayStatus
    def __init__(self, status: _Optional[_Union[_status_pb2.GatewayStatus, _Mapping]] = ...) -> None: ...

class DescribeApparatusRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class DescribeApparatusResponse(_message.Message):
    __slots__ = ["apparatus_toml", "defaults", "devices", "limits", "max_message_bytes", "max_waveform_rows", "simulated", "trigger", "version"]
    APPARATUS_TOML_FIELD_NUMBER: _ClassVar[int]
    DEFAULTS_FIELD_NUMBER: _ClassVar[int]
    DEVICES_FIELD_NUMBER: _ClassVar[int]
    LIMITS_FIELD_NUMBER: _ClassVar[int]
    MAX_MESSAGE_BYTES_FIELD_NUMBER: _ClassVar[int]
    MAX_WAVEFORM_ROWS_FIELD_NUMBER: _ClassVar[int]
    SIMULATED_FIELD_NUMBER: _ClassVar[int]
    TRIGGER_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    apparatus_toml: str
    defaults: _waveform_pb2.PlayOptions
    devices: _containers.RepeatedCompositeFieldContainer[_status_pb2.DeviceDescription]
    limits: _containers.RepeatedCompositeFieldContainer[_status_pb2.Limit]
    max_message_bytes: int
    max_waveform_rows: int
    simulated: bool
    trigger: _status_pb2.TriggerSource
    version: str
    def __init__(self, version: _Optional[str] = ..., simulated: bool = ..., apparatus_toml: _Optional[str] = ..., devices: _Optional[_Iterable[_Union[_status_pb2.DeviceDescription, _Mapping]]] = ..., limits: _Optional[_Iterable[_Union[_status_pb2.Limit, _Mapping]]] = ..., trigger: _Optional[_Union[_status_pb2.TriggerSource, str]] = ..., defaults: _Optional[_Union[_waveform_pb2.PlayOptions, _Mapping]] = ..., max_waveform_rows: _Optional[int] = ..., max_message_bytes: _Optional[int] = ...) -> None: ...

class GetMeasurementRequest(_message.Message):
    __slots__ = ["shot_id", "wait"]
    SHOT_ID_FIELD_NUMBER: _ClassVar[int]
    WAIT_FIELD_NUMBER: _ClassVar[int]
    shot_id: int
    wait: bool
    def __init__(self, shot_id: _Optional[int] = ..., wait: bool = ...) -> None: ...

class GetMeasurementResponse(_message.Message):
    __slots__ = ["measurement"]
    MEASUREMENT_FIELD_NUMBER: _ClassVar[int]
    measurement: _shot_pb2.Measurement
    def __init__(self, measurement: _Optional[_Union[_shot_pb2.Measurement, _Mapping]] = ...) -> None: ...

class GetShotRequest(_message.Message):
    __slots__ = ["shot_id"]
    SHOT_ID_FIELD_NUMBER: _ClassVar[int]
    shot_id: int
    def __init__(self, shot_id: _Optional[int] = ...) -> None: ...

class GetShotResponse(_message.Message):
    __slots__ = ["record"]
    RECORD_FIELD_NUMBER: _ClassVar[int]
    record: _shot_pb2.ShotRecord
    def __init__(self, record: _Optional[_Union[_shot_pb2.ShotRecord, _Mapping]] = ...) -> None: ...

class GetStatusRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetStatusResponse(_message.Message):
    __slots__ = ["status"]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    status: _status_pb2.GatewayStatus
    def __init__(self, status: _Optional[_Union[_status_pb2.GatewayStatus, _Mapping]] = ...) -> None: ...

class ListShotsRequest(_message.Message):
    __slots__ = ["label_prefix", "page_size", "page_token"]
    LABEL_PREFIX_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    label_prefix: str
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., label_prefix: _Optional[str] = ...) -> None: ...

class ListShotsResponse(_message.Message):
    __slots__ = ["next_page_token", "shots"]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SHOTS_FIELD_NUMBER: _ClassVar[int]
    next_page_token: str
    shots: _containers.RepeatedCompositeFieldContainer[_shot_pb2.Shot]
    def __init__(self, shots: _Optional[_Iterable[_Union[_shot_pb2.Shot, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ReleaseLeaseRequest(_message.Message):
    __slots__ = ["lease_id"]
    LEASE_ID_FIELD_NUMBER: _ClassVar[int]
    lease_id: str
    def __init__(self, lease_id: _Optional[str] = ...) -> None: ...

class ReleaseLeaseResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class RenewLeaseRequest(_message.Message):
    __slots__ = ["lease_id"]
    LEASE_ID_FIELD_NUMBER: _ClassVar[int]
    lease_id: str
    def __init__(self, lease_id: _Optional[str] = ...) -> None: ...

class RenewLeaseResponse(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class TriggerShotRequest(_message.Message):
    __slots__ = ["lease_id", "request_id", "shot_id"]
    LEASE_ID_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    SHOT_ID_FIELD_NUMBER: _ClassVar[int]
    lease_id: str
    request_id: str
    shot_id: int
    def __init__(self, request_id: _Optional[str] = ..., lease_id: _Optional[str] = ..., shot_id: _Optional[int] = ...) -> None: ...

class TriggerShotResponse(_message.Message):
    __slots__ = ["shot"]
    SHOT_FIELD_NUMBER: _ClassVar[int]
    shot: _shot_pb2.Shot
    def __init__(self, shot: _Optional[_Union[_shot_pb2.Shot, _Mapping]] = ...) -> None: ...

class UploadShotRequest(_message.Message):
    __slots__ = ["label", "lease_id", "options", "request_id", "waveform"]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    LEASE_ID_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    WAVEFORM_FIELD_NUMBER: _ClassVar[int]
    label: str
    lease_id: str
    options: _waveform_pb2.PlayOptions
    request_id: str
    waveform: _waveform_pb2.Waveform
    def __init__(self, request_id: _Optional[str] = ..., lease_id: _Optional[str] = ..., waveform: _Optional[_Union[_waveform_pb2.Waveform, _Mapping]] = ..., options: _Optional[_Union[_waveform_pb2.PlayOptions, _Mapping]] = ..., label: _Optional[str] = ...) -> None: ...

class UploadShotResponse(_message.Message):
    __slots__ = ["shot", "verdict"]
    SHOT_FIELD_NUMBER: _ClassVar[int]
    VERDICT_FIELD_NUMBER: _ClassVar[int]
    shot: _shot_pb2.Shot
    verdict: _waveform_pb2.Verdict
    def __init__(self, shot: _Optional[_Union[_shot_pb2.Shot, _Mapping]] = ..., verdict: _Optional[_Union[_waveform_pb2.Verdict, _Mapping]] = ...) -> None: ...

class WatchStatusRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class WatchStatusResponse(_message.Message):
    __slots__ = ["status"]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    status: _status_pb2.GatewayStatus
    def __init__(self, status: _Optional[_Union[_status_pb2.GatewayStatus, _Mapping]] = ...) -> None: ...
