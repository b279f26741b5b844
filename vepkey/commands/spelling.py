"""demo, calibrate and type."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from vepkey.commands.console import closing_result, say
from vepkey.commands.options import (
    CopyFlags,
    DropSamples,
    Json,
    LanguageFlags,
    LiveFlags,
    OutputFlags,
    ParadigmName,
    Person,
    ProfileFile,
    Record,
    Report,
    SaveProfile,
    SignalFlags,
    SourceSpec,
    SpellerFlags,
    Strength,
    Text,
    WindowFlags,
)
from vepkey.preferences import Preferences

if TYPE_CHECKING:
    from vepkey.sessions.frontend import Frontend
    from vepkey.sessions.worker import Job

Delay = Annotated[float | None, Option(help="Seconds from a marker to the light, as vepkey timing measures it.")]


def demo(
    paradigm: ParadigmName = "hybrid",
    *,
    text: Text = None,
    person: Person = None,
    strength: Strength = 1.0,
    profile: Annotated[Path | None, Option(help="Type with this profile, and skip the calibration.")] = None,
    save_profile: SaveProfile = None,
    quit_after: Annotated[float | None, Option(help="Quit after this many seconds of simulated typing.")] = None,
    calibrated: Annotated[bool, Option(help="Calibrate first. Without, the decoder teaches itself.")] = True,
    refresh: Annotated[float, Option(help="Headless: the simulated screen's refresh rate.")] = 60.0,
    drop_frames: Annotated[float, Option(help="Headless: the share of frames that come late.")] = 0.0,
    drop_samples: DropSamples = 0.0,
    record: Record = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace that recording, if it is a simulated one.")] = False,
    speller: SpellerFlags,
    words: LanguageFlags,
    copying: CopyFlags,
    window: WindowFlags,
    output: OutputFlags,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """Calibrate and type with a simulated person."""
    from eeg_io.simulated.wearer import read_wearer
    from speller import Profile
    from speller.calibration.profile_file import require_replaceable
    from speller.keeping import ProfileFiles, ProfileKeeper
    from speller.settings import make_setup
    from vepkey.sessions.frontend import Frontend
    from vepkey.sessions.replaying import describe
    from vepkey.sessions.simulation import Simulation, VirtualScreen, sample_text

    if quit_after is not None and not quit_after > 0:
        raise ValueError(f"--quit-after must be a number of seconds above 0, got {quit_after:g}")
    if save_profile:
        require_replaceable(save_profile)
    if copying.copy and text is not None:
        raise ValueError("with --copy the simulated person types that file's text, so leave out --text")
    settings = copying.applied_to(speller.settings(paradigm, user.name, words))
    wearer = read_wearer(person) if person else None
    loaded = Profile.load(profile) if profile else None
    calibrated = calibrated and loaded is None
    setup, window = make_setup(settings, loaded), _visible_or_headless(window)
    settings = replace(settings, wait_for_neural=window.headless)
    say(*setup.layout.warnings)
    if setup.paradigm.look == "textured":
        say("The simulated person responds to every look alike, so these figures say nothing about the textured one.")
    text = sample_text(setup) if text is None and window.headless and not setup.copy else text
    user = replace(user, language=words.language or user.language)
    with Frontend(window, LiveFlags(ignore_vsync=True), output, user, keep_text=False) as frontend:
        simulation = Simulation(
            settings, text=text, strength=strength, profile=loaded, wearer=wearer, drop_samples=drop_samples
        )
        simulation.person.require_keys(setup, frontend.composer.draft)
        screen = None if window.headless else frontend.open()
        frontend.keyboard.refresh = screen.refresh.rate if screen else refresh
        simulation.screen = VirtualScreen(frontend.keyboard.refresh, drop_frames, settings.seed)
        if overwrite and record and record.exists():
            _remove_simulated(record)
        with simulation.engine.record(record, f"demo-{settings.paradigm}", user.name) as writer:
            record = writer.path
            if screen:
                from vepkey.sessions.demo import run_demo

                seconds = run_demo(simulation, screen, frontend.keyboard, calibrated, [frontend.tap], quit_after)
            else:
                if calibrated:
                    simulation.calibrate()
                seconds = simulation.type(frontend.keyboard, [frontend.tap], quit_after)
        verdict, summary = simulation.speller.verdict, frontend.summary()
    keeper = ProfileKeeper(ProfileFiles(copy=save_profile), simulation.speller, settings.decoder)
    keeper.at_end()
    if keeper.failures:  # unlike the other commands, demo has always exited with 2 for this
        raise keeper.failures[0]
    summary |= {**describe(simulation.engine.selections), **simulation.engine.closing_summary(keeper)}
    summary |= {"simulated": True, "calibration": verdict and verdict.as_dict(), "seconds": round(seconds, 2)}
    summary["calibration_seconds"] = round(simulation.calibration_seconds, 2)
    summary["unsaved"] += frontend.unsaved()
    if keeper.kept:
        say(keeper.kept.text)
    elif save_profile:
        summary["unsaved"].append("No profile was saved, because nothing was learned.")
    lines = [f"{verdict.title} (simulated)", verdict.text] if verdict else []
    done = f"Ranked {len(summary['ranking'])} pictures" if "ranking" in summary else f"Typed {summary['typed']!r}"
    lines += [f"{done} in {seconds:.0f} simulated seconds.", *_copy_lines(summary), f"Recorded as {record}"]
    closing_result(as_json or output.follow, summary, *lines)


def calibrate(
    paradigm: ParadigmName = "hybrid",
    *,
    source: SourceSpec = "openvibe",
    profile: ProfileFile = None,
    record: Record = None,
    report: Report = None,
    check: Annotated[bool, Option(help="Check the signal first, and stop if it is unusable.")] = True,
    delay: Delay = None,
    signal: SignalFlags,
    speller: SpellerFlags,
    window: WindowFlags,
    live: LiveFlags,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """Look at cued keys for a few minutes, and save a profile."""
    from speller import Profile
    from speller.calibration.profile_file import require_replaceable
    from speller.calibration.store import default_profile_path
    from speller.keeping import ProfileFiles
    from speller.recorded import trained
    from vepkey.reports.page import require_page, write_report
    from vepkey.sessions.frontend import Frontend
    from vepkey.sessions.worker import Job

    profile = profile or default_profile_path(paradigm.lower(), user.name)
    require_replaceable(profile)
    require_page(report)
    settings = speller.settings(paradigm, user.name, delay=_measured_delay(profile) if delay is None else delay)
    channels = signal.channels or user.channels_of(source)
    job = Job(settings, source, signal.fs, channels, True, ProfileFiles(own=profile), record, check)
    output = OutputFlags(alarm_after=user.alarm_after)
    summary = _run(job, Frontend(window, live, output, user, keep_text=False), linger=not window.headless)
    if "profile" not in summary:
        closing_result(as_json, summary, "No profile was saved.")
        raise SystemExit(1)
    if report:
        write_report(report, trained(Profile.load(summary["profile"]), settings.decoder)[0])
    closing_result(as_json, summary, summary["title"], summary["text"], summary["saved"])


def type_(
    paradigm: ParadigmName = "hybrid",
    *,
    source: SourceSpec = "openvibe",
    profile: ProfileFile = None,
    fresh: Annotated[bool, Option("--no-profile", help="Start with no profile, though there is one.")] = False,
    save_profile: SaveProfile = None,
    update_profile: Annotated[bool, Option(help="Add a sitting that went well to the profile.")] = True,
    record: Record = None,
    delay: Delay = None,
    signal: SignalFlags,
    speller: SpellerFlags,
    words: LanguageFlags,
    copying: CopyFlags,
    window: WindowFlags,
    live: LiveFlags,
    output: OutputFlags,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """Type with a headset. rvep and cvep need no profile."""
    from speller.calibration.profile_file import require_replaceable
    from speller.calibration.store import default_profile_path
    from speller.keeping import ProfileFiles
    from vepkey.sessions.frontend import Frontend
    from vepkey.sessions.worker import Job

    settings = copying.applied_to(speller.settings(paradigm, user.name, words, delay))
    usual = default_profile_path(paradigm.lower(), user.name)
    own = None if fresh else profile or usual
    start = own if own and (profile or own.exists()) else None
    if save_profile:
        require_replaceable(save_profile)
    files = ProfileFiles(start, own, save_profile, update_profile)
    channels = signal.channels or user.channels_of(source)
    job = Job(settings, source, signal.fs, channels, False, files, record, usual_profile=profile is None)
    user = replace(user, language=words.language or user.language)
    summary = _run(job, Frontend(window, live, output, user), linger=bool(copying.copy) and not window.headless)
    if "saved" in summary:
        say(summary["saved"])
    closing_result(as_json or output.follow, summary, summary["typed"], *_copy_lines(summary))


def _run(job: "Job", frontend: "Frontend", linger: bool) -> dict[str, Any]:
    """With ``linger``, the window stays until the user has read the verdict or the result."""
    from vepkey.sessions.live import WorkerLink
    from vepkey.sessions.replaying import describe

    with frontend, closing(WorkerLink(job)) as link:
        frontend.run(link, lambda: link.summary is not None and not (linger and frontend.keyboard.finished))
        summary = frontend.summary() | link.finish()
    summary["unsaved"] += frontend.unsaved()
    return summary | describe(summary["decisions"])


def _copy_lines(summary: dict[str, Any]) -> list[str]:
    from speller.copy_score import in_words

    return [in_words(summary["copy"])] if "copy" in summary else []


def _remove_simulated(recording: Path) -> None:
    from eeg_io import read_recording
    from speller.keeping import is_simulated

    if not is_simulated(read_recording(recording).markers):
        raise ValueError(f"{recording} may be a real person's EEG, so it is not replaced; give --record another name")
    recording.unlink()


def _visible_or_headless(window: WindowFlags) -> WindowFlags:
    if window.headless:
        return window
    from keyboard_ui.window import has_display

    if has_display():
        return window
    say("There is no display, so the demo runs headless.")
    return replace(window, headless=True)


def _measured_delay(path: Path) -> float | None:
    """A new calibration keeps the screen's delay from the profile that it replaces."""
    from speller import Profile

    try:
        earlier = Profile.load(path).setup
    except (OSError, ValueError):
        return None
    return earlier.delay if earlier else None
