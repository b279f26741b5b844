"""Which profile a session starts from, and what it saves."""

from collections.abc import Iterable
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace
from pathlib import Path

from speller.calibration import store
from speller.calibration.profile import Profile
from speller.recorded import trained
from speller.speller import Speller
from stimulations.codes import TRAIN_COMPLETED, Field, Marker, split

WEARER_SECONDS = 1.2  # of signal tell who wears the headset, since the simulated person says so once a second


def is_simulated(markers: Iterable[Marker]) -> bool:
    """Whether the simulated person has announced themselves among these markers."""
    return any(code == Field.SIMULATED.code() for _, code in markers)


@dataclass(frozen=True)
class ProfileFiles:
    """The profile files of one session.

    Parameters
    ----------
    start : Path, optional
        The profile to start from.
    own : Path, optional
        The user's own profile, which a calibration replaces.
    copy : Path, optional
        A file that gets everything that was learned, however the sitting went.
    update : bool
        Whether ``own`` also gets what a good sitting adds.
    """

    start: Path | None = None
    own: Path | None = None
    copy: Path | None = None
    update: bool = False

    def for_wearer(self, simulated: bool) -> "ProfileFiles":
        """The wearer's own files. The simulated person's profile lies beside the user's."""
        own = self.own and store.for_wearer(self.own, simulated)
        return replace(self, start=own if own and own.exists() else None, own=own)

    def usable_start(self, simulated: bool) -> Profile | None:
        """The profile to start from, unless this wearer had better calibrate. A damaged file is an error."""
        profile = Profile.load(self.start) if self.start else None
        return profile if profile and profile.simulated == simulated and profile.usable is not False else None


class ProfileKeeper:
    """Saves a calibration before its verdict is shown, and the rest at the end.

    Parameters
    ----------
    files : ProfileFiles
        Where to save.
    speller : Speller
        Whose profile is saved.
    decoder : str
        The user's choice of decoders, as in ``Settings.decoder``. It is saved with a calibration and a copy.
    executor : concurrent.futures.Executor, optional
        Fits and saves the calibration, so that a live stream is not held up.

    Attributes
    ----------
    kept : SavedProfile or None
        Where the latest profile went.
    failures : list of Exception
        Why a profile could not be saved, for each that could not.
    """

    def __init__(self, files: ProfileFiles, speller: Speller, decoder: str, executor: Executor | None = None) -> None:
        self.kept: store.SavedProfile | None = None
        self.failures: list[Exception] = []
        self._files, self._speller, self._decoder, self._executor = files, speller, decoder, executor
        self._saving: Future[None] | None = None
        self._held: list[int] = []

    @property
    def busy(self) -> bool:
        """Whether a verdict is still held back."""
        return self._saving is not None

    def pass_on(self, codes: list[int], *, wait: bool = False) -> list[int]:
        """The speller's codes that the keyboard may have now. Call it after every ``push``.

        From a verdict on, all but the heartbeats are held back until the calibration is on the disk, so that no crash
        loses one that was announced. With ``wait``, this returns only once it is.
        """
        path = self._files.own or self._files.copy
        if TRAIN_COMPLETED in codes and path and (profile := self._speller.profile):
            if self._executor:
                self._saving = self._executor.submit(self._save, profile, path, self._decoder)
            else:
                self._save(profile, path, self._decoder)
        if self._saving is None:
            return codes
        if not wait and not self._saving.done():
            self._held += [code for code in codes if split(code)[0] != Field.ALIVE]
            return [code for code in codes if split(code)[0] == Field.ALIVE]
        saving, held, self._saving, self._held = self._saving, self._held, None, []
        saving.result()
        return held + codes

    def at_end(self) -> None:
        """Save what the whole sitting has learned."""
        self.pass_on([], wait=True)
        if self._files.copy and (profile := self._speller.profile):
            self._save(profile, self._files.copy, self._decoder)
        elif self._files.own and self._files.update and (grown := self._speller.grown_profile):
            # It keeps its own decoders, whichever were tried in this sitting.
            self._save(grown, self.kept.path if self.kept else self._files.own, None)

    def _save(self, profile: Profile, path: Path, decoder: str | None) -> None:
        try:
            self.kept = store.keep(profile if decoder is None else trained(profile, decoder)[0], path)
        except (OSError, ValueError, ImportError) as error:
            self.failures.append(error)
