"""Whether the session's profile can be trusted: the verdict on it, what is wrong with it, and whether it may grow."""

from concurrent.futures import Future
from dataclasses import replace

from speller.calibration.mixture import Mixture
from speller.calibration.profile import Profile
from speller.calibration.profile_file import MOST_EARLIER
from speller.calibration.verdict import Verdict, give_verdict
from speller.diagnosis import SIMULATED_PROFILE, STALE_PROFILE, UNUSABLE_PROFILE, Diagnosis
from speller.jobs import Jobs
from stimulations.paradigms import Paradigm


class ProfileReview:
    """Cross-validates a new calibration, or else a given profile that has never had a verdict.

    Parameters
    ----------
    given : Profile or None
        The profile that the session starts from.
    jobs : Jobs
        Runs the cross-validation, which the next trial waits for.

    Attributes
    ----------
    verdict : Verdict or None
        On the calibration of this session, once it is known.
    """

    _of_calibration: Future[Verdict | None]  # from start_on_calibration() on

    def __init__(self, given: Profile | None, jobs: Jobs) -> None:
        self.given = given
        self.verdict: Verdict | None = None
        self._jobs = jobs
        self._of_given: Future[Verdict | None] | None = None

    def start_on_calibration(self, profile: Profile | None, paradigm: Paradigm) -> None:
        """Begin to cross-validate the trials just recorded, with the decoders that ``paradigm`` names."""
        self.verdict = None
        self._of_calibration = self._cross_validate(profile, paradigm)

    def finish_calibration(self) -> Verdict | None:
        """Wait for that verdict. There is none if no trial was recorded."""
        self.verdict = self._of_calibration.result()
        return self.verdict

    @property
    def given_needs_check(self) -> bool:
        """Whether the given profile holds cued trials that nothing has begun to cross-validate."""
        if self.given is None or self.given.usable is not None or self.verdict or self._of_given:
            return False
        return not all(training_set.self_taught for training_set in self.given.courses.values())

    def start_on_given(self, profile: Profile | None, paradigm: Paradigm) -> None:
        """Begin to cross-validate ``profile``, which is the given one on today's channels."""
        self._of_given = self._cross_validate(profile, paradigm)

    def finish_given(self) -> None:
        """Wait for that verdict, if one was begun, and note on the given profile whether it is usable."""
        if self.given and self._of_given and self.verdict is None:
            verdict = self._of_given.result()
            self.given = replace(self.given, usable=verdict is None or verdict.usable)

    @property
    def mixture(self) -> Mixture | None:
        """What flicker and flashes each tell, where a verdict has measured it."""
        verdict = self.verdict
        if verdict is None and self._of_given:
            verdict = self._of_given.result()
        return verdict.mixture if verdict else None

    def with_usability(self, profile: Profile) -> Profile:
        """The profile, marked usable or not by today's verdict, or else as the given one was."""
        latest = self.verdict or self.given
        return replace(profile, usable=latest.usable) if latest else profile

    def fault(self, simulated: bool, in_doubt: bool) -> Diagnosis | None:
        """What is wrong with the profile, if anything.

        ``simulated`` says whether today's EEG is the simulated person's, and ``in_doubt`` whether the profile has
        failed to recognise any key for a while.
        """
        latest = self.verdict or self.given
        if latest and latest.usable is False:
            return UNUSABLE_PROFILE
        if self.given and self.given.simulated and not simulated:
            return SIMULATED_PROFILE
        return STALE_PROFILE if in_doubt else None

    def successor(self, profile: Profile, simulated: bool) -> Profile | None:
        """``profile`` in the form that may replace the given one; None if it adds nothing or is another wearer's."""
        given = self.given
        if given is None:
            return replace(profile, usable=True)
        same_wearer = given.channels == profile.channels and given.simulated == simulated
        if not same_wearer or profile.identity == given.identity:
            return None
        ancestors = (given.identity, *given.ancestors)
        return replace(profile, usable=True, ancestors=ancestors[:MOST_EARLIER])

    def _cross_validate(self, profile: Profile | None, paradigm: Paradigm) -> Future[Verdict | None]:
        if profile is None:
            return self._jobs.require(lambda: None)
        chosen = replace(profile, decoders=profile.decoders | paradigm.decoders)
        return self._jobs.require(lambda: give_verdict(chosen))
