"""Why typing or a calibration is not working. The screen, the verdict, a box's log and the summary all ask here.

Of the screen, the link, the sensors and the disk, the fault that costs most is named. The profile is named only once
those have been ruled out, and the person last.
"""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from speller.sensors import FLAT_MICROVOLTS, NOISY_MICROVOLTS, SensorWatch

MOST_LATE = 0.05  # of the frames; fewer cost hardly any accuracy
MOST_LOST = 0.05  # of the samples; likewise
MOST_BROKEN = 0.2  # of the trials
LATELY, LATEST_WINDOWS = 4, 12  # trials, and half seconds
MOST_WINDOWS = 2400  # by which the sensors are judged over a whole session
NOISY_SENSOR_MICROVOLTS = 150.0  # for one sensor on its own
# Guesses, which only rank the faults: the share of the speed lost by each share of samples, and by a rear sensor.
COST_OF_LOSS, COST_OF_SENSOR = 3.0, 0.2
LINK_REMEDY = "Charge the headset, and move its receiver closer and away from Wi-Fi."
SCREEN_REMEDY = "Close other programs, plug the computer in, and use the full screen. vepkey doctor tests the screen."
SENSOR_REMEDY = "Wet and seat them again; vepkey check shows each contact."


class Diagnosis(NamedTuple):
    """What is wrong, and what the user can do about it."""

    cause: str  # screen, link, sensors, disk, profile or person
    finding: str  # short enough for one line on the keyboard
    remedy: str = ""
    cost: float = 0.0  # the share of the typing that it is known to take; 1 if nothing can be typed

    @property
    def text(self) -> str:
        """The finding and the remedy as sentences."""
        return f"{self.finding}. {self.remedy}".strip()

    @property
    def is_about_timing(self) -> bool:
        """Whether the screen or the link is at fault."""
        return self.cause in ("screen", "link")


UNSURE = Diagnosis("person", "Not sure yet. Keep looking at your key")
STALE_PROFILE = Diagnosis(
    "profile",
    "Your profile may not fit today",
    "Press T in the keyboard's window for a top-up, and if that does not help, calibrate again.",
)
UNUSABLE_PROFILE = Diagnosis("profile", "This profile's calibration was not usable", "Calibrate again.")
SIMULATED_PROFILE = Diagnosis("profile", "This profile is the simulated person's", "Calibrate to make your own.")
NO_SIGNAL = {
    "flat": Diagnosis("sensors", "The headset's signal is flat", "Check that it is on, charged and worn.", 1.0),
    "noisy": Diagnosis("sensors", "Most of the headset's sensors have lost contact", SENSOR_REMEDY, 1.0),
}


@dataclass(frozen=True)
class TimingCounts:
    """What the markers of some trials say about the screen and the link."""

    trials: int = 0
    frames: int = 0
    late_frames: int = 0
    hurried_trials: int = 0  # broken off because their frames came early
    broken_trials: int = 0  # by lost EEG, or by markers that were lost or slipped

    def __add__(self, other: "TimingCounts") -> "TimingCounts":
        sums = (own + more for own, more in zip(astuple(self), astuple(other), strict=True))
        return TimingCounts(*sums)


def diagnose(
    timing: TimingCounts,
    sizes: Sequence[np.ndarray],
    channels: Sequence[str],
    profile: Diagnosis | None = None,
    others: Sequence[Diagnosis] = (),
) -> Diagnosis | None:
    """The fault that costs most, or None if nothing is wrong but perhaps the person's response.

    Parameters
    ----------
    timing : TimingCounts
        Summed over the trials in question.
    sizes : sequence of ndarray, shape (n_channels,)
        For each stretch of time, the :func:`speller.sensors.swings` in microvolts.
    channels : sequence of str
        The channels' names.
    profile : Diagnosis, optional
        What is wrong with the profile, if anything.
    others : sequence of Diagnosis
        Further faults that are known.
    """
    found, trials = list(others), max(timing.trials, 1)
    if (share := timing.hurried_trials / trials) > MOST_BROKEN:
        found.append(Diagnosis("screen", "The screen lost vertical sync: frames come early", SCREEN_REMEDY, share))
    if (share := timing.late_frames / max(timing.frames, 1)) > MOST_LATE:
        found.append(Diagnosis("screen", f"The screen is showing {share:.0%} of its frames late", SCREEN_REMEDY, share))
    if (share := timing.broken_trials / trials) > MOST_BROKEN:
        finding = f"The link to the headset broke {timing.broken_trials} of {timing.trials} trials"
        found.append(Diagnosis("link", finding, LINK_REMEDY, share))
    if len(sizes) and (sensors := _sensors(np.median(sizes, axis=0), channels)):
        found.append(sensors)
    return max(found, key=lambda each: each.cost, default=profile)


