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

from eeg_io import open_source
from eeg_io.quality import SignalCheck, check_source
from eeg_io.quality.verdict import burst_finding
from eeg_io.stream import Block, Source
from speller import Profile, Settings, Speller
from speller.calibration.store import beside
from speller.keeping import WEARER_SECONDS, ProfileFiles, ProfileKeeper, is_simulated
from speller.settings import make_setup
from stimulations.protocol.messages import Notice
from stimulations.protocol.pacing import INCOMPLETE, PaceSetter
from vepkey.commands.console import BAD_INPUT, explain, say
from vepkey.sessions.engine import Engine
from vepkey.sessions.figures import WindowFigures
from vepkey_utils.log import log_without_a_console

CHECK_SECONDS = 6.0
NOTICE_SECONDS = 10.0


@dataclass(frozen=True)
class Job:
    """With ``usual_profile``, the user named no profile, so the simulated person gets their own.

    A ``guided`` session shows the sensors first, and calibrates before it types unless it has a usable profile.
    """

    settings: Settings
    source: str
    fs: float | None
    channels: str
    calibrate: bool
    files: ProfileFiles
    recording: Path | None = None
    check: bool = True
    usual_profile: bool = False
    guided: bool = False


def open_any_source(spec: str, fs: float | None, channels: str) -> Any:
    """A live source, with its notes said. ``simulated[:TEXT]`` is the simulated person."""
    kind, _, text = spec.partition(":")
    if kind == "simulated":
        from eeg_io.simulated import SimulatedPerson
        from eeg_io.simulated.source import SimulatedSource

        return SimulatedSource(SimulatedPerson(text=text or None, fs=round(fs or 128)))
    source = open_source(spec, fs=fs, channels=channels or None)
    say(*source.new_notes())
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
    say(*getattr(source, "new_notes", list)())
    return blocks, check_source(source, blocks)


def work(job: Job, pipe: Connection) -> None:
    """Sends ("started", (recording, calibrates)), any number of ("codes", list), and then one of ("ended", summary) and
    ("failed", message).
    """
    log_without_a_console()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the keyboard's process decides when to stop
    with contextlib.suppress(BrokenPipeError, ConnectionResetError):
        try:
            pipe.send(("ended", _session(job, pipe)))
        except BAD_INPUT as error:
            pipe.send(("failed", explain(error)))


def _session(job: Job, pipe: Connection) -> dict[str, Any]:
    files = job.files
    profile = Profile.load(files.start) if files.start else None
    say(*make_setup(job.settings, profile).layout.warnings)
    source = open_any_source(job.source, job.fs, job.channels)
    with contextlib.closing(source), ThreadPoolExecutor(1) as executor:
        early: list[Block] = []
        if job.usual_profile and files.own and (job.guided or beside(files.own, "simulated").exists()):
            early = listen(source, WEARER_SECONDS)[0]
            simulated = is_simulated(marker for block in early for marker in block.markers)
            files = files.for_wearer(simulated)
            if job.guided:
                profile = files.usable_start(simulated)
            elif simulated and files.start:
                profile = Profile.load(files.start)
        calibrates = job.calibrate or (job.guided and profile is None)
        speller = Speller(source.fs, source.channels, job.settings, profile=profile, executor=executor)
        if calibrates:
            speller.calibrate()
        if not job.calibrate:
            speller.type()
        early += _checked(source) if job.calibrate and job.check else []
        keeper = ProfileKeeper(files, speller, job.settings.decoder, executor)
        with (engine := Engine(speller)).record(job.recording, job.settings.paradigm, job.settings.person) as writer:
            for block in early:
                engine.process(block)
            pipe.send(("started", (str(writer.path), calibrates)))
            figures = WindowFigures(source, speller, executor) if job.guided else None
            pace = PaceSetter() if job.source.partition(":")[0].strip().lower() == "openvibe" else None
            _stream(source, engine, keeper, pipe, figures, pace)
        if not job.calibrate:
            keeper.at_end()
        elif not speller.finished:
            say("The calibration was interrupted.")
            if speller.profile:
                say(f'To use what it has: vepkey train "{writer.path}"')
        summary = {"decisions": engine.selections, "simulated": engine.simulated, **engine.closing_summary(keeper)}
        summary |= speller.verdict.as_dict() if speller.verdict else {}
        return summary | ({"saved": keeper.kept.text} if keeper.kept else {})


def _checked(source: Source) -> list[Block]:
    say(f"Checking the signal for {CHECK_SECONDS:g} seconds. Sit still.")
    blocks, check = listen(source, CHECK_SECONDS)
    say(check.text())
    if not check.usable:
        raise ValueError(f"{check.findings[0].problem} {check.findings[0].remedy} --no-check calibrates regardless.")
    return blocks


def _stream(
    source: Source,
    engine: Engine,
    keeper: ProfileKeeper,
    pipe: Connection,
    figures: WindowFigures | None,
    pace: PaceSetter | None,
) -> None:
    stopped, told_of_bursts = threading.Event(), False

    def mark() -> None:
        with contextlib.suppress(EOFError, OSError):  # the keyboard was killed
            while message := pipe.recv():
                source.mark(*message)
        time.sleep(0.4)  # for the last markers to come back with the signal
        stopped.set()

    threading.Thread(target=mark, daemon=True).start()
    with contextlib.suppress(EOFError, BrokenPipeError, ConnectionResetError):
        while not stopped.is_set() and (keeper.busy or not engine.speller.finished):
            block = source.read(0.05)
            if block and pace and pace.add(block.eeg.shape[1] / source.fs, block.markers):
                say(INCOMPLETE)
            codes = keeper.pass_on(engine.process(block) if block else [])
            if figures:
                codes += figures.add(block, codes)
            typing = engine.speller.setup and not engine.speller.setup.calibrating
            if typing and not told_of_bursts and (seconds := getattr(source, "burst_seconds", 0.0)):
                told_of_bursts, (problem, remedy, _) = True, burst_finding(seconds)
                codes += Notice("The link is slow", f"{problem} {remedy}", seconds=NOTICE_SECONDS).codes()
            if codes:
                pipe.send(("codes", pace.ahead_of(codes) if pace else codes))
    keeper.pass_on([], wait=True)  # for a keyboard that quit while the profile was being saved
