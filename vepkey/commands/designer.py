"""scenarios, keyboard, simulate and box: for use with OpenViBE."""

import contextlib
import os
import threading
import time
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from vepkey.commands.console import closing_result, result, say
from vepkey.commands.options import (
    DropSamples,
    Json,
    LiveFlags,
    OutputFlags,
    Person,
    SignalFlags,
    Strength,
    Text,
    WindowFlags,
)
from vepkey.preferences import Preferences

LOOPBACK = "127.0.0.1"
MOST_LISTED = 20  # of a box's stimulations
Bind = Annotated[str, Option(help="The address to listen on. 0.0.0.0 lets any computer connect, unchecked.")]
TagPort = Annotated[int, Option(help="The Acquisition Server's TCP Tagging port.")]
UntilInputEnds = Annotated[
    bool, Option("--until-input-ends", help="Quit when the standard input closes. For a program that starts this one.")
]


def scenarios(
    folder: Annotated[
        Path | None, Argument(help="Where to write them. With --install, OpenViBE's own is found if you name none.")
    ] = None,
    *,
    openvibe: Annotated[int | None, Option(help="The major release: 3, which is the default, or 4.")] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace files that you have edited.")] = False,
    install: Annotated[bool, Option("--install", help="Put the boxes into Designer's tree instead.")] = False,
    uninstall: Annotated[bool, Option("--uninstall", help="Take the boxes out of Designer's tree.")] = False,
    packages: Annotated[
        bool | None, Option(help="With --install: add missing packages to OpenViBE's Python. By default it asks.")
    ] = None,
    python: Annotated[Path | None, Option(help="With --install: OpenViBE's Python, if it is not found.")] = None,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """Write scenarios and box scripts for this installation, or add the boxes to Designer's tree."""
    from openvibe_scenarios import write_scenarios
    from vepkey.commands import box_tree

    if install and uninstall:
        raise ValueError("give either --install or --uninstall")
    if not install and (packages is not None or python):
        raise ValueError("--packages and --python go with --install")
    if uninstall:
        result(as_json, *box_tree.uninstall(folder))
    elif install:
        result(as_json, *box_tree.install(folder, openvibe, overwrite, packages, python, user.name))
    elif folder is None:
        raise ValueError("name a folder for the scenarios, or add the boxes to Designer's tree with --install")
    else:
        files, kept = write_scenarios(folder, 3 if openvibe is None else openvibe, overwrite=overwrite)
        say(*(f"Kept your edited {path}; --overwrite replaces it." for path in kept))
        data = {"files": [str(path) for path in files], "kept": [str(path) for path in kept]}
        first = folder / "hybrid" / "hybrid-one-play.xml"
        result(as_json, data, f"Wrote {len(files)} files. In Designer, start with {first}.")


def keyboard(
    *,
    server: Annotated[str, Option(help="The Acquisition Server's computer.")] = LOOPBACK,
    tag_port: TagPort = 15361,
    port: Annotated[int, Option(help="Where the scenario's link box sends its codes.")] = 15362,
    bind: Bind = LOOPBACK,
    tcp_writer: Annotated[str, Option(help="Take the codes from a TCP Writer box instead: [HOST:]PORT.")] = "",
    until_input_ends: UntilInputEnds = False,
    window: WindowFlags,
    live: LiveFlags,
    output: OutputFlags,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """The keyboard alone, for a scenario to drive."""
    from keyboard_ui.loop import TcpLink
    from stimulations.tagging import TagListener, TagSender
    from stimulations.tcp_writer import TcpWriterReader
    from vepkey.sessions.frontend import Frontend

    ended = _end_of_input(until_input_ends)
    host, _, writer_port = tcp_writer.rpartition(":")
    if tcp_writer and not writer_port.isdecimal():
        raise ValueError(f"--tcp-writer takes a port, or HOST:PORT, such as 5678; got {tcp_writer!r}")
    inbox = TcpWriterReader(host or LOOPBACK, int(writer_port)) if tcp_writer else TagListener(port, bind)
    absent = (
        f"No Acquisition Server takes markers at {server}, port {tag_port}. Press Play there, or run vepkey simulate."
    )
    link = TcpLink(TagSender(server, tag_port, heartbeat=True), inbox, absent)
    with contextlib.closing(link), Frontend(window, live, output, user) as frontend:
        if not ended.is_set():  # a scenario that has failed at once gets no window
            say("The keyboard is waiting for a scenario.")
            frontend.run(link, ended.is_set)
        summary = frontend.summary()
    closing_result(as_json or output.follow, summary | {"unsaved": frontend.unsaved()}, summary["typed"])


def simulate(
    text: Text = None,
    person: Person = None,
    strength: Strength = 1.0,
    drop_samples: DropSamples = 0.0,
    seed: Annotated[int | None, Option(help="Picks the built-in person, and makes the noise repeatable.")] = None,
    fs: Annotated[int | None, Option(help="The sampling rate. By default, 128 Hz.")] = None,
    channels: Annotated[str, Option(help="10-20 names separated by commas. By default, the EPOC's.")] = "",
    block: Annotated[int | None, Option(min=1, max=512, help="Samples in each block. By default, 1/32 s.")] = None,
    limits: Annotated[bool, Option("--limits", help="Lose markers where OpenViBE 4.0's server does.")] = False,
    port: Annotated[int, Option(help="Where the Acquisition client connects.")] = 1024,
    tag_port: TagPort = 15361,
    bind: Bind = LOOPBACK,
    quit_after: Annotated[float | None, Option(help="Quit after this many seconds.")] = None,
    until_input_ends: UntilInputEnds = False,
) -> None:
    """Stand in for the Acquisition Server, with the simulated person behind it."""
    from eeg_io.epoc import EPOC_CHANNELS
    from eeg_io.openvibe.server import AcquisitionServer
    from eeg_io.simulated import SimulatedPerson
    from eeg_io.simulated.link import LossyLink
    from eeg_io.simulated.source import SimulatedSource
    from eeg_io.simulated.wearer import read_wearer
    from stimulations.protocol.pacing import SERVERS_LIMIT
    from stimulations.tagging import SERVERS_PATIENCE, TagListener

    ended = _end_of_input(until_input_ends)
    names = _listed(channels) or EPOC_CHANNELS
    wearer = read_wearer(person) if person else None
    if wearer and (fs not in (None, wearer.fs) or (channels and tuple(names) != wearer.channels)):
        raise ValueError(f"{person} has its own sampling rate and channels; leave out --fs and --channels")
    rate = 128 if fs is None else fs
    simulated = SimulatedPerson(text=text, strength=strength, seed=seed, fs=rate, channels=names, wearer=wearer)
    source = SimulatedSource(simulated, LossyLink(simulated.fs, drop_samples, seed))
    deadline = time.perf_counter() + (quit_after or float("inf"))
    samples = block or source.block_samples
    most_markers, patience = (SERVERS_LIMIT, SERVERS_PATIENCE) if limits else (None, float("inf"))
    with (
        AcquisitionServer(source.fs, source.channels, samples, port, bind, most_markers) as server,
        contextlib.closing(TagListener(tag_port, bind, patience)) as tags,
        contextlib.suppress(KeyboardInterrupt),
    ):
        say(f"Serving simulated EEG on port {server.port}, and taking markers on port {tags.port}. Ctrl+C stops.")
        while time.perf_counter() < deadline and not ended.is_set():
            for code, at in tags.poll(0.004):
                source.mark([code], at)
            while due := source.read(0):
                server.send(due)


def box(
    script: Annotated[Path, Argument(help="Any Python box script.")],
    recording: Annotated[Path, Argument(help="Its signal and stimulations go to the box's two inputs.")],
    *,
    setting: Annotated[list[str] | None, Option(metavar="NAME=VALUE", help="As in the box's dialog.")] = None,
    inputs: Annotated[str, Option(help="The box's input types.")] = "Signal,Stimulations",
    outputs: Annotated[str, Option(help="The box's output types.")] = "Stimulations,StreamedMatrix",
    signal: SignalFlags,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """Run a box script over a recording, with full tracebacks and a working debugger."""
    import sys
    import traceback

    from python_boxes.host.recording import run_box
    from stimulations.codes import split
    from stimulations.tcp_writer import short_name

    if not script.is_file():
        raise FileNotFoundError(f"there is no script {script}; give the .py file of a box")
    if wrong := [each for each in setting or () if "=" not in each]:
        raise ValueError(f"--setting takes NAME=VALUE, got {wrong[0]!r}")
    settings = {name.strip(): value for name, _, value in (each.partition("=") for each in setting or ())}
    settings = {"vepkey user": user.name} | settings
    played = signal.read(recording)
    try:
        with contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout):
            sent = run_box(script, played, settings, inputs=_listed(inputs), outputs=_listed(outputs))
    except Exception:  # the script's own, which its author needs in full
        traceback.print_exc()
        raise SystemExit(1) from None
    data = {"stimulations": [list(marker) for marker in sent.stimulations], "matrices": len(sent.matrices)}
    plain = [marker for marker in sent.stimulations if not split(marker.code)[0]]
    lines = [f"{time:9.3f} s  {short_name(code)}" for time, code in plain[:MOST_LISTED]]
    lines += [f"... and {len(plain) - MOST_LISTED} more, which --json lists"] * (len(plain) > MOST_LISTED)
    ours = len(sent.stimulations) - len(plain)
    count = f"{len(plain)} stimulations" + f", {ours} codes for the keyboard" * bool(ours)
    result(as_json, data, *lines, f"The box sent {count} and {len(sent.matrices)} matrices.")


def _listed(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _end_of_input(watched: bool) -> threading.Event:
    """Set once the program that started this one has closed our standard input, or has died."""
    ended = threading.Event()
    if watched:
        # On Windows, loading a library waits for any read of the standard input, so a copy of it is read.
        copy = os.dup(0)
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)

        def watch() -> None:
            with contextlib.suppress(OSError):
                while os.read(copy, 4096):
                    pass
            ended.set()

        threading.Thread(target=watch, daemon=True).start()
    return ended
