"""Which profile a session starts from, and what it saves."""

from dataclasses import dataclass
from pathlib import Path

from speller.calibration import store
from speller.calibration.profile import Profile
from speller.recorded import trained
from speller.speller import Speller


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


class ProfileKeeper:
    """Saves a calibration at its verdict, and the rest at the end.

    Parameters
    ----------
    files : ProfileFiles
        Where to save.
    speller : Speller
        Whose profile is saved.
    decoder : str
        The user's choice of decoders, as in ``Settings.decoder``. It is saved with a calibration and a copy.

    Attributes
    ----------
    kept : SavedProfile or None
        Where the latest profile went.
    """

    def __init__(self, files: ProfileFiles, speller: Speller, decoder: str) -> None:
        self.kept: store.SavedProfile | None = None
        self._files, self._speller, self._decoder = files, speller, decoder

    def at_verdict(self) -> None:
        """Save the calibration that has just ended."""
        path = self._files.own or self._files.copy
        if path and (profile := self._speller.profile):
            self._save(profile, path)

    def at_end(self) -> None:
        """Save what the whole sitting has learned."""
        if self._files.copy and (profile := self._speller.profile):
            self._save(profile, self._files.copy)
        elif self._files.own and self._files.update and (grown := self._speller.grown_profile):
            # It keeps its own decoders, whichever were tried in this sitting.
            path = self.kept.path if self.kept else self._files.own
            self.kept = store.keep(grown, path)

    def _save(self, profile: Profile, path: Path) -> None:
        with_decoders = trained(profile, self._decoder)[0]
        self.kept = store.keep(with_decoders, path)
