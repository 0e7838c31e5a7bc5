from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
ENDING_HOLD: Ending
ENDING_RELEASE: Ending
ENDING_RETURN: Ending
ENDING_UNSPECIFIED: Ending

class Margin(_message.Message):
    __slots__ = ["bound", "headroom", "limit", "time_us", "unit", "worst"]
    BOUND_FIELD_NUMBER: _ClassVar[int]
    HEADROOM_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    TIME_US_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    WORST_FIELD_NUMBER: _ClassVar[int]
    bound: float
    headroom: float
    limit: str
    time_us: float
    unit: str
    worst: float
    def __init__(self, limit: _Optional[str] = ..., unit: _Optional[str] = ..., bound: _Optional[float] = ..., worst: _Optional[float] = ..., headroom: _Optional[float] = ..., time_us: _Optional[float] = ...) -> None: ...

class PlayOptions(_message.Message):
    __slots__ = ["ending", "hold_ms", "uncompensated"]
    ENDING_FIELD_NUMBER: _ClassVar[int]
    HOLD_MS_FIELD_NUMBER: _ClassVar[int]
    UNCOMPENSATED_FIELD_NUMBER: _ClassVar[int]
    ending: Ending
    hold_ms: float
    uncompensated: bool
    def __init__(self, ending: _Optional[_Union[Ending, str]] = ..., hold_ms: _Optional[float] = ..., uncompensated: bool = ...) -> None: ...

class Table(_message.Message):
    __slots__ = ["codes", "device", "offset", "sample_us", "samples", "scale", "unit"]
    CODES_FIELD_NUMBER: _ClassVar[int]
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    OFFSET_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_FIELD_NUMBER: _ClassVar[int]
    SAMPLE_US_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    codes: _containers.RepeatedScalarFieldContainer[int]
    device: str
    offset: float
    sample_us: float
    samples: _containers.RepeatedScalarFieldContainer[int]
    scale: float
    unit: str
    def __init__(self, device: _Optional[str] = ..., sample_us: _Optional[float] = ..., codes: _Optional[_Iterable[int]] = ..., samples: _Optional[_Iterable[int]] = ..., unit: _Optional[str] = ..., offset: _Optional[float] = ..., scale: _Optional[float] = ...) -> None: ...

class Verdict(_message.Message):
    __slots__ = ["margins", "playable", "violations"]
    MARGINS_FIELD_NUMBER: _ClassVar[int]
    PLAYABLE_FIELD_NUMBER: _ClassVar[int]
    VIOLATIONS_FIELD_NUMBER: _ClassVar[int]
    margins: _containers.RepeatedCompositeFieldContainer[Margin]
    playable: bool
    violations: _containers.RepeatedCompositeFieldContainer[Violation]
    def __init__(self, playable: bool = ..., margins: _Optional[_Iterable[_Union[Margin, _Mapping]]] = ..., violations: _Optional[_Iterable[_Union[Violation, _Mapping]]] = ...) -> None: ...

class Violation(_message.Message):
    __slots__ = ["end_us", "limit", "message", "start_us", "worst"]
    END_US_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    START_US_FIELD_NUMBER: _ClassVar[int]
    WORST_FIELD_NUMBER: _ClassVar[int]
    end_us: float
    limit: str
    message: str
    start_us: float
    worst: float
    def __init__(self, limit: _Optional[str] = ..., start_us: _Optional[float] = ..., end_us: _Optional[float] = ..., worst: _Optional[float] = ..., message: _Optional[str] = ...) -> None: ...

class Waveform(_message.Message):
    __slots__ = ["depth_er", "lattice", "time_us", "trap", "trap_hz"]
    DEPTH_ER_FIELD_NUMBER: _ClassVar[int]
    LATTICE_FIELD_NUMBER: _ClassVar[int]
    TIME_US_FIELD_NUMBER: _ClassVar[int]
    TRAP_FIELD_NUMBER: _ClassVar[int]
    TRAP_HZ_FIELD_NUMBER: _ClassVar[int]
    depth_er: float
    lattice: _containers.RepeatedScalarFieldContainer[float]
    time_us: _containers.RepeatedScalarFieldContainer[float]
    trap: _containers.RepeatedScalarFieldContainer[float]
    trap_hz: float
    def __init__(self, time_us: _Optional[_Iterable[float]] = ..., trap: _Optional[_Iterable[float]] = ..., lattice: _Optional[_Iterable[float]] = ..., trap_hz: _Optional[float] = ..., depth_er: _Optional[float] = ...) -> None: ...

class Ending(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
