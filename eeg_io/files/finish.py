"""From a file's contents to a Recording: settle the channels, the rate, the losses, the markers and the unit."""

from pathlib import Path

import numpy as np

from eeg_io.devices import Columns, describe
from eeg_io.devices.known import Description
from eeg_io.epoc import MICROVOLTS_PER_COUNT, RAW_COUNTS_NOTE, are_raw_counts
from eeg_io.files import emotiv
from eeg_io.files.contents import Contents
from eeg_io.files.markers import add_triggers, as_code, dated_markers
from eeg_io.files.sampling import column_clock, settle_sampling
from eeg_io.limits import check_size
from eeg_io.montage import Montage, Wanted, listed, pick_channels
from eeg_io.recording import Recording
from eeg_io.stream import gaps_in, with_gaps
from stimulations.codes import is_session

_WIDEST_RANGE = 4.6e6  # microvolts: an ADS1299 at a gain of 1


def finish(path: Path, contents: Contents, fs: float | None, wanted: Wanted) -> Recording:
    """The recording in a file's contents. ``fs`` in Hz and the ``wanted`` channels override what the file says."""
    if not len(contents.labels) or not contents.samples:
        raise ValueError("it holds no samples; record or copy it again")
    notes = contents.notes
    coded = ((at, code) for at, value in contents.dated + contents.placed if isinstance(code := as_code(value), int))
    as_seen_live = contents.exact or is_session(coded)  # it must replay as the speller saw it
    values = None if as_seen_live else contents.values
    columns = contents.columns or describe(
        contents.labels, values, says=contents.says, fs=contents.fs, not_eeg=contents.not_eeg
    )
    if contents.exact and not wanted:
        montage = Montage(tuple(range(len(contents.labels))), tuple(contents.labels))
    else:
        montage = pick_channels(columns, wanted)
    notes[:0] = montage.notes
    eeg = _chosen(contents, montage)
    counted = {}
    if as_seen_live:
        # If a scenario recorded it, its box followed this counter.
        if columns.counter is not None and not contents.exact:
            counted = columns.sample_counter().jumps(contents.values[columns.counter])
        columns = Columns((), (), ())
    if contents.timed_by_columns:
        contents.clock = column_clock(contents, columns)
        contents.epochs = None if columns.epoch is None else contents.values[columns.epoch]
    triggers = columns.markers if contents.trigger is None else [contents.trigger]
    add_triggers(contents, [column for column in triggers if column not in emotiv.marker_columns(columns.labels)])
    if not as_seen_live:
        emotiv.add_markers(contents, columns, path, fs)
    sampling = settle_sampling(contents, columns, fs)
    markers, words = dated_markers(contents, sampling)
    markers = with_gaps(markers, counted, sampling.fs)
    if not as_seen_live:
        eeg = _in_microvolts(eeg, sampling.fs, columns.device, notes)

    marked = gaps_in(markers)
    gaps = sorted({at / sampling.fs for at in sampling.gaps} | {time for time, _ in marked})
    in_gaps = sum(sampling.gaps.values()) + sum(count for _, count in marked)
    interpolated = int(columns.interpolated(contents.values).sum())
    lacking = columns.without_contact(contents.values)
    no_contact = tuple(name for name in montage.names if name in lacking)
    breaks = [at / sampling.fs for at in sampling.breaks]
    if breaks:
        notes.append(f"The signal has {len(breaks)} break(s) between epochs or runs; no trial spans one.")
    notes += _loss_notes(contents.samples, sorted({*gaps} - {*breaks}), in_gaps, sampling.scattered, interpolated)
    if no_contact:
        notes.append(f"The headset reports no contact at {listed(no_contact, 16)}.")
    return Recording(
        eeg,
        sampling.fs,
        montage.names,
        markers,
        gaps,
        notes,
        words,
        measured_fs=sampling.measured_fs,
        lost_samples=in_gaps + sampling.scattered + interpolated,
        interpolated_samples=interpolated,
        no_contact=no_contact,
        breaks=breaks,
    )


def _chosen(contents: Contents, montage: Montage) -> np.ndarray:
    check_size(len(montage.indices), contents.samples)
    for column in montage.indices:
        if column in contents.unreadable:
            raise contents.unreadable[column]
    return np.array([contents.values[column] for column in montage.indices], dtype=float)


def _loss_notes(samples: int, gaps: list[float], in_gaps: int, scattered: int, interpolated: int) -> list[str]:
    notes = []
    if gaps:
        lost = f", with {in_gaps} samples lost" if in_gaps else ""
        notes.append(f"The signal has {len(gaps)} gap(s), the first at {gaps[0]:.2f} s{lost}.")
    if scattered:
        notes.append(f"By its times, about {scattered} samples were lost, and nothing in the file says where.")
    if interpolated:
        notes.append(f"{interpolated} of {samples} samples are interpolated: the driver made them up for lost ones.")
    return notes


def _in_microvolts(eeg: np.ndarray, fs: float, device: Description, notes: list[str]) -> np.ndarray:
    """Within a second, EEG varies by some microvolts to some hundreds. A file far outside that has another unit.

    A dead or railed headset varies as little, or as much, but its offset shows that the unit is right.
    """
    if device.raw_counts and are_raw_counts(eeg):
        notes.append(RAW_COUNTS_NOTE)
        return eeg * MICROVOLTS_PER_COUNT
    width = min(max(round(fs), 2), eeg.shape[1])
    seconds = eeg[:, : eeg.shape[1] // width * width].reshape(len(eeg), -1, width)
    seconds = seconds[:, :: max(1, seconds.shape[1] // 200)]
    spreads = (seconds - seconds[..., :1]).std(axis=2)
    spreads = spreads[np.isfinite(spreads) & (spreads > 0)]
    if not spreads.size:
        return eeg
    typical = float(np.median(spreads))
    sizes = np.abs(seconds[np.isfinite(seconds)])
    offset = np.median(sizes)
    if typical > 5e5:
        factor = 1e-6 if sizes.max() > _WIDEST_RANGE else 1.0
    else:
        factor = next((f for f in (1.0, 1e3, 1e6, 1e9) if typical * f >= 0.2), 1.0)
        if offset > 200 or offset * factor > 1e6 or (device.microvolts and factor < 1e6):
            factor = 1.0
    if factor == 1:
        return eeg
    notes.append(f"The values vary by {typical:.2g}, which is not EEG in microvolts; they were scaled by {factor:g}.")
    return eeg * factor
