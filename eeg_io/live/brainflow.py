"""OpenBCI, Muse, Unicorn, Crown and the other boards that the BrainFlow library drives."""

import contextlib
import re
import time
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from eeg_io.devices import Columns, given_columns
from eeg_io.live.device import TICK_SECONDS, Packet, StreamingDevice
from eeg_io.live.packet_counter import PacketCounter
from vepkey_utils.extras import install_advice

_DEAD_SECONDS = 5.0
_RETRY_SECONDS = 1.0
_WIFI_PORT = 6789  # any free port of ours will do for a WiFi Shield
_NOT_BOARDS = ("no", "streaming")  # the streaming board only relays another, by multicast
_EXAMPLES = "brainflow:cyton:COM3, brainflow:muse-2, brainflow:unicorn or brainflow:synthetic"
# What a lone word after the board's name is, by its form. Any other is a serial number.
_FORMS = {
    "serial_port": r"(\\\\\.\\)?COM\d+|/.+",
    "mac_address": r"([0-9a-f]{2}:){5}[0-9a-f]{2}|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}",
    "ip_address": r"(\d{1,3}\.){3}\d{1,3}(:\d{1,5})?",
}
_REMEDIES = {
    "UNABLE_TO_OPEN_PORT_ERROR": "check the port or Bluetooth, your permission to use it, and that no program has it",
    "INVALID_ARGUMENTS_ERROR": "give its port or address, as in brainflow:cyton:COM3, and check any settings",
    "UNSUPPORTED_BOARD_ERROR": "BrainFlow cannot drive it on this system",
}
_USUAL_REMEDY = "switch it on, bring it near, and close any other program that uses it"
# BrainFlow names the row of each board's counter, but not how it counts.
_COUNTER_PACES = {
    "cyton": {"counter_period": 256},
    "cyton-daisy": {"counter_step": 2, "counter_period": 256},
    "ganglion(-native)?": {"samples_per_count": 2, "counter_period": 100},
    "muse-(2|s|2016)(-bled)?": {"samples_per_count": 12},
}
_NUMBERED_PACKETS = ("muse-s-athena", "explore")  # these are followed by a PacketCounter
_LOOSE_ELECTRODES = ("cyton", "ganglion", "pieeg", "ntl")  # the names that BrainFlow gives their inputs are a guess


class Dongle(NamedTuple):
    """A USB receiver, known by its chip. Other devices can have the same one."""

    usb_id: tuple[int, int]  # vendor and product
    boards: tuple[str, ...]
    description: str


DONGLES = (
    Dongle((0x0403, 0x6015), ("cyton", "cyton-daisy"), "an OpenBCI Cyton's dongle"),
    Dongle(
        (0x2458, 0x0001), ("ganglion", "muse-2-bled", "muse-s-bled", "muse-2016-bled"), "an OpenBCI Ganglion's dongle"
    ),
)


def plugged_dongles() -> list[tuple[str, Dongle]]:
    """The serial ports that look like a board's receiver. None is opened."""
    from serial.tools.list_ports import comports

    return [
        (port.device, each) for port in sorted(comports()) for each in DONGLES if (port.vid, port.pid) == each.usb_id
    ]


