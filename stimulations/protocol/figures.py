"""Messages that the keyboard only draws. It neither acts on them nor repeats them, so no recording holds any."""

from dataclasses import dataclass, replace

from stimulations.protocol.wire import Message

TRACE_SECONDS = 5


@dataclass(frozen=True)
class Traces(Message):
    """The latest EEG, for the page of the sensors."""

    names: tuple[str, ...]
    rows: tuple[tuple[int, ...], ...]  # (sensors, samples) in microvolts
    rate: int  # Hz
    end: int  # how many samples there have been, up to the last of these

    def __post_init__(self) -> None:
        if not self.rows or len(self.rows) != len(self.names) or self.rate < 1:
            raise ValueError("traces need a rate, and a name for each of one or more rows")

    def after(self, earlier: "Traces | None") -> "Traces":
        """The last ``TRACE_SECONDS`` of both, if these follow on from the earlier ones."""
        if earlier is None or earlier.names != self.names or earlier.end + len(self.rows[0]) != self.end:
            return self
        rows = ((old + new)[-TRACE_SECONDS * self.rate :] for old, new in zip(earlier.rows, self.rows, strict=True))
        return replace(self, rows=tuple(rows))


@dataclass(frozen=True)
class SensorResponse:
    """What one sensor alone shows of a response. ``place`` is as in a ``Contact``."""

    name: str
    place: tuple[float, ...] = ()
    strength: float | None = None  # 0 if it may be luck, 1 if it told every trial or flash; None until it is known


@dataclass(frozen=True)
class ResponseMap:
    """One kind of response, such as that to flashes, over the head."""

    title: str
    sensors: tuple[SensorResponse, ...]
    caption: str


@dataclass(frozen=True)
class ResponseMaps(Message):
    """What a calibration found on the head. It is drawn beside the notice that has this title."""

    title: str
    maps: tuple[ResponseMap, ...]
