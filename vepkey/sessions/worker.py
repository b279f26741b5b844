"""The source and the speller, in a process of their own so that decoding never makes the keyboard drop a frame."""

import contextlib
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np

from eeg_io import check_signal, open_source
from eeg_io.quality import SignalCheck
from eeg_io.stream import Block, Source
from speller import Profile, Settings, Speller
from speller.calibration.recorded import trained
from speller.settings import make_setup
from vepkey.commands.console import BAD_INPUT, explain, say
from vepkey.sessions.engine import Engine, fresh_path

CHECK_SECONDS = 6.0


@dataclass(frozen=True)
class Job:
    """``profile`` is read, and ``save_profile`` written when a calibration ends or the typing stops."""

    settings: Settings
    source: str
    fs: float | None
    channels: str
    calibrate: bool
    profile: Path | None = None
    save_profile: Path | None = None
    recording: Path | None = None
    check: bool = True
    keep_calibration: Path | None = None  # where to save if the typing had to calibrate first


def open_any_source(spec: str, fs: float | None, channels: str) -> Any:
    """A live source, with its notes said. ``simulated[:TEXT]`` is the simulated person."""
    kind, _, text = spec.partition(":")
    if kind == "simulated":
        from eeg_io.simulated import SimulatedPerson
        from eeg_io.simulated.source import SimulatedSource

        return SimulatedSource(SimulatedPerson(text=text or None, fs=round(fs or 128)))
    source = open_source(spec, fs=fs, channels=channels or None)
    say(*source.notes)
    return source


def listen(source: Any, seconds: float) -> tuple[list[Block], SignalCheck]:
    """Take some EEG and judge it."""
    blocks: list[Block] = []
    deadline = time.perf_counter() + seconds + 5
    with contextlib.suppress(EOFError):
        while sum(block.eeg.shape[1] for block in blocks) < seconds * source.fs and time.perf_counter() < deadline:
            blocks += filter(None, [source.read(0.2)])
    if not blocks:
        raise OSError("the source is there but sends no EEG; switch the headset on, and press Play in its server")
    eeg = np.hstack([block.eeg for block in blocks])
    measured = {name: getattr(source, name) for name in ("measured_fs", "lost_samples") if hasattr(source, name)}
    return blocks, check_signal(eeg, source.fs, source.channels, **measured)


def work(job: Job, pipe: Connection) -> None:
    """Sends ("started", recording), any number of ("codes", list), and ("ended", summary) or ("failed", message)."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the keyboard's process decides when to stop
    with contextlib.suppress(BrokenPipeError, ConnectionResetError):
        try:
            pipe.send(("ended", _session(job, pipe)))
        except BAD_INPUT as error:
            pipe.send(("failed", explain(error)))


def _session(job: Job, pipe: Connection) -> dict[str, Any]:
    profile = Profile.load(job.profile) if job.profile else None
    say(*make_setup(job.settings, profile).layout.warnings)
    source = open_any_source(job.source, job.fs, job.channels)
    with contextlib.closing(source), ThreadPoolExecutor(1) as executor:
        speller = Speller(source.fs, source.channels, job.settings, profile=profile, executor=executor)
        (speller.calibrate if job.calibrate else speller.type)()
        early = _checked(source) if job.calibrate and job.check else []
        path = job.recording or fresh_path("recordings", job.settings.paradigm, ".ov")
        with (engine := Engine(speller)).record(path):
            for block in early:
                engine.process(block)
            pipe.send(("started", str(path)))
            _stream(source, engine, pipe)
        return {"recording": str(path), "decisions": engine.selections, **_saved(job, speller, path)}


def _checked(source: Source) -> list[Block]:
    say(f"Checking the signal for {CHECK_SECONDS:g} seconds. Sit still.")
    blocks, check = listen(source, CHECK_SECONDS)
    say(check.text())
    if not check.usable:
        raise ValueError(f"{check.findings[0].problem} {check.findings[0].remedy} --no-check calibrates regardless.")
    return blocks


def _stream(source: Source, engine: Engine, pipe: Connection) -> None:
    stopped = threading.Event()

    def mark() -> None:
        with contextlib.suppress(EOFError, OSError):  # the keyboard was killed
            while message := pipe.recv():
                source.mark(*message)
        time.sleep(0.4)  # for the last markers to come back with the signal
        stopped.set()

    threading.Thread(target=mark, daemon=True).start()
    with contextlib.suppress(EOFError, BrokenPipeError, ConnectionResetError):
        while not stopped.is_set() and not engine.speller.finished:
            if (block := source.read(0.05)) and (codes := engine.process(block)):
                pipe.send(("codes", codes))


def _saved(job: Job, speller: Speller, recording: Path) -> dict[str, Any]:
    saved: dict[str, Any] = speller.verdict.as_dict() if speller.verdict else {}
    if job.calibrate and not speller.finished:
        say(
            "The calibration was interrupted."
            + f' To use what it has: vepkey train "{recording}"' * bool(speller.profile)
        )
    elif (path := job.save_profile or (job.keep_calibration if speller.verdict else None)) and speller.profile:
        try:
            trained(speller.profile, job.settings.decoder)[0].save(path)
            saved["profile"] = str(path)
        except BAD_INPUT as error:
            raise ValueError(f"no profile was saved: {explain(error)}. The session is in {recording}") from None
    return saved
