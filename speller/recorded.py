"""Profiles from recordings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from speller.calibration.meanings import markers_advice
from speller.calibration.profile import Profile
from speller.calibration.stock import stock_training_set
from speller.calibration.training import fit
from speller.calibration.verdict import Verdict, give_verdict
from speller.decoding.session import SessionDecoder
from speller.decoding.trainer import TrialCollector
from speller.jobs import Jobs
from speller.settings import choose_decoders
from stimulations.codes import Field, Marker, is_session, split

STOCK_PARADIGMS = {"flash": "openvibe-p300", "ssvep": "openvibe-ssvep"}


def trials_in(
    eeg: np.ndarray,
    fs: float,
    channels: Sequence[str],
    markers: Sequence[Marker],
    frequencies: Sequence[float] | None = None,
    labels: Mapping[int, str] | None = None,
) -> Profile:
    """The labelled trials in raw EEG, whether of our calibration or of OpenViBE's demos.

    ``labels`` has the words of markers that are not codes, for the message that refuses any other recording.
    """
    if not is_session(markers):
        gaps = [time for time, code in markers if split(code)[0] == Field.GAP]
        training_set = stock_training_set(eeg, fs, channels, markers, frequencies=frequencies, gaps=gaps)
        if not training_set.trials:
            raise ValueError(
                "the recording holds no whole trial of vepkey or of OpenViBE's demos; "
                + markers_advice(markers, labels or {})
            )
        family = training_set.family
        return Profile(STOCK_PARADIGMS[family], fs, tuple(channels), None, {family: training_set}, {family: "default"})
    collector = TrialCollector(fs, tuple(channels), None, "", Jobs(None))
    SessionDecoder(fs, tuple(channels), collector, "default").push(eeg, markers)
    if (profile := collector.profile) is None:
        raise ValueError("the recording holds no whole cued trial; use one that a calibration saved")
    return profile


def trained(profile: Profile, decoder: str = "") -> tuple[Profile, list[str]]:
    """The profile with the chosen decoders, less any stage with too few trials to fit, and a note for each of those."""
    decoders = choose_decoders(decoder, profile.decoders, profile.paradigm)
    courses, failures = {}, []
    for family, training_set in profile.courses.items():
        try:
            fit(training_set, decoders[family])
            courses[family] = training_set
        except ValueError as error:
            failures.append(f"the {len(training_set.trials)} {family} trials cannot be used: {error}")
    if not courses:
        raise ValueError("; ".join(failures))
    return replace(profile, courses=courses, decoders=decoders), failures


def judged(profile: Profile) -> tuple[Profile, Verdict]:
    """The verdict, and the profile marked with it."""
    verdict = give_verdict(profile)
    return replace(profile, usable=verdict.usable), verdict
