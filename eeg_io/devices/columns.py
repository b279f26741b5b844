"""Find the description that fits a source, and say what each of its columns holds."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from eeg_io.devices import labels as names
from eeg_io.devices import values as looks
from eeg_io.devices.known import CYKIT, EMOTIV_BY_SENSORS, KNOWN, Description
from eeg_io.electrodes import electrode_name
from eeg_io.timestamps import clock_rate
from eeg_io.timing import SampleCounter

_UNKNOWN = Description("")
_LEVEL_WITHIN = 800.0  # microvolts
_EMOTIV_LEVELS = (4200.0, 8200.0)  # where a sensor rests, in microvolts and in raw counts
_FITTED_SAMPLES = 4096  # a description is tried on this many

Values = Sequence[np.ndarray] | np.ndarray  # (columns, samples)


@dataclass(frozen=True)
class Columns:
    """What each column of a file or a stream holds. Columns are numbered from 0.

    Attributes
    ----------
    labels : tuple of str
        Each column's name: the source's own, or else what it was found to hold.
    eeg : tuple of int
        The columns that are EEG.
    own_labels : tuple of str
        The names as the source gave them, which may be empty.
    device : Description
        The description that fitted. Its name is empty if none did.
    counter_step, samples_per_count, counter_period : int
        By how much the counter rises, how many samples share a count, and where it starts again (0 if not known).
    counter_is_sure : bool
        The counter was seen to count, so even its first skip is a loss.
    positions_count_eeg : bool
        Positions in ``--channels`` count the EEG alone, because the user never sees the other columns.
    """

    labels: tuple[str, ...]
    eeg: tuple[int, ...]
    own_labels: tuple[str, ...]
    device: Description = _UNKNOWN
    counter_step: int = 1
    samples_per_count: int = 1
    counter_period: int = 0
    counter_is_sure: bool = False
    positions_count_eeg: bool = False

    @property
    def counter(self) -> int | None:
        """The device's count of its samples or packets."""
        return names.find_column(self.labels, names.COUNTER)

    @property
    def epoch(self) -> int | None:
        """The number of each sample's epoch or trial."""
        return names.find_column(self.labels, names.EPOCH)

    @property
    def clocks(self) -> list[int]:
        """Each sample's time, the best column first."""
        return names.find_columns(self.labels, names.CLOCK)

    @property
    def markers(self) -> list[int]:
        """Triggers and markers, the best column first."""
        return names.find_columns(self.labels, names.MARKER)

    @property
    def flags(self) -> list[int]:
        """The columns that tell a made-up sample from a measured one."""
        return names.find_columns(self.labels, names.INTERPOLATED + names.VALID)

    @property
    def contacts(self) -> dict[int, str]:
        """The columns that report an electrode's contact, and that electrode."""
        return {i: name for i, label in enumerate(self.labels) if (name := names.contact_electrode(label))}

    def sample_counter(self) -> SampleCounter:
        """A fresh follower of the column ``counter``."""
        return SampleCounter(self.counter_period, self.counter_step, self.samples_per_count, sure=self.counter_is_sure)

    def interpolated(self, values: Values) -> np.ndarray:
        """Which samples of ``values``, (columns, samples), the driver made up in place of lost ones."""
        made_up = np.zeros(len(values[0]), dtype=bool)
        for column in names.find_columns(self.labels, names.INTERPOLATED):
            made_up |= values[column] > 0.5
        for column in names.find_columns(self.labels, names.VALID):
            made_up |= np.abs(values[column]) < 0.5
        return made_up

    def without_contact(self, values: Values) -> list[str]:
        """The electrodes that, by the headset's own report, had no contact for most of ``values``."""
        lacking, contacts = [], self.contacts
        for column, electrode in contacts.items():
            reports = values[column][np.isfinite(values[column])]
            is_muse = self.labels[column].upper().startswith("HSI")  # 1 is good and 4 is none; Emotiv's 0 is none
            if len(reports) and np.mean(reports > 3.5 if is_muse else reports < 0.5) > 0.5:
                lacking.append(electrode)
        # TestBench writes 0 for every sensor when it does not measure contact.
        is_testbench = any(self.labels[column].upper().startswith("CQ_") for column in contacts)
        return [] if is_testbench and len(lacking) == len(contacts) else lacking