def worth_reporting(found: Diagnosis | None, failing: bool) -> Diagnosis | None:
    """A fault with a known cost is always reported. The others, and the person, only while typing is ``failing``."""
    if found and (failing or found.cost):
        return found
    return UNSURE if failing else None


def remark_for(diagnosis: Diagnosis | None, cued: bool, resting: bool) -> str:
    """The line that the keyboard shows during a trial. In a cued trial, only the equipment matters."""
    if diagnosis is None or (resting and diagnosis is UNSURE):
        return ""
    if cued and diagnosis.cause in ("profile", "person"):
        return ""
    return diagnosis.finding


def _sensors(sizes: np.ndarray, channels: Sequence[str]) -> Diagnosis | None:
    """One bad sensor matters only over the visual cortex."""
    if (typical := float(np.median(sizes))) > NOISY_MICROVOLTS:
        return Diagnosis("sensors", f"The sensors swing by {typical:.0f} microvolts, too much for EEG", SENSOR_REMEDY)
    if typical < FLAT_MICROVOLTS:
        return Diagnosis("sensors", "The sensors are almost flat", "Check the headset with vepkey check.")
    faulty = [
        name
        for name, size in zip(channels, sizes, strict=True)
        if _is_rear(name) and not FLAT_MICROVOLTS < size < NOISY_SENSOR_MICROVOLTS
    ]
    return Diagnosis("sensors", f"Poor contact at the sensors {', '.join(faulty)}", SENSOR_REMEDY) if faulty else None


def _is_rear(name: str) -> bool:
    return name.upper().startswith(("O", "PO"))


def _losses(share: float) -> list[Diagnosis]:
    finding = f"The link to the headset loses {share:.0%} of the samples"
    return [Diagnosis("link", finding, LINK_REMEDY, min(COST_OF_LOSS * share, 0.9))] if share > MOST_LOST else []


class Health:
    """Keeps what :func:`diagnose` needs, for the latest seconds and trials and for the whole session.

    Attributes
    ----------
    hold : Diagnosis or None
        A fault that the speller cannot see for itself, such as a full disk.
    """

    def __init__(self, channels: tuple[str, ...], sensors: SensorWatch) -> None:
        self.hold: Diagnosis | None = None
        self._channels, self._sensors = channels, sensors
        self._total = TimingCounts()
        self._latest = deque[TimingCounts](maxlen=LATELY)
        self._sizes: deque[np.ndarray] = deque(maxlen=MOST_WINDOWS)
        self._lost = deque[float](maxlen=MOST_WINDOWS)
        self._windows = Counter[Diagnosis | None]()  # how many each fault has lasted

    @property
    def blocking(self) -> Diagnosis | None:
        """The fault for which no trial may run now, if there is one."""
        return self.hold or NO_SIGNAL.get(self._sensors.no_signal)

    def add_trial(self, timing: TimingCounts) -> None:
        """Take a trial that has ended."""
        self._total += timing
        self._latest.append(timing)

    def add_window(self, lost: float) -> None:
        """The sensors have been judged again, on a window of whose samples this share was ``lost``."""
        self._windows[self._present] += 1
        self._lost.append(lost)
        if self._sensors.swings is not None and not self._sensors.no_signal:
            self._sizes.append(self._sensors.swings)

    def lately(self, profile: Diagnosis | None) -> Diagnosis | None:
        """What is wrong now, if anything. ``profile`` is what is known to be wrong with that."""
        lost = sum(islice(reversed(self._lost), LATEST_WINDOWS)) / LATEST_WINDOWS
        others = [*filter(None, [self._present]), *_losses(lost)]
        sizes = list(islice(reversed(self._sizes), LATEST_WINDOWS))
        return diagnose(sum(self._latest, TimingCounts()), sizes, self._channels, profile, others)

    def overall(self, profile: Diagnosis | None) -> Diagnosis | None:
        """The same over the whole session. A fault counts for as long as it lasted, and in full if it still blocks."""
        others = [*filter(None, [self.blocking]), *_losses(sum(self._lost) / max(len(self._lost), 1))]
        for fault, count in self._windows.items():
            if fault and (fault.cost == 1 or count > MOST_BROKEN * self._windows.total()):
                others.append(fault._replace(cost=fault.cost * count / self._windows.total()))
        return diagnose(self._total, self._sizes, self._channels, profile, others)

    @property
    def _present(self) -> Diagnosis | None:
        names = [self._channels[row] for row in self._sensors.left_out]
        if self.blocking or not names:
            return self.blocking
        cost = min(COST_OF_SENSOR * sum(map(_is_rear, names)), 0.9)
        return Diagnosis("sensors", f"No contact at {', '.join(names)}", SENSOR_REMEDY, cost) if cost else None
