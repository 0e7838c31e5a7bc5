from becbridge.v1 import waveform_pb2 as _waveform_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
FIRED_NO: Fired
FIRED_UNKNOWN: Fired
FIRED_UNSPECIFIED: Fired
FIRED_YES: Fired
SHOT_STATE_ABORTED: ShotState
SHOT_STATE_ARMED: ShotState
SHOT_STATE_ARMING: ShotState
SHOT_STATE_CHECKED: ShotState
SHOT_STATE_DONE: ShotState
SHOT_STATE_ENDING: ShotState
SHOT_STATE_FAULTED: ShotState
SHOT_STATE_FIRING: ShotState
SHOT_STATE_HOLDING: ShotState
SHOT_STATE_INTERRUPTED: ShotState
SHOT_STATE_UNSPECIFIED: ShotState
SHOT_STATE_UPLOADING: ShotState
SHOT_STATE_VERIFIED: ShotState
SHOT_STATE_VERIFYING: ShotState

class Measurement(_message.Message):
    __slots__ = ["momentum_hbar_k", "signal", "source"]
    MOMENTUM_HBAR_K_FIELD_NUMBER: _ClassVar[int]
    SIGNAL_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    momentum_hbar_k: _containers.RepeatedScalarFieldContainer[float]
    signal: _containers.RepeatedScalarFieldContainer[float]
    source: str
    def __init__(self, momentum_hbar_k: _Optional[_Iterable[float]] = ..., signal: _Optional[_Iterable[float]] = ..., source: _Optional[str] = ...) -> None: ...

class Shot(_message.Message):
    __slots__ = ["create_time", "fired", "has_measurement", "id", "label", "options", "owner", "reason", "simulated", "state", "update_time"]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    FIRED_FIELD_NUMBER: _ClassVar[int]
    HAS_MEASUREMENT_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    SIMULATED_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    UPDATE_TIME_FIELD_NUMBER: _ClassVar[int]
    create_time: _timestamp_pb2.Timestamp
    fired: Fired
    has_measurement: bool
    id: int
    label: str
    options: _waveform_pb2.PlayOptions
    owner: str
    reason: str
    simulated: bool
    state: ShotState
    update_time: _timestamp_pb2.Timestamp
    def __init__(self, id: _Optional[int] = ..., label: _Optional[str] = ..., state: _Optional[_Union[ShotState, str]] = ..., reason: _Optional[str] = ..., fired: _Optional[_Union[Fired, str]] = ..., owner: _Optional[str] = ..., create_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., update_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., options: _Optional[_Union[_waveform_pb2.PlayOptions, _Mapping]] = ..., simulated: bool = ..., has_measurement: bool = ...) -> None: ...

class ShotEvent(_message.Message):
    __slots__ = ["device", "state", "text", "time"]
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    device: str
    state: ShotState
    text: str
    time: _timestamp_pb2.Timestamp
    def __init__(self, time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., state: _Optional[_Union[ShotState, str]] = ..., device: _Optional[str] = ..., text: _Optional[str] = ...) -> None: ...

class ShotRecord(_message.Message):
    __slots__ = ["apparatus_toml", "events", "measurement", "shot", "tables", "verdict", "waveform"]
    APPARATUS_TOML_FIELD_NUMBER: _ClassVar[int]
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    MEASUREMENT_FIELD_NUMBER: _ClassVar[int]
    SHOT_FIELD_NUMBER: _ClassVar[int]
    TABLES_FIELD_NUMBER: _ClassVar[int]
    VERDICT_FIELD_NUMBER: _ClassVar[int]
    WAVEFORM_FIELD_NUMBER: _ClassVar[int]
    apparatus_toml: str
    events: _containers.RepeatedCompositeFieldContainer[ShotEvent]
    measurement: Measurement
    shot: Shot
    tables: _containers.RepeatedCompositeFieldContainer[_waveform_pb2.Table]
    verdict: _waveform_pb2.Verdict
    waveform: _waveform_pb2.Waveform
    def __init__(self, shot: _Optional[_Union[Shot, _Mapping]] = ..., waveform: _Optional[_Union[_waveform_pb2.Waveform, _Mapping]] = ..., apparatus_toml: _Optional[str] = ..., verdict: _Optional[_Union[_waveform_pb2.Verdict, _Mapping]] = ..., tables: _Optional[_Iterable[_Union[_waveform_pb2.Table, _Mapping]]] = ..., events: _Optional[_Iterable[_Union[ShotEvent, _Mapping]]] = ..., measurement: _Optional[_Union[Measurement, _Mapping]] = ...) -> None: ...

class ShotState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Fired(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
