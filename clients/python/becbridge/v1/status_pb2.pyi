from becbridge.v1 import shot_pb2 as _shot_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
INTERLOCK_STATE_ABSENT: InterlockState
INTERLOCK_STATE_CLOSED: InterlockState
INTERLOCK_STATE_OPEN: InterlockState
INTERLOCK_STATE_UNSPECIFIED: InterlockState
OUTPUT_STATE_ARMED: OutputState
OUTPUT_STATE_LOADING: OutputState
OUTPUT_STATE_PLAYING: OutputState
OUTPUT_STATE_RESTING: OutputState
OUTPUT_STATE_SAFE: OutputState
OUTPUT_STATE_UNKNOWN: OutputState
OUTPUT_STATE_UNSPECIFIED: OutputState
TRIGGER_SOURCE_EXTERNAL: TriggerSource
TRIGGER_SOURCE_SOFTWARE: TriggerSource
TRIGGER_SOURCE_UNSPECIFIED: TriggerSource

class DeviceDescription(_message.Message):
    __slots__ = ["device", "driver", "holds_during_upload", "link", "memory", "sample_us"]
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    DRIVER_FIELD_NUMBER: _ClassVar[int]
    HOLDS_DURING_UPLOAD_FIELD_NUMBER: _ClassVar[int]
    LINK_FIELD_NUMBER: _ClassVar[int]
    MEMORY_FIELD_NUMBER: _ClassVar[int]
    SAMPLE_US_FIELD_NUMBER: _ClassVar[int]
    device: str
    driver: str
    holds_during_upload: bool
    link: str
    memory: int
    sample_us: float
    def __init__(self, device: _Optional[str] = ..., driver: _Optional[str] = ..., link: _Optional[str] = ..., sample_us: _Optional[float] = ..., memory: _Optional[int] = ..., holds_during_upload: bool = ...) -> None: ...

class DeviceStatus(_message.Message):
    __slots__ = ["connected", "device", "identity", "last_level", "output", "problem"]
    CONNECTED_FIELD_NUMBER: _ClassVar[int]
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    IDENTITY_FIELD_NUMBER: _ClassVar[int]
    LAST_LEVEL_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    connected: bool
    device: str
    identity: str
    last_level: str
    output: OutputState
    problem: str
    def __init__(self, device: _Optional[str] = ..., output: _Optional[_Union[OutputState, str]] = ..., connected: bool = ..., identity: _Optional[str] = ..., problem: _Optional[str] = ..., last_level: _Optional[str] = ...) -> None: ...

class GatewayStatus(_message.Message):
    __slots__ = ["blockers", "devices", "interlock", "owner", "revision", "shot", "simulated", "time"]
    BLOCKERS_FIELD_NUMBER: _ClassVar[int]
    DEVICES_FIELD_NUMBER: _ClassVar[int]
    INTERLOCK_FIELD_NUMBER: _ClassVar[int]
    OWNER_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    SHOT_FIELD_NUMBER: _ClassVar[int]
    SIMULATED_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    blockers: _containers.RepeatedScalarFieldContainer[str]
    devices: _containers.RepeatedCompositeFieldContainer[DeviceStatus]
    interlock: InterlockState
    owner: str
    revision: int
    shot: _shot_pb2.Shot
    simulated: bool
    time: _timestamp_pb2.Timestamp
    def __init__(self, revision: _Optional[int] = ..., time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., simulated: bool = ..., devices: _Optional[_Iterable[_Union[DeviceStatus, _Mapping]]] = ..., interlock: _Optional[_Union[InterlockState, str]] = ..., owner: _Optional[str] = ..., shot: _Optional[_Union[_shot_pb2.Shot, _Mapping]] = ..., blockers: _Optional[_Iterable[str]] = ...) -> None: ...

class Limit(_message.Message):
    __slots__ = ["bound", "name", "unit"]
    BOUND_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    bound: float
    name: str
    unit: str
    def __init__(self, name: _Optional[str] = ..., unit: _Optional[str] = ..., bound: _Optional[float] = ...) -> None: ...

class OutputState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class InterlockState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class TriggerSource(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