class BrainFlowBoard(StreamingDevice):
    """The device. ``text`` is what follows "brainflow:" in ``--source``.

    If the user ``names_channels``, nothing is said of where they are taken to be, and a Muse's fifth input is on offer.
    Markers are dated by vepkey, because BrainFlow's ``insert_marker`` holds only one code for each sample.
    """

    def __init__(self, text: str, fs: float | None, timeout: float, *, names_channels: bool = False) -> None:
        super().__init__()
        self._brainflow = _import_brainflow()
        request = parse_board(text)
        self._name, self._commands = request.name, request.commands
        self._is_playback = bool(request.params.file)
        layout = self._brainflow.BoardShim.get_board_descr(request.layout_id)
        self.columns = _columns(request.name, layout, with_spare_input=names_channels)
        self.labels, self._number_row = self.columns.labels, layout.get("package_num_channel")
        self.fs = fs or float(layout["sampling_rate"])
        self.notes = [] if names_channels else _placement_notes(request.name, self.columns)
        self._board = self._brainflow.BoardShim(request.board_id, request.params)
        self._connect()
        if self._read_ahead(self._pull, 1, timeout) is None:
            self.close()
            remedy = "check that this board recorded the file" if self._is_playback else _USUAL_REMEDY
            raise OSError(f"the {self._name} board sends no samples; {remedy}")

    def _receive(self) -> Packet | None:
        if not self._streaming:
            self._reconnect()
            return None
        packet = self._pull()
        if time.perf_counter() - self._heard > _DEAD_SECONDS:
            if self._is_playback:
                raise EOFError("the recording has ended")
            self.close()
        return packet

    def close(self) -> None:
        self._streaming = False
        with contextlib.suppress(self._brainflow.BrainFlowError):  # it was never prepared, or is unplugged
            self._board.release_session()

    def _connect(self) -> None:
        try:
            self._board.prepare_session()
            for command in self._commands:
                self._board.config_board(command)
            self._board.start_stream()
        except self._brainflow.BrainFlowError as error:
            self.close()
            code = str(error).partition(":")[0]
            raise OSError(
                f"the {self._name} board did not start ({code}); {_REMEDIES.get(code, _USUAL_REMEDY)}"
            ) from None
        self._streaming, self._heard = True, time.perf_counter()
        # The playback of an Explore has no other packets, so it cannot tell which numbers were theirs.
        can_tell = not (self._is_playback and self._name.startswith("explore"))
        self._packets = PacketCounter() if self._name.startswith(_NUMBERED_PACKETS) and can_tell else None

    def _reconnect(self) -> None:
        time.sleep(TICK_SECONDS)
        if time.perf_counter() - self._heard > _RETRY_SECONDS:
            with contextlib.suppress(OSError):
                self._connect()
            self._restarted, self._heard = True, time.perf_counter()

    def _pull(self) -> Packet | None:
        time.sleep(TICK_SECONDS)
        data = self._board.get_board_data()
        if not data.shape[1]:
            return None
        self._heard = time.perf_counter()
        if self._packets is None:
            return self._packet(data, self._heard)
        return self._packet(data, self._heard, jumps=self._packets.jumps(data[self._number_row], self._other_numbers()))

    def _other_numbers(self) -> list[float]:
        """Of an Explore's packets of motion and of temperature. BrainFlow keeps those apart, with the number first."""
        presets = self._brainflow.BrainFlowPresets
        apart = (presets.AUXILIARY_PRESET, presets.ANCILLARY_PRESET) if self._name.startswith("explore") else ()
        return [number for preset in apart for number in self._board.get_board_data(preset=preset)[0]]


class BoardRequest(NamedTuple):
    """What BrainFlow is asked for. The playback board takes its name and layout from the board that recorded."""

    name: str
    board_id: int
    layout_id: int
    params: Any  # a BrainFlowInputParams
    commands: list[str]  # for config_board


def parse_board(text: str) -> BoardRequest:
    """Read ``BOARD[:WHERE][,SETTING=VALUE...]`` or ``playback:BOARD:FILE``."""
    brainflow = _import_brainflow()
    params = brainflow.BrainFlowInputParams()
    word, rest = _first_word(text)
    name, board_id = _find_board(word)
    if name == "playback-file":
        word, file = _first_word(rest)
        if not Path(file).is_file():
            raise FileNotFoundError(f"brainflow:{text} names no file; write it as brainflow:playback:BOARD:FILE")
        name, params.master_board = _find_board(word)
        params.file = file
        return BoardRequest(name, board_id, params.master_board, params, [])
    commands = []
    for setting, value in map(_setting, filter(str.strip, rest.split(","))):
        if setting == "config":
            commands.append(value)
        else:
            _set(params, setting, value)
    if name.endswith("wifi"):
        params.ip_port = params.ip_port or _WIFI_PORT
    if not params.serial_port and any(name in dongle.boards for dongle in DONGLES):
        params.serial_port = _only_port(name)
    return BoardRequest(name, board_id, board_id, params, commands)


def _first_word(text: str) -> tuple[str, str]:
    word, *rest = re.split("[:,]", text, maxsplit=1)
    return word.strip(), "".join(rest).strip()


