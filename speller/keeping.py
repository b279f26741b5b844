"""Which profile a session starts from, and what it saves."""

from dataclasses import dataclass
from pathlib import Path

from speller.calibration import store
from speller.calibration.profile import Profile
from speller.calibration.recorded import trained
from speller.speller import Speller


@dataclass(frozen=True)
class ProfileFiles:
    """``own`` takes a calibration, and with ``update`` what a good sitting adds. ``copy`` takes everything."""

    start: Path | None = None
    own: Path | None = None
    copy: Path | None = None
    update: bool = False


class ProfileKeeper:
    """Saves a calibration at its verdict, and the rest at the end. ``kept`` says where the latest went."""

    def __init__(self, files: ProfileFiles, speller: Speller, decoder: str) -> None:
        self.kept: store.Kept | None = None
        self._files, self._speller, self._decoder = files, speller, decoder

    def at_verdict(self) -> None:
        if (path := self._files.own or self._files.copy) and (profile := self._speller.profile):
            self._keep(profile, path)

    def at_end(self) -> None:
        if self._files.copy and (profile := self._speller.profile):
            self._keep(profile, self._files.copy)
        elif self._files.own and self._files.update and (grown := self._speller.grown_profile):
            # It keeps its own decoders, whichever were tried in this sitting.
            self.kept = store.keep(grown, self.kept.path if self.kept else self._files.own)

    def _keep(self, profile: Profile, path: Path) -> None:
        self.kept = store.keep(trained(profile, self._decoder)[0], path)
