"""A profile is the calibration trials themselves. Decoders are fitted on loading, so none is ever pickled."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from pathlib import Path
from typing import Any

from speller.calibration import profile_file
from speller.calibration.trials import REFRESH_TOLERANCE, TrainingSet
from speller.diagnosis import Timing
from stimulations.protocol.messages import Setup

MOST_LOST = 0.25  # the share of its sensors that a profile can do without, and always one


def same_refresh(setup: Setup, refresh: float) -> bool:
    return abs(refresh / setup.refresh - 1) <= REFRESH_TOLERANCE


@dataclass(frozen=True, eq=False)
class Profile:
    """What was learned about one person with one headset. ``setup`` is None for OpenViBE's own demos."""

    paradigm: str
    fs: float
    channels: tuple[str, ...]
    setup: Setup | None = None
    courses: dict[str, TrainingSet] = field(default_factory=dict)  # by family
    decoders: dict[str, str] = field(default_factory=dict)  # by family
    jitter: float | None = None  # seconds; the spread of the screen's delay, where a photodiode has measured it
    usable: bool | None = None  # by its calibration's verdict; None if it has had none
    simulated: bool = False  # made from the simulated person
    timing: Timing = field(default_factory=Timing)  # of its calibration
    ancestors: tuple[int, ...] = ()  # the identities of the profiles that it grew from, by typing

    @classmethod
    def load(cls, path: str | Path) -> "Profile":
        """Read a profile. A missing, damaged or newer file is a ValueError or OSError that says so."""
        return cls(**profile_file.read(Path(path)))

    def save(self, path: str | Path) -> None:
        """Write atomically. Earlier profiles there are kept, from ``NAME.previous`` on; any other file is refused."""
        profile_file.write(Path(path), vars(self))

    @property
    def identity(self) -> int:
        """A checksum of the trials. A recording holds it, so that a replay can find the same profile."""
        trials = (trial.eeg for training_set in self.courses.values() for trial in training_set.trials)
        return reduce(lambda checksum, eeg: zlib.crc32(eeg.tobytes(), checksum), trials, 0) or 1

    def require(
        self,
        *,
        paradigm: str | None = None,
        fs: float | None = None,
        channels: Sequence[str] | None = None,
        refresh: float | None = None,
    ) -> None:
        """Refuse, by name, whatever differs from the calibration."""
        if paradigm is not None and paradigm != self.paradigm:
            raise _mismatch("paradigm", self.paradigm, paradigm)
        if fs is not None and abs(fs - self.fs) > 1e-3 * self.fs:
            raise _mismatch("sampling rate", f"{self.fs:g} Hz", f"{fs:g} Hz")
        if channels is not None and [name.lower() for name in channels] != [name.lower() for name in self.channels]:
            raise _mismatch("channels", " ".join(self.channels), " ".join(channels))
        if refresh is not None and self.setup and not same_refresh(self.setup, refresh):
            raise _mismatch("refresh rate", f"{self.setup.refresh:g} Hz", f"{refresh:g} Hz")

    def joined(self, other: "Profile") -> "Profile":
        """The trials of both, these first."""
        self.require(paradigm=other.paradigm, fs=other.fs, channels=other.channels)
        courses = dict(self.in_step_with(other.setup).courses)
        for family, training_set in other.courses.items():
            self.require_flicker(family, training_set.decoder_args)
            earlier = courses[family].trials if family in courses else []
            courses[family] = replace(training_set, trials=earlier + training_set.trials)
        return replace(
            other,
            courses=courses,
            decoders=self.decoders | other.decoders,
            jitter=self.jitter,
            simulated=self.simulated or other.simulated,
            timing=self.timing + other.timing,
        )

    def on_channels(self, channels: Sequence[str]) -> "Profile":
        """The profile for a headset that has lost a sensor or two, or lists them in another order."""
        own, wanted = [name.lower() for name in self.channels], [name.lower() for name in channels]
        if wanted == own:
            return self
        if not set(wanted) <= set(own) or len(own) - len(set(wanted)) > max(1, MOST_LOST * len(own)):
            raise _mismatch("channels", " ".join(self.channels), " ".join(channels))
        rows, courses = [own.index(name) for name in wanted], {}
        for family, each in self.courses.items():
            trials = [replace(trial, eeg=trial.eeg[rows]) for trial in each.trials]
            courses[family] = replace(
                each, decoder_args=each.decoder_args | {"channels": list(channels)}, trials=trials
            )
        return replace(self, channels=tuple(channels), courses=courses)

    def in_step_with(self, setup: Setup | None) -> "Profile":
        """The profile with its trials cut as that session cuts them."""
        if setup and self.setup and setup.delay != self.setup.delay:
            return self.with_timing(setup.delay, self.jitter)
        return self

    def with_timing(self, delay: float, jitter: float | None) -> "Profile":
        """Count every trial, stored or to come, from ``delay`` seconds after its marker."""
        if self.setup is None:
            raise ValueError("a profile from OpenViBE's own demos has no screen to correct; give one of vepkey's")
        shift = round(delay * self.fs) - round(self.setup.delay * self.fs)
        courses = {
            family: replace(training_set, trials=[trial.shifted(shift) for trial in training_set.trials])
            for family, training_set in self.courses.items()
        }
        return replace(self, setup=replace(self.setup, delay=delay), courses=courses, jitter=jitter)

    def require_flicker(self, family: str, decoder_args: Mapping[str, Any]) -> None:
        """Trials are labelled by the index of their frequency and phase, so those lists must be the same."""
        if family not in self.courses:
            return
        stored = self.courses[family].decoder_args
        unstated = [0.0] * len(stored.get("frequencies", ()))  # phases that the first release did not store
        for name in ("frequencies", "phases"):
            own, current = (list(args.get(name, unstated)) for args in (stored, decoder_args))
            if own != current:
                raise _mismatch(name, *(" ".join(f"{value:g}" for value in each) for each in (own, current)))


def _mismatch(what: str, stored: str, current: str) -> ValueError:
    return ValueError(
        f"the profile does not match in {what}: it was made with {stored}, and here it is {current}; "
        "go back to that, or calibrate again"
    )