def _find_board(word: str) -> tuple[str, int]:
    """Our spelling of a board, and its number, from BrainFlow's name or number however it is written."""
    boards = {
        each.name.lower().replace("_board", "").replace("_", "-"): each.value for each in _import_brainflow().BoardIds
    }
    boards = {name: number for name, number in boards.items() if name not in _NOT_BOARDS}
    wanted = re.sub(r"[\W_]|board", "", word.lower())
    wanted = "playbackfile" if wanted == "playback" else wanted
    for name, number in boards.items():
        if word == str(number) or wanted == name.replace("-", ""):
            return name, number
    similar = [name for name in boards if wanted and wanted[:4] in name] or sorted(boards)
    raise ValueError(f"vepkey reads no BrainFlow board {word!r}. Write {_EXAMPLES}; there are {', '.join(similar)}")


def _setting(item: str) -> tuple[str, str]:
    setting, equals, value = item.partition("=")
    if equals:
        return setting.strip().lower().replace("-", "_"), value.strip()
    forms = (setting for setting, form in _FORMS.items() if re.fullmatch(form, item.strip(), re.IGNORECASE))
    return next(forms, "serial_number"), item.strip()


def _set(params: Any, setting: str, value: str) -> None:
    allowed = [name for name in vars(params) if not name.startswith(("file", "master"))]
    if setting not in allowed:
        raise ValueError(f"a BrainFlow board has no setting {setting!r}; there are config, {', '.join(allowed)}")
    if setting == "ip_address" and value.count(":") == 1:
        value, port = value.split(":")
        _set(params, "ip_port", port)
    is_number = isinstance(getattr(params, setting), int)
    if is_number and not (value.isdecimal() and int(value) < 65536):
        raise ValueError(f"a BrainFlow board's {setting} is a whole number up to 65535, got {value!r}")
    setattr(params, setting, int(value) if is_number else value)


def _only_port(name: str) -> str:
    ports = [port for port, dongle in plugged_dongles() if name in dongle.boards]
    if len(ports) != 1:
        found = f"there are dongles on {' and '.join(ports)}" if ports else "no dongle was found"
        raise OSError(f"{found}; give the board's serial port, as in --source brainflow:{name}:COM3")
    return ports[0]


def _columns(name: str, layout: dict[str, Any], with_spare_input: bool) -> Columns:
    """What the rows of BrainFlow's table hold, from its description of the board."""
    rows = layout.get("eeg_channels", [])
    if not rows:
        raise ValueError(f"BrainFlow's {name} board has no EEG channels; write {_EXAMPLES}")
    labels = layout.get("eeg_names", "").split(",")
    if len(labels) != len(rows) or not all(labels):
        labels = [f"Channel {number}" for number in range(1, len(rows) + 1)]
    eeg = dict(zip(rows, labels, strict=True))
    other = layout.get("other_channels", [None])[0]
    if with_spare_input and name.startswith("muse") and other is not None:
        eeg[other] = "AUX"
    pace = next((pace for boards, pace in _COUNTER_PACES.items() if re.fullmatch(boards, name)), {})
    valid = other if name == "unicorn" else None
    counter = None if name.startswith(_NUMBERED_PACKETS) else layout.get("package_num_channel")
    return given_columns(layout["num_rows"], eeg, counter=counter, valid=valid, **pace)


def _placement_notes(name: str, columns: Columns) -> list[str]:
    labels = [columns.labels[row] for row in columns.eeg]
    advice = "say where they are by input number, as in --channels O1=1,O2=2,Pz=3."
    if labels[0] == "Channel 1":
        return [f"The board does not know where its electrodes are; {advice}"]
    if name.startswith(_LOOSE_ELECTRODES):
        return [f"The electrodes are taken to be at {' '.join(labels)}. If they are not, {advice}"]
    return []


def _import_brainflow() -> Any:
    try:
        from brainflow import board_shim

        # It asks for the files of a module, which fails before Python 3.12, and then for pkg_resources, which
        # setuptools 82 removed. Its library lies in the package.
        board_shim.files = lambda module: files("brainflow")
        board_shim.BoardShim.disable_board_logger()
    except ImportError as error:
        raise ImportError(f"this headset needs the BrainFlow library; run: {install_advice('brainflow')}") from error
    except OSError as error:
        raise ImportError(f"BrainFlow's library does not load on this system: {error}") from error
    return board_shim
