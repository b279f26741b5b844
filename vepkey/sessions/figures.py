"""Works out the figures that the keyboard draws: the traces of the EEG, and the responses on the head."""

from collections.abc import Sequence
from concurrent.futures import Executor, Future

import numpy as np

from eeg_io.electrodes import scalp_positions
from eeg_io.quality.monitor import SensorMonitor
from eeg_io.stream import Block, Source
from speller import Profile, Speller
from speller.calibration.verdict import SIGNALS, SIGNIFICANT, DecoderResult, Verdict, channel_result
from speller.filtering import HighPass, mains_notches
from stimulations.codes import TRAIN_COMPLETED, TRIAL_START
from stimulations.protocol.figures import ResponseMap, ResponseMaps, SensorResponse, Traces

TRACE_RATE, TRACE_STEP = 64, 8  # Hz, roughly; and the fewest samples in a message
MOST_TRACES, MOST_ON_HEAD = 16, 32
LARGEST_MICROVOLTS = 100


class WindowFigures:
    """For the start window: the sensors and their traces before a session, and the responses at a verdict."""

    def __init__(self, source: Source, speller: Speller, executor: Executor) -> None:
        self._speller, self._executor = speller, executor
        self._monitor = SensorMonitor(source.fs, source.channels, source)
        self._tracer = Tracer(source.fs, source.channels)
        self._mapper: ResponseMapper | None = None

    def add(self, block: Block | None, codes: list[int]) -> list[int]:
        """The codes that follow the speller's own ``codes`` for this block."""
        speller = self._speller
        if speller.setup is None:
            return self._monitor.add(*block) + self._tracer.add(block.eeg) if block else []
        if TRAIN_COMPLETED in codes and speller.verdict and (profile := speller.profile):
            self._mapper = ResponseMapper(profile, speller.verdict, self._executor)
        if block and any(code == TRIAL_START for _, code in block.markers):  # the verdict has made way
            self._mapper = None
        return self._mapper.poll() if self._mapper else []


class Tracer:
    """The EEG as the decoders get it, without drift and hum, and thinned for the screen."""

    def __init__(self, fs: float, channels: Sequence[str]) -> None:
        self._rows = sorted(_rear_first(channels)[:MOST_TRACES])
        self._names = tuple(channels[row] for row in self._rows)
        self._filter = HighPass(fs, mains_notches(fs))
        self._thinning = max(round(fs / TRACE_RATE), 1)
        self._rate, self._sent = round(fs / self._thinning), 0
        self._unsent = np.empty((len(self._rows), 0))

    def add(self, eeg: np.ndarray) -> list[int]:
        """Take the next raw (channels, samples) in microvolts. Gives the codes of ``Traces`` when they are due."""
        self._unsent = np.hstack([self._unsent, self._filter(eeg[self._rows])])
        if (samples := self._unsent.shape[1] // self._thinning) < TRACE_STEP:
            return []
        whole, self._unsent = np.hsplit(self._unsent, [samples * self._thinning])
        thinned = np.nan_to_num(whole.reshape(len(whole), samples, -1).mean(axis=2))
        rows = thinned.clip(-LARGEST_MICROVOLTS, LARGEST_MICROVOLTS).round().astype(int).tolist()
        self._sent += samples
        return Traces(self._names, tuple(map(tuple, rows)), self._rate, self._sent).codes()


class ResponseMapper:
    """Judges each sensor alone, as the report's scalp map does, while the verdict is being read.

    A sensor can take a second. Only one is begun at a time, so the typing never waits for more than that one.
    """

    def __init__(self, profile: Profile, verdict: Verdict, executor: Executor) -> None:
        self._profile, self._title, self._executor = profile, verdict.title, executor
        self._rows = _rear_first(profile.channels)[:MOST_ON_HEAD]
        # No sensor is tried for a response that the verdict puts down to luck, so the two never disagree.
        self._found = {name: each.p_value < SIGNIFICANT for name, each in verdict.results.items() if not each.problem}
        self._waiting = [(family, row) for row in self._rows for family, found in self._found.items() if found]
        self._strengths: dict[tuple[str, int], float] = {}
        self._job: Future[DecoderResult] | None = None
        self._begun = False

    def poll(self) -> list[int]:
        """The codes of ``ResponseMaps`` whenever there is more to show. Without further calls, the work stops."""
        if self._begun and not (self._job and self._job.done()):
            return []
        if self._job:
            self._strengths[self._waiting.pop(0)] = _strength(self._job.result(), len(self._rows))
        self._begun, self._job = True, None
        if self._waiting:
            family, row = self._waiting[0]
            self._job = self._executor.submit(channel_result, self._profile.courses[family], row)
        return ResponseMaps(self._title, tuple(map(self._map, self._found))).codes()

    def _map(self, family: str) -> ResponseMap:
        names, unjudged = self._profile.channels, None if self._found[family] else 0.0
        places = scalp_positions(names)
        strengths = {names[row]: self._strengths.get((family, row), unjudged) for row in self._rows}
        best = max(strengths, key=lambda name: strengths[name] or 0.0)
        if not self._found[family]:
            caption = "No response was found."
        elif None in strengths.values():
            caption = "Trying each sensor alone."
        elif strengths[best]:
            caption = f"Blue sensors show a response. It is clearest at {best}."
        else:
            caption = "Only the sensors together show a response."
        sensors = tuple(SensorResponse(name, places.get(name, ()), each) for name, each in strengths.items())
        return ResponseMap(SIGNALS[family], sensors, caption)


def _strength(result: DecoderResult, sensors: int) -> float:
    """The share of the way from chance to a perfect score, or 0 if one of so many sensors could get it by luck."""
    score, chance = (result.accuracy, result.chance) if result.auc is None else (result.auc, 0.5)
    return round(max(score - chance, 0.0) / (1 - chance), 2) if result.p_value < SIGNIFICANT / sensors else 0.0


def _rear_first(channels: Sequence[str]) -> list[int]:
    """The rows of the EEG, from the visual cortex forwards."""
    places = scalp_positions(channels)
    return sorted(range(len(channels)), key=lambda row: places.get(channels[row], (0, 1))[1])
