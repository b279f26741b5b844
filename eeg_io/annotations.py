"""A recording's markers and gaps as events, and the recording as MNE holds one."""

from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from stimulations.codes import Field, is_session, split
from stimulations.protocol.events import Event, session_events

if TYPE_CHECKING:
    import mne

    from eeg_io.recording import Recording

GAP, BREAK = "BAD_gap", "BAD_boundary"  # MNE leaves out an epoch that touches either


def coded_events(recording: "Recording") -> list[Event]:
    """Every marker by its word or its number, and then every gap."""
    last = (recording.eeg.shape[1] - 1) / recording.fs
    events = [(time, recording.labels.get(code, str(code))) for time, code in recording.markers]
    events += [(time, GAP) for time in recording.gaps]
    return [Event(min(max(time, 0.0), last), 0.0, name) for time, name in events]


def named_events(recording: "Recording") -> list[Event]:
    """In time order, and each on a sample. A recording that is not vepkey's keeps its words and numbers."""
    markers, fs, samples = recording.markers, recording.fs, recording.eeg.shape[1]
    if is_session(markers):
        events = _one_a_sample(session_events(markers, recording.labels), fs, samples)
    else:
        markers = [marker for marker in markers if split(marker.code)[0] != Field.GAP]
        events = [Event(time, 0.0, recording.labels.get(code, str(code))) for time, code in markers]
    events += [Event(time, 0.0, BREAK if time in recording.breaks else GAP) for time in recording.gaps]
    placed = []
    for event in events:
        if 0 <= (start := round(event.onset * fs)) <= samples:
            start = min(start, samples - 1)  # the last markers come with the last block
            length = min(round(event.duration * fs), samples - start)
            placed.append(event._replace(onset=start / fs, duration=length / fs))
    return in_order(placed)


def _one_a_sample(events: list[Event], fs: float, samples: int) -> list[Event]:
    """MNE's ``Epochs`` refuses two events on one sample. A flash keeps its own, and the others move just ahead."""
    ranks = {"flash": 0, "trial": 2, "cue": 3, "selection": 4, "session": 5}  # another program's marker has 1
    taken, moved = set(), []
    for event in sorted(events, key=lambda event: ranks.get(event.name.partition("/")[0], 1)):
        own = min(round(event.onset * fs), samples)
        free = (at for at in chain(range(min(own, samples - 1), -1, -1), range(own, samples)) if at not in taken)
        taken.add(start := next(free, own) if ranks.get(event.name.partition("/")[0], 0) else own)
        moved.append(event._replace(onset=start / fs))
    return moved


def in_order(events: list[Event]) -> list[Event]:
    """As MNE sorts annotations."""
    return sorted(events, key=lambda event: (event.onset, event.duration))


def as_raw(recording: "Recording", events: list[Event]) -> "mne.io.RawArray":
    """In volts, with the standard places of the electrodes that have standard names."""
    import mne

    info = mne.create_info(list(recording.channels), recording.fs, "eeg")
    raw = mne.io.RawArray(recording.eeg * 1e-6, info, verbose="error")
    raw.set_montage("standard_1005", match_case=False, on_missing="ignore", verbose="error")
    onsets, durations = np.reshape([(event.onset, event.duration) for event in events], (-1, 2)).T
    return raw.set_annotations(mne.Annotations(onsets, durations, [event.name for event in events]), verbose="error")
