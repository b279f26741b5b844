"""Lab Streaming Layer, through pylsl."""

import contextlib
import re
import socket
import time
from typing import Any

import numpy as np

from eeg_io.devices import describe
from eeg_io.limits import check_rate
from eeg_io.live.device import TELLING_SECONDS, TICK_SECONDS, Packet, StreamingDevice, changed, needs_values
from eeg_io.lsl_header import LslHeader, read_lsl_header
from eeg_io.montage import listed
from vepkey_utils.extras import python_command

_LOOK_SECONDS = 1.0  # liblsl asks its KnownPeers only after half a second
_ANSWER_SECONDS = 2.0
_FIRST_SAMPLES_SECONDS = 3.0  # opening waits this long for them, to learn of their clock, columns and rate
_TIMING_SAMPLES = 192
_DEAD_SECONDS = 5.0
_BURST_SECONDS = 0.002  # muse-lsl pushes twelve samples one by one; a part of them would seem to come late
_OLDEST_STAMP, _NEWEST_STAMP = 1.0, -0.1  # the ages, in seconds, that a stamp on our own clock can have
# pylsl gives an outlet with no source_id, such as emotiv-lsl's, a hash that is new at each start.
_NO_SOURCE_ID = re.compile(r"(-?\d{15,19})?")
_FOREIGN_CLOCK = "The stream's timestamps are on a clock of its own, so samples are timed on arrival."


def stream_names() -> list[str]:
    """The EEG streams that can be seen now, as ``--source lsl:NAME`` takes them. Nothing is connected to.

    Looking takes about a second. Raises ImportError if pylsl cannot be loaded.
    """
    return sorted(set(_distinct_names([info for info, header in _look(_import_pylsl()) if header.rank])))


