"""check, doctor and timing. Each exits with 1 when it finds something that stands in the way of typing."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from vepkey.commands.console import result, say, table
from vepkey.commands.options import Json, LiveFlags, OutputFlags, SignalFlags, SourceSpec, WindowFlags
from vepkey.preferences import Preferences

MUCH_JITTER = 0.008  # seconds; half a bit of a code


def check(
    file: Annotated[Path | None, Argument(help="A recording. Without one, the live source is checked.")] = None,
    *,
    source: SourceSpec = "openvibe",
    seconds: Annotated[float, Option(help="How long to listen to a live source.")] = 10.0,
    signal: SignalFlags,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """Signal quality: each sensor, mains hum, lost samples and the sampling rate."""
    from eeg_io.quality import check_recording, check_source
    from stimulations.protocol.plain import require_between
    from vepkey.sessions.worker import listen, open_any_source

    require_between("--seconds", seconds, 1, 600)
    if file:
        found = check_recording(signal.read(file))
    else:
        with closing(open_any_source(source, signal.fs, signal.channels or user.channels_of(source))) as live:
            say(f"Listening for {seconds:g} seconds. Sit still.")
            found = check_source(live, listen(live, seconds)[0])
    result(as_json, found.as_dict(), found.text())
    raise SystemExit(0 if found.usable else 1)


def doctor(*, window: WindowFlags, user: Preferences, as_json: Json = False) -> None:
    """The installation, OpenViBE, the ports and the screen."""
    from vepkey.reports.health import FAULT, examine

    findings = examine(None if window.headless else window.options(), user.voice, user.language, user.name)
    healthy = all(finding.state != FAULT for finding in findings)
    data = {"healthy": healthy, "findings": [finding._asdict() for finding in findings]}
    result(as_json, data, table(("", "State", "Detail"), findings))
    raise SystemExit(0 if healthy else 1)


def timing(
    sensor: Annotated[str, Argument(help="The photodiode: serial:PORT, or its channel's name or position.")],
    *,
    source: SourceSpec = "openvibe",
    fs: Annotated[float | None, Option(help="The source's sampling rate, where it is not stated.")] = None,
    profile: Annotated[Path | None, Option(help="Correct this profile by what is measured.")] = None,
    flashes: Annotated[int, Option(help="How many to measure.")] = 30,
    ignore_vsync: Annotated[bool, Option("--ignore-vsync", help="Measure even without true vertical sync.")] = False,
    window: WindowFlags,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """Measure the screen's delay and jitter with a photodiode."""
    from functools import partial

    from eeg_io.photodiode import FEWEST_FLASHES, SerialSensor
    from keyboard_ui.patch import blink
    from speller import Profile
    from stimulations.protocol.plain import require_between
    from vepkey.sessions.frontend import Frontend
    from vepkey.sessions.timing import by_channel, by_serial
    from vepkey.sessions.worker import open_any_source

    require_between("--flashes", flashes, FEWEST_FLASHES, 1000)
    if window.headless:
        raise ValueError("a photodiode needs a screen to look at; leave out --headless")
    loaded = Profile.load(profile) if profile else None
    with ExitStack() as stack:
        frontend = stack.enter_context(Frontend(window, LiveFlags(ignore_vsync), OutputFlags(), user, keep_text=False))
        if sensor.startswith("serial:"):
            device = stack.enter_context(closing(SerialSensor(sensor.removeprefix("serial:"))))
            found = by_serial(device, partial(blink, frontend.open(), flashes))
        else:
            live = stack.enter_context(closing(open_any_source(source, fs, sensor)))
            found = by_channel(live, partial(blink, frontend.open(), flashes))
    lines = [
        f"The light comes {1000 * found.delay:.1f} ms after its marker, give or take {1000 * found.jitter:.1f} ms."
    ]
    if found.jitter > MUCH_JITTER:
        lines.append("That much jitter blurs codes. Try --fullscreen, or prefer hybrid or p300, which bear it better.")
    if profile and loaded:
        loaded.with_timing(found.delay, found.jitter).save(profile)
        lines.append(f"{profile} now corrects for it.")
    else:
        lines.append(f"To correct for it: vepkey calibrate --delay {found.delay:.3f}")
    result(as_json, found._asdict(), *lines)