def describe(
    labels: Sequence[str],
    values: Values | None = None,
    *,
    says: str = "",
    fs: float | None = None,
    not_eeg: Collection[int] = (),
) -> Columns:
    """Say what each column holds: by a known device's description, or else by its name and its values.

    Parameters
    ----------
    labels : sequence of str
        The source's name for each column, which may be empty or a mere number.
    values : array of shape (columns, samples), optional
        All of a file, or the start of a stream, with EEG in microvolts. Without it only names count.
    says : str
        The lines above a table, or an LSL stream's ``name (type)``.
    fs : float, optional
        The rate that the source states, in Hz.
    not_eeg : collection of int
        Columns that the source itself says are not EEG, whatever they are called.

    Returns
    -------
    Columns
    """
    own = tuple(label.partition("\0")[0].strip() for label in labels)
    if values is not None and (not own or len(values[0]) < looks.FEWEST_SAMPLES):
        values = None
    device, layout = _best_description(own, values, says, fs)
    if layout:
        found = _labelled(own, layout)
        eeg = [i for i, label in enumerate(layout) if label == "EEG" or electrode_name(label)]
    else:
        found, eeg = _by_names_and_values(own, None if device.microvolts else values, fs, not_eeg)
        unnamed = values is not None and device is _UNKNOWN and all(names.is_unnamed(own[i]) for i in eeg)
        if values is not None and unnamed and (sensors := _emotiv_sensors(values, eeg)):
            found = ["Other" if i in eeg and i not in sensors else label for i, label in enumerate(found)]
            device, eeg = EMOTIV_BY_SENSORS[len(sensors)], sensors
    columns = Columns(tuple(found), tuple(eeg), own, device, counter_period=device.counter_period)
    return columns if values is None else _with_pace(columns, values)


def given_columns(
    count: int, eeg: Mapping[int, str], *, counter: int | None = None, valid: int | None = None, **pace: Any
) -> Columns:
    """The columns of a live source that knows them itself. Positions in ``--channels`` count its EEG.

    Parameters
    ----------
    count : int
        How many rows each of its packets has.
    eeg : mapping of int to str
        The row and the name of each EEG channel.
    counter : int, optional
        The row that counts samples or packets.
    counter_step, samples_per_count, counter_period : int
        As in `Columns`.
    valid : int, optional
        The row that is 0 for a made-up sample.

    Returns
    -------
    Columns
    """
    roles = {counter: "Counter", valid: "Valid"}
    labels = tuple(eeg.get(row) or roles.get(row, "Other") for row in range(count))
    return Columns(labels, tuple(eeg), labels, positions_count_eeg=True, **pace)


def _best_description(
    labels: tuple[str, ...], values: Values | None, says: str, fs: float | None
) -> tuple[Description, list[str]]:
    """The description that fits, and its layout if it has one."""
    start = None if values is None else [column[:_FITTED_SAMPLES] for column in values]
    present = {names.plain(electrode_name(label) or label) for label in labels}
    unnamed = all(names.is_unnamed(label) for label in labels)
    fitting: list[tuple[float, Description, list[str]]] = []
    for device in KNOWN:
        if device.says and not re.search(device.says, says, re.IGNORECASE | re.DOTALL):
            continue
        if not all(present & set(choices.lower().split("|")) for choices in device.labels.split()):
            continue
        if not device.layout:
            if not _has_other_electrodes(device, labels):
                fitting.append((0.0, device, []))
        elif unnamed and (layout := _fitted_layout(device, len(labels), start)):
            distance = _distance(device, fs or _rate_by_times(device, layout, start))
            if distance < 0.4 or "Timestamp" in layout:
                fitting.append((distance, device, layout))
    return min(fitting, key=lambda each: each[0])[1:] if fitting else (_UNKNOWN, [])


def _has_other_electrodes(device: Description, labels: tuple[str, ...]) -> bool:
    """A full cap holds an EPOC's electrodes too. One more is allowed, since a Muse has a socket for it."""
    electrodes = {electrode_name(label) for label in labels} - {None}
    described = set(device.labels.split())
    return bool(electrodes & described) and len(electrodes - described) > 1


def _fitted_layout(device: Description, count: int, values: list[np.ndarray] | None) -> list[str]:
    """A label for each of ``count`` columns, or none at all if the values contradict the layout."""
    layout = []
    for word in device.layout.removesuffix("...").split():
        label, _, repeats = word.partition("*")
        layout += [label] * int(repeats or 1)
    open_ended = device.layout.endswith("...")
    if values is None:
        layout += ["Other"] * (count - len(layout) if open_ended else 0)
        return layout if device.says and len(layout) == count else []
    if open_ended:
        layout += ["Timestamp" if looks.unix_unit(column) else "Other" for column in values[len(layout) :]]
    elif len(layout) == count - 1 and np.array_equal(values[0], np.arange(len(values[0]))):
        layout.insert(0, "Index")  # pandas numbers the rows that it saves
    if len(layout) != count:
        return []
    places = [i for i, label in enumerate(layout) if label == "EEG" or electrode_name(label)]
    eeg = [values[i] for i in places]
    if device.level and _emotiv_sensors(values, range(count)) not in ([], places):
        return []
    if device.level and np.mean([abs(np.median(column) - device.level) < _LEVEL_WITHIN for column in eeg]) <= 0.5:
        return []
    if any(looks.counting_pace(column) or looks.unix_unit(column) for column in eeg):
        return []
    return layout if open_ended or all(map(_may_hold, layout, values)) else []


