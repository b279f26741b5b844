"""The profiles that a user keeps: which one a session starts from, and which may replace it."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from classifiers.registry import is_plugin
from speller.calibration.profile import Profile
from speller.calibration.profile_file import earlier_paths
from speller.calibration.verdict import give_verdict
from vepkey_utils.folders import user_folder


class SavedProfile(NamedTuple):
    """Where a profile was saved, and why there if that is not where it was meant to go."""

    path: Path
    reason: str = ""

    @property
    def text(self) -> str:
        return f"{self.reason} Saved as {self.path}".strip()


def default_profile_path(paradigm: str, person: str) -> Path:
    """Where a person's profile for a paradigm lives unless they name another file."""
    return user_folder(person) / "profiles" / f"{paradigm}.vepkey"


def beside(path: Path, kind: str) -> Path:
    """Where a "simulated", "unusable" or "textured" profile goes in place of ``path``."""
    return path.with_name(f"{path.stem}-{kind}{path.suffix}")


def keep(profile: Profile, path: Path) -> SavedProfile:
    """Save a profile, unless it would replace a better one; then it is saved beside that."""
    current, reason = _readable(path), ""
    if profile.simulated and (_is_default(path, profile.paradigm) or (current and not current.simulated)):
        path = beside(path, "simulated")
        reason = "This profile is the simulated person's, so it is kept apart."
        current = _readable(path)
    if profile.usable is False and current and _is_usable(current):
        path, reason = beside(path, "unusable"), f"The usable profile {path} stays in use."
    profile.save(path)
    return SavedProfile(path, reason)


def for_wearer(path: Path, simulated: bool) -> Path:
    """Where the profile of a real or a simulated wearer is kept, given the user's ``path``."""
    if not simulated:
        return path
    current = _readable(path)
    theirs = current and current.simulated and not _is_default(path, current.paradigm)
    return path if theirs else beside(path, "simulated")


def find(identity: int, path: Path) -> Profile | None:
    """The profile with this identity among those that are or were at ``path``, or beside it."""
    looks = path, beside(path, "textured")
    for place in (*looks, *(beside(each, "simulated") for each in looks)):
        for candidate in (place, *earlier_paths(place)):
            if (profile := _readable(candidate)) and profile.identity == identity:
                return profile
    return None


def as_typed_with(profile: Profile, path: Path, identity: int) -> Profile:
    """The profile as it was in the session with this identity, if typing has made it grow since."""
    return (find(identity, path) if identity in profile.ancestors else None) or profile


def _is_default(path: Path, paradigm: str) -> bool:
    """Whether it is anybody's default profile."""
    owners = "", path.absolute().parent.parent.name, path.resolve().parent.parent.name
    try:
        return any(path.resolve() == default_profile_path(paradigm, owner).resolve() for owner in owners)
    except ImportError:  # OpenViBE's Python may lack platformdirs
        return False


def _readable(path: Path) -> Profile | None:
    try:
        return Profile.load(path)
    except (OSError, ValueError):
        return None


def _is_usable(profile: Profile) -> bool:
    if profile.usable is not None:
        return profile.usable
    decoders = {family: "default" if is_plugin(name) else name for family, name in profile.decoders.items()}
    return give_verdict(replace(profile, decoders=decoders)).usable
