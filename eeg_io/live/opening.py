"""From what the user typed after --source to a running source, and what there is to type."""

import contextlib
import errno
import os
import socket
import sys
import time
from multiprocessing.pool import ThreadPool
from typing import NamedTuple

from eeg_io.files.reading import read_recording
from eeg_io.limits import check_rate
from eeg_io.live.acquisition import AcquisitionClient, ServerTimeline
from eeg_io.live.aligner import Aligner
from eeg_io.live.brainflow import BrainFlowBoard, plugged_dongles
from eeg_io.live.cykit import CyKit
from eeg_io.live.device import Device, columns_of
from eeg_io.live.lsl import LslStream, stream_names
from eeg_io.live.playback import Playback
from eeg_io.live.source import LiveSource
from eeg_io.montage import Montage, Wanted, pick_channels
from stimulations.tagging import MARKER_PORT

_FORMS = (
    "openvibe[:HOST[:PORT[:TAGPORT]]], lsl[:NAME], cykit[:HOST[:PORT]], brainflow:BOARD[:PORT] "
    "or the name of a recording"
)
_PORTS = {"openvibe": (1024, MARKER_PORT), "cykit": (54123,)}
_SERVERS = {"openvibe": "OpenViBE's Acquisition Server", "cykit": "An Emotiv EPOC, through CyKit"}
_SEARCH_SECONDS = 2.0


class FoundSource(NamedTuple):
    """A live source that seems to be there."""

    spec: str  # as --source takes it
    description: str  # for people


def open_source(
    spec: str | os.PathLike[str], *, fs: float | None = None, channels: Wanted = None, timeout: float = 5.0
) -> LiveSource:
    """Start receiving EEG.

    Parameters
    ----------
    spec : str or path
        ``openvibe[:HOST[:PORT[:TAGPORT]]]``, ``lsl[:NAME]``, ``cykit[:HOST[:PORT]]``,
        ``brainflow:BOARD[:PORT or ADDRESS]``, or a recording to play in real time.
    fs : float, optional
        Samples a second, where the source does not state them or states them wrongly.
    channels : str or sequence, optional
        As for ``read_recording``. ``"O1=1,O2=2"`` takes a board's first two inputs and names them.
    timeout : float
        Seconds to wait for the source to answer, after which OSError is raised.

    Returns
    -------
    LiveSource
        It delivers blocks of (channels, samples) microvolts, and is closed by ``with``.
    """
    fs = None if fs is None else check_rate(fs)
    kind, _, rest = spec.partition(":") if isinstance(spec, str) else ("", "", "")
    kind = kind.strip().lower()
    device: Device
    if kind == "lsl":
        device = LslStream(rest.strip(), fs, timeout)
    elif kind == "cykit":
        host, (port,) = parse_address(kind, rest)
        device = CyKit(host, port, fs, timeout)
    elif kind == "brainflow":
        device = BrainFlowBoard(rest, fs, timeout, names_channels=bool(channels))
    elif kind == "openvibe":
        host, (port, tag_port) = parse_address(kind, rest)
        device = AcquisitionClient(host, port, tag_port, fs, timeout)
    elif os.path.exists(spec):
        device = Playback(read_recording(spec, fs=fs, channels=channels))
        every = Montage(tuple(range(len(device.labels))), device.labels)
        return LiveSource(device, every, Aligner(device.fs, len(device.labels)))
    else:
        raise FileNotFoundError(f"{os.fspath(spec)!r} is neither a source nor a file; --source takes {_FORMS}")
    return _start(device, channels)


def find_sources() -> list[FoundSource]:
    """The live sources that this computer offers now, found in about two seconds. It opens none, and never raises."""
    found: list[FoundSource] = []
    deadline = time.perf_counter() + _SEARCH_SECONDS
    # Listing serial ports can hang on a Bluetooth driver, so each search has a thread that can be left behind.
    with ThreadPool(3) as pool:
        searches = [pool.apply_async(search) for search in (_find_servers, _find_streams, _find_boards)]
        for search in searches:
            with contextlib.suppress(Exception):  # a missing or broken library must not hide the other sources
                found += search.get(max(0.0, deadline - time.perf_counter()))
    return found


def parse_address(kind: str, text: str) -> tuple[str, list[int]]:
    """The host and ports in ``HOST:PORT:...``, with the usual ones for any left empty. A lone number is a port."""
    parts = [part.strip() for part in text.split(":")]
    host, *given = ["", *parts] if parts[0].isdecimal() else parts
    usual = _PORTS[kind]
    if len(given) > len(usual) or not all(not port or (port.isdecimal() and 0 < int(port) < 65536) for port in given):
        raise ValueError(f"{kind}:{text} is not an address with ports from 1 to 65535; --source takes {_FORMS}")
    given += [""] * (len(usual) - len(given))
    return host or "127.0.0.1", [int(port or default) for port, default in zip(given, usual, strict=True)]


def _start(device: Device, channels: Wanted) -> LiveSource:
    try:
        montage = pick_channels(columns_of(device), channels)
    except ValueError:
        device.close()
        raise
    if isinstance(device, AcquisitionClient):
        return LiveSource(device, montage, ServerTimeline(device))
    return LiveSource(device, montage, Aligner(device.fs, len(montage.names)))


def _find_servers() -> list[FoundSource]:
    return [FoundSource(kind, name) for kind, name in _SERVERS.items() if _is_listened_on(_PORTS[kind][0])]


def _find_streams() -> list[FoundSource]:
    return [FoundSource(f"lsl:{name}", f"{name}, over Lab Streaming Layer") for name in stream_names()]


def _find_boards() -> list[FoundSource]:
    return [
        FoundSource(f"brainflow:{dongle.boards[0]}:{port}", f"Probably {dongle.description}, on {port}")
        for port, dongle in plugged_dongles()
    ]


def _is_listened_on(port: int) -> bool:
    """Told by trying to take the port, because CyKit hangs for good if a client connects and leaves in silence."""
    # Only on Linux does a server on all addresses also stand in the way of the loopback address.
    for address in ("127.0.0.1",) if sys.platform == "linux" else ("127.0.0.1", "0.0.0.0"):
        with socket.socket() as probe:
            if os.name != "nt":  # a connection that has just closed is no server; on Windows this would share the port
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((address, port))
            except OSError as error:
                if error.errno == errno.EADDRINUSE:
                    return True
    return False