def _emotiv_sensors(values: Values, among: Sequence[int]) -> list[int]:
    """An Emotiv's sensors all rest at one level, far from that of its gyros and its contact quality."""
    starts = {i: values[i][:_FITTED_SAMPLES] for i in among}
    levels = {i: np.median(start[np.isfinite(start)]) for i, start in starts.items() if np.isfinite(start).any()}
    for level in _EMOTIV_LEVELS:
        resting = [i for i, own in levels.items() if abs(own - level) < _LEVEL_WITHIN]
        if len(resting) == 14 or (len(resting) >= 12 and resting[-1] - resting[0] == 13):  # one or two may have drifted
            return resting if len(resting) == 14 else list(range(resting[0], resting[-1] + 1))
    resting = [i for i, own in levels.items() if abs(own - _EMOTIV_LEVELS[0]) < _LEVEL_WITHIN / 2]
    return resting if len(resting) == 5 and resting[-1] - resting[0] == 4 else []  # an Insight's


def _may_hold(label: str, values: np.ndarray) -> bool:
    if label == "DT":  # milliseconds since the sample before
        return looks.unix_unit(values) is None
    if label == "Counter":
        return looks.counting_pace(values) is not None
    if label == "Packet":
        return looks.is_whole(values) and 0.4 < np.mean(np.diff(values) == 0) < 1
    if label == "Timestamp":
        return looks.unix_unit(values) is not None or looks.is_time(values)
    if label in ("Marker", "Markers", "HardwareMarker", "Trigger"):
        return looks.is_held(np.nan_to_num(values))
    if label == "Valid":
        return bool(np.isin(values, (0, 1)).all())
    if label in ("Accelerometer", "Battery", "Resistance"):
        return looks.is_held(values) and bool(np.abs(values).max() < 1e5 or label == "Resistance")
    return True


def _rate_by_times(device: Description, layout: list[str], values: list[np.ndarray] | None) -> float | None:
    if values is None or "Timestamp" not in layout:
        return None
    times = values[layout.index("Timestamp")]
    times = times[np.isfinite(times)]
    return clock_rate(times * (looks.unix_unit(times) or 1.0), device.rates)


def _distance(device: Description, fs: float | None) -> float:
    """How far ``fs`` lies from the nearest of the device's rates, as a share of that rate."""
    return min((abs(fs / rate - 1) for rate in device.rates), default=0.0) if fs else 0.0


def _labelled(own: tuple[str, ...], layout: list[str]) -> list[str]:
    """The layout's labels. A channel with no fixed place keeps its number, where that is its number among the EEG."""
    labels = list(layout)
    channels = [i for i, label in enumerate(layout) if label == "EEG"]
    for number, column in enumerate(channels, 1):
        labels[column] = own[column] or (f"Channel {number}" if number == column + 1 else f"EEG {number}")
    return labels


def _by_names_and_values(
    own: tuple[str, ...], values: Values | None, fs: float | None, not_eeg: Collection[int]
) -> tuple[list[str], list[int]]:
    """The general fallback. A column named after an electrode is EEG whatever it holds."""
    labels = [label or f"Channel {number}" for number, label in enumerate(own, 1)]
    eeg = names.eeg_columns(["Other" if i in not_eeg else label for i, label in enumerate(labels)])
    doubtful = [i for i in eeg if not electrode_name(labels[i])]
    if values is None:
        return labels, eeg
    held = dict(zip(doubtful, looks.labels_by_values([values[i] for i in doubtful], fs), strict=True))
    kept = [i for i in eeg if not held.get(i)]
    if not kept:  # a dead headset, or a test signal
        return labels, eeg
    return [held.get(i) or label for i, label in enumerate(labels)], kept


def _with_pace(columns: Columns, values: Values) -> Columns:
    counter = columns.counter
    if counter is None or not (pace := looks.counting_pace(values[counter])):
        return columns
    step, samples = pace
    period = columns.counter_period or step * looks.counting_period(values[counter], step)
    return replace(columns, counter_step=step, samples_per_count=samples, counter_period=period, counter_is_sure=True)


# What a CyKit source delivers: a counter, which stays 0 where CyKit sends none, and the sensors.
CYKIT_COLUMNS = replace(given_columns(15, dict(enumerate(CYKIT.layout.split()[1:], 1)), counter=0), device=CYKIT)