class LslStream(StreamingDevice):
    """A device: the stream called ``name`` or, if that is empty, the one that holds EEG.

    ``NAME@COMPUTER`` and ``NAME@SOURCE_ID`` tell streams of one name apart.
    """

    def __init__(self, name: str, fs: float | None, timeout: float) -> None:
        super().__init__()
        self._lsl = _import_pylsl()
        self._inlet: Any = None
        self._header = self._find(name, timeout)
        if self._host.casefold() != socket.gethostname().casefold():
            self.notes.append(f"The stream {self._header.name} comes from the computer {self._host}.")
        try:
            if not (fs or self._header.fs):
                raise ValueError(f"the LSL stream {self._header.name!r} declares no rate; give it with --fs")
            self.fs = check_rate(fs or self._header.fs)
            self._learn_from_first_samples(rate_is_given=bool(fs))
        except ValueError:
            self.close()
            raise
        self.labels = self.columns.labels

    def close(self) -> None:
        self._inlet = None  # pylsl frees an inlet when the last reference goes

    def _learn_from_first_samples(self, rate_is_given: bool) -> None:
        header = self._header
        self.columns = describe(header.labels, says=header.title, fs=self.fs)
        unnamed = needs_values(self.columns)
        doubtful_rate = self.columns.device.rate_is_a_setting and not rate_is_given
        samples = TELLING_SECONDS * self.fs if unnamed else 1
        if doubtful_rate:
            samples = _TIMING_SAMPLES
        values = self._read_ahead(self._receive, samples, _FIRST_SAMPLES_SECONDS)
        if unnamed:
            self.columns = describe(header.labels, values, says=header.title, fs=self.fs)
        if unnamed and not self._early and not self.columns.device.name:
            self.notes.append("The stream names no channels and sends nothing yet, so all are taken to be EEG.")
        if doubtful_rate and len(self._early) > 2:
            seconds = self._early[-1].at - self._early[0].at
            delivered = sum(packet.values.shape[1] for packet in self._early) - self._early[0].values.shape[1]
            fs = min(self.columns.device.rates, key=lambda rate: abs(np.log(max(seconds, 1e-3) * rate / delivered)))
            if fs != self.fs and delivered > _TIMING_SAMPLES / 2:
                self.notes.append(f"The stream declares {self.fs:g} Hz, but the headset is set to {fs:g} Hz.")
                self.fs = float(fs)

    def _receive(self) -> Packet | None:
        try:
            if self._inlet:
                return self._pull()
            self._reconnect()
        except RuntimeError:  # pylsl's LostError and TimeoutError
            self.close()
        return None

    def _find(self, name: str, timeout: float) -> LslHeader:
        deadline = time.perf_counter() + timeout
        while True:
            seen = _look(self._lsl)
            ranks = [_rank(info, header, name) for info, header in seen]
            best = [info for (info, _), rank in zip(seen, ranks, strict=True) if rank and rank == max(ranks)]
            if len(best) > 1:
                names = _distinct_names(best)
                choices = " or ".join(f'--source "lsl:{each}"' for each in sorted(names)[:8])
                remedy = f"choose one with {choices}" if len(set(names)) == len(best) else "stop or rename all but one"
                raise ValueError(f"several LSL streams hold EEG ({listed([info.name() for info in best])}); {remedy}")
            try:
                if best:
                    self._host, self._source_id = best[0].hostname(), best[0].source_id()
                    self._others = {info.uid() for info, _ in seen} - {best[0].uid()}
                    return self._connect(best[0])
            except RuntimeError:
                self.close()
            if time.perf_counter() > deadline:
                wanted = f"named {name!r}" if name else "of type EEG or signal"
                others = ", ".join(f"{header.title} on {info.hostname()}" for info, header in seen[:20]) or "none"
                raise OSError(f"no LSL stream {wanted} answered (found: {others}); start the program's LSL outlet")

    def _connect(self, info: Any) -> LslHeader:
        # liblsl's own recovery would hide the gap from us.
        inlet = self._lsl.StreamInlet(info, recover=False)
        header = read_lsl_header(inlet.info(_ANSWER_SECONDS).as_xml())
        self._correction = self._clock_correction(inlet, _ANSWER_SECONDS, 0.0)
        inlet.open_stream(_ANSWER_SECONDS)
        self._inlet, self._heard = inlet, time.perf_counter()
        self._trusted: bool | None = None
        self._last_stamp, self._regular_steps = np.nan, 0
        return header

    def _reconnect(self) -> None:
        ours = [info for info, found in _look(self._lsl) if found.title == self._header.title and self._is_ours(info)]
        if ours:
            header = self._connect(max(ours, key=lambda info: info.created_at()))  # an older one may have hung
            if (header.labels, header.fs) != (self._header.labels, self._header.fs):
                raise changed(f"the LSL stream {header.name!r}")
            self._header, self._restarted = header, True

    def _is_ours(self, info: Any) -> bool:
        """The computer must match too, since some programs give every headset the same source_id."""
        ids = {info.source_id(), self._source_id}
        same_source = len(ids) == 1 or all(map(_NO_SOURCE_ID.fullmatch, ids))
        return same_source and info.hostname() == self._host and info.uid() not in self._others

    def _pull(self) -> Packet | None:
        first, stamp = self._inlet.pull_sample(TICK_SECONDS)
        if first is None:
            if time.perf_counter() - self._heard > _DEAD_SECONDS:
                self.close()
            return None
        arrival = time.perf_counter()
        rest, stamps = self._inlet.pull_chunk(_BURST_SECONDS if self._trusted is False else 0.0)
        stamps, self._heard = [stamp, *stamps], time.perf_counter()
        self._correction = self._clock_correction(self._inlet, 0.0, self._correction)
        age = self._lsl.local_clock() - stamps[-1] - self._correction
        if self._trusted is None or (self._trusted and age < _NEWEST_STAMP):
            self._trusted = _NEWEST_STAMP < age < _OLDEST_STAMP
            if not self._trusted and _FOREIGN_CLOCK not in self.notes:
                self.notes.append(_FOREIGN_CLOCK)
        values = np.array([first, *rest], dtype=float).T * self._header.scales[:, None]
        return self._packet(values, self._heard - age if self._trusted else arrival, jumps=self._jumps(stamps))

    def _jumps(self, stamps: list[float]) -> dict[int, int]:
        """Stamps that have kept perfect step show every lost sample. Ragged ones are left to the aligner."""
        jumps = {}
        for at, step in enumerate(np.diff([self._last_stamp, *stamps]) * self.fs):
            whole = np.isfinite(step) and step > 0.5 and abs(step - round(step)) < 0.005 * max(step, 1)
            if whole and step > 1.5 and self._regular_steps > self.fs / 2:
                jumps[at] = round(step) - 1
            else:
                self._regular_steps = self._regular_steps + 1 if whole and step < 1.5 else 0
        self._last_stamp = stamps[-1]
        return jumps

    @staticmethod
    def _clock_correction(inlet: Any, timeout: float, fallback: float) -> float:
        try:
            return float(inlet.time_correction(timeout))
        except RuntimeError:  # a firewall can stop the probes and let the samples through
            return fallback


def _look(lsl: Any) -> list[tuple[Any, LslHeader]]:
    """The streams that answer, each with its header. That holds no labels until the stream is connected to."""
    seen = []
    for info in lsl.resolve_streams(_LOOK_SECONDS):
        with contextlib.suppress(ValueError):  # somebody else's odd stream must not hide ours
            seen.append((info, read_lsl_header(info.as_xml())))
    return seen


def _names(info: Any) -> list[str]:
    """All that a stream answers to. The computer comes before the source_id, which may not outlast a restart."""
    name = info.name().strip()
    return [name, f"{name}@{info.hostname()}", f"{name}@{info.source_id()}"]


def _distinct_names(infos: list[Any]) -> list[str]:
    """For each stream, the first name that no other answers to, if it has one."""
    taken = [name.casefold() for info in infos for name in _names(info)]
    return [min(_names(info), key=lambda name: taken.count(name.casefold())) for info in infos]


def _rank(info: Any, header: LslHeader, name: str) -> int:
    """How well a stream answers to ``name``. muse-lsl gives its EEG and its motion streams the same one."""
    if not name:
        return header.rank
    is_named = name.casefold() in map(str.casefold, _names(info)) and header.value_format != "string"
    return 1 + header.rank if is_named else 0


def _import_pylsl() -> Any:
    try:
        import pylsl
    except (ImportError, RuntimeError, OSError) as error:
        upgrade = python_command("-m", "pip", "install", "--upgrade", "pylsl")  # it may be there without its library
        raise ImportError(f"Lab Streaming Layer needs pylsl and its library liblsl; run: {upgrade}") from error
    return pylsl
