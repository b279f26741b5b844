"""What the sensors, the hum, the losses and the rate mean for typing."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from eeg_io.electrodes import scalp_positions
from eeg_io.limits import check_rate
from eeg_io.montage import listed
from eeg_io.quality.head_map import head_map
from eeg_io.quality.sensors import (
    FLAT,
    GOOD,
    NOISY,
    RAILED,
    Sensor,
    are_one_signal,
    frozen_samples,
    is_test_signal,
    judge_sensors,
)
from eeg_io.recording import Recording
from eeg_io.stream import Block, Source, gaps_in

_REMEDIES = {
    NOISY: "Wet the pad or add gel, part the hair under it, and relax the jaw and neck.",
    FLAT: "Check that the headset is on a head, and that the sensor is seated and its lead plugged in.",
    RAILED: "The amplifier is at the end of its range: restore contact, or lower the gain.",
}
_REAR = -0.4  # P7, Pz and P8 and all behind them, where visual responses are
_LOUD_HUM = 10.0  # microvolts
_RATE_WARNING, _RATE_FATAL = 0.003, 0.02  # at 2%, 15 Hz is read as 15.3 Hz
_LOSS_FATAL = 0.05


class Finding(NamedTuple):
    """One thing that is wrong with a signal. A fatal one makes it unusable."""

    problem: str
    remedy: str
    fatal: bool = False


def burst_finding(seconds: float) -> Finding:
    """For a link that delivers its samples only every so many seconds."""
    return Finding(
        f"The EEG arrives in bursts, which delays each selection by up to {seconds:.1f} s.",
        "Have the headset's program send smaller blocks. For a Cyton, set the dongle's FTDI latency timer to 1 ms.",
    )


@dataclass(frozen=True)
class SignalCheck:
    """The state of each sensor, and what is wrong with the signal as a whole."""

    sensors: list[Sensor]
    fs: float
    samples: int
    measured_fs: float | None
    lost_samples: int
    mains_hz: int | None  # None where no hum stands out
    replaced_samples: int = 0  # those of the lost samples that the signal holds something else for
    gaps: int = 0
    no_contact: tuple[str, ...] = ()
    one_signal: bool = False  # all good channels carry the same
    test_signal: bool = False  # they carry sine waves with no noise
    burst_seconds: float = 0.0

    @property
    def lost_share(self) -> float:
        """The lost samples as a share of all that the headset measured, from 0 to 1."""
        return self.lost_samples / (self.samples + self.lost_samples - self.replaced_samples)

    @property
    def good_channels(self) -> tuple[str, ...]:
        return tuple(sensor.name for sensor in self.sensors if sensor.state == GOOD)

    @property
    def findings(self) -> list[Finding]:
        """All that is wrong, the worst first."""
        found = [*self._coverage(), *self._faults(), *self._hum(), *self._losses(), *self._rate()]
        found += [burst_finding(self.burst_seconds)] if self.burst_seconds else []
        return sorted(found, key=lambda finding: not finding.fatal)

    @property
    def usable(self) -> bool:
        return not any(finding.fatal for finding in self.findings)

    def as_dict(self) -> dict[str, Any]:
        """For JSON."""
        return {
            "usable": self.usable,
            "sensors": {sensor.name: sensor.state for sensor in self.sensors},
            "microvolts": {sensor.name: round(sensor.microvolts, 2) for sensor in self.sensors},
            "mains_hz": self.mains_hz,
            "hum_microvolts": round(max(sensor.hum for sensor in self.sensors), 2),
            "lost_samples": self.lost_samples,
            "lost_share": self.lost_share,
            "gaps": self.gaps,
            "burst_seconds": round(self.burst_seconds, 2),
            "no_contact": list(self.no_contact),
            "fs": self.fs,
            "measured_fs": self.measured_fs,
            "seconds": self.samples / self.fs,
            "findings": [finding._asdict() for finding in self.findings],
        }

    def text(self) -> str:
        """A head map, the figures and what to do, in ASCII."""
        loudest = max(sensor.hum for sensor in self.sensors)
        measured = f"{self.measured_fs:.2f} Hz measured" if self.measured_fs else "not measured"
        lines = [
            *head_map(self.sensors),
            "",
            f"Sensors:       {len(self.good_channels)} of {len(self.sensors)} good, in {self.samples / self.fs:.0f} s",
            "Mains hum:     " + (f"{self.mains_hz} Hz, up to {loudest:.0f} uV" if self.mains_hz else "none found"),
            f"Lost samples:  {self.lost_samples}" + (f" ({self.lost_share:.1%})" if self.lost_samples else ""),
            f"Rate:          {self.fs:g} Hz declared, {measured}",
            "",
        ]
        for problem, remedy, _ in self.findings:
            lines += textwrap.wrap(f"- {problem} {remedy}", 78, subsequent_indent="  ")
        lines.append("The signal is usable." if self.usable else "The signal is NOT usable.")
        printable = ("".join(letter if " " <= letter <= "~" else "?" for letter in line) for line in lines)
        return "\n".join(printable)

    def _coverage(self) -> Iterator[Finding]:
        good = self.good_channels
        rear = [name for name, (_, y) in scalp_positions(s.name for s in self.sensors).items() if y <= _REAR]
        fitted = len(self.sensors) - len(self.no_contact)  # some wearers wet only the pads at the back
        if not good or 4 * len(good) < fitted:
            remedy = "When so many fail at once, suspect the reference sensors, or the driver's headset model."
            yield Finding(f"{len(good)} of {len(self.sensors)} sensors show EEG.", remedy, fatal=True)
        elif self.test_signal:
            remedy = "Choose your headset's driver in place of the Generic Oscillator, or try the simulated person."
            yield Finding("This is a test signal of sine waves, and not EEG.", remedy, fatal=True)
        elif self.one_signal:
            remedy = "Check that the headset is on a head, and that no test signal is switched on."
            yield Finding("All sensors carry the very same signal.", remedy, fatal=True)
        elif rear and not set(rear) & set(good):
            remedy = "Responses to the screen are measured there, so mend these first."
            yield Finding(f"No sensor at the back of the head is good ({listed(rear, 8)}).", remedy, fatal=True)

    def _faults(self) -> Iterator[Finding]:
        if self.no_contact:
            remedy = "Wet the pad, and seat the sensor on the skin."
            yield Finding(f"The headset reports no contact at {listed(self.no_contact, 16)}.", remedy)
        for state, remedy in _REMEDIES.items():
            if names := [sensor.name for sensor in self.sensors if sensor.state == state]:
                yield Finding(f"{state.capitalize()}: {listed(names, 16)}.", remedy)

    def _hum(self) -> Iterator[Finding]:
        if names := [sensor.name for sensor in self.sensors if sensor.hum > _LOUD_HUM]:
            remedy = "Improve their contact and the reference's, unplug chargers, and sit away from mains cables."
            yield Finding(f"Mains hum at {self.mains_hz} Hz is strong on {listed(names, 16)}.", remedy)

    def _losses(self) -> Iterator[Finding]:
        remedy = (
            "A gap of up to a quarter of a second is bridged, and a longer one spoils a trial. "
            "Charge the headset, and put its receiver nearby, in line of sight."
        )
        if self.lost_samples:
            total = self.samples + self.lost_samples - self.replaced_samples
            problem = f"{self.lost_samples} of {total} samples were lost ({self.lost_share:.1%})."
            if self.replaced_samples:
                problem += f" {self.replaced_samples} of them are interpolated, repeated or blank."
            if self.gaps:
                problem += f" The signal has {self.gaps} gap(s)."
            yield Finding(problem, remedy, self.lost_share > _LOSS_FATAL)
        elif self.gaps:
            yield Finding(f"The signal has {self.gaps} gap(s), with an unknown number of samples lost.", remedy)

    def _rate(self) -> Iterator[Finding]:
        error = abs(self.measured_fs / self.fs - 1) if self.measured_fs else 0.0
        problem = f"The rate is declared as {self.fs:g} Hz but measures {self.measured_fs or 0:.1f} Hz."
        if error > _RATE_FATAL:
            yield Finding(problem, "Set the headset and its driver to the same rate, or give it with --fs.", fatal=True)
        elif error > _RATE_WARNING:
            yield Finding(problem, "Each trial is aligned anew; if typing is poor, give the measured rate with --fs.")


def check_signal(
    eeg: np.ndarray,
    fs: float,
    channels: Sequence[str],
    *,
    measured_fs: float | None = None,
    lost_samples: int = 0,
    interpolated_samples: int = 0,
    gaps: int = 0,
    no_contact: Sequence[str] = (),
    burst_seconds: float = 0.0,
) -> SignalCheck:
    """Judge raw EEG: each sensor, mains hum, losses and the rate.

    Parameters
    ----------
    eeg : array of shape (channels, samples)
        In microvolts. One second is the least; ten are better.
    fs : float
        The declared rate, in Hz.
    channels : sequence of str
        The channels' names.
    measured_fs : float, optional
        The rate by a real clock, in Hz.
    lost_samples : int
        How many samples are known to be lost. Those in which every channel is NaN, or stands still, are added.
    interpolated_samples : int
        How many of ``lost_samples`` the driver made up, so that ``eeg`` holds them.
    gaps : int
        In how many places samples are missing.
    no_contact : sequence of str
        The channels that the headset reports as off the skin. None of them is good, however it looks.
    burst_seconds : float
        The time from one burst of samples to the next, if a live link delivers in bursts.

    Returns
    -------
    SignalCheck
    """
    eeg, fs = np.asarray(eeg, dtype=float), check_rate(fs)
    if eeg.ndim != 2 or len(eeg) != len(channels) or not len(eeg):
        raise ValueError(f"eeg must be ({len(channels)} channels, samples), got {eeg.shape}")
    if fs < 16 or eeg.shape[1] < round(fs):
        raise ValueError(
            f"the check needs a second of EEG at 16 Hz or more, got {eeg.shape[1]} samples at {fs:g} Hz; record longer"
        )
    sensors, mains_hz = judge_sensors(eeg, fs, [str(name) for name in channels])
    sensors = [s._replace(state=FLAT) if s.name in no_contact and s.state == GOOD else s for s in sensors]
    interpolated = min(int(interpolated_samples), int(lost_samples))
    blank = int((~np.isfinite(eeg)).all(axis=0).sum())
    good = [i for i, sensor in enumerate(sensors) if sensor.state == GOOD]
    frozen = frozen_samples(eeg[good], fs) if good else 0
    replaced = min(max(interpolated, blank + frozen), eeg.shape[1])
    return SignalCheck(
        sensors,
        fs,
        eeg.shape[1],
        float(measured_fs) if measured_fs else None,
        int(lost_samples) - interpolated + replaced,
        mains_hz,
        replaced_samples=replaced,
        gaps=gaps,
        no_contact=tuple(no_contact),
        test_signal=bool(good) and is_test_signal(eeg[good], fs),
        one_signal=bool(good) and are_one_signal(eeg[good], fs, min(sensors[i].microvolts for i in good)),
        burst_seconds=float(burst_seconds),
    )


def check_recording(recording: Recording) -> SignalCheck:
    """``check_signal``, with all that a recording knows of its losses and its sensors."""
    return _check_from(recording, recording.eeg, len(recording.gaps) - len(recording.breaks))


def check_source(source: Source, blocks: Sequence[Block]) -> SignalCheck:
    """``check_signal`` on all the blocks that a source has delivered, with what it knows of its losses."""
    gaps = sum(len(gaps_in(block.markers)) for block in blocks)
    return _check_from(source, np.hstack([block.eeg for block in blocks]), gaps)


def _check_from(origin: Recording | Source, eeg: np.ndarray, gaps: int) -> SignalCheck:
    facts = ("measured_fs", "lost_samples", "interpolated_samples", "no_contact", "burst_seconds")
    known = {name: getattr(origin, name) for name in facts if hasattr(origin, name)}
    return check_signal(eeg, origin.fs, origin.channels, gaps=gaps, **known)
