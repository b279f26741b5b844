"""profiles: list the earlier ones, and restore one."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from vepkey.commands.console import result, table
from vepkey.commands.options import Json, ParadigmName, ProfileFile
from vepkey.preferences import Preferences


def profiles(
    paradigm: ParadigmName = "hybrid",
    *,
    profile: ProfileFile = None,
    restore: Annotated[int | None, Option(help="Use the profile with this number from now on.")] = None,
    user: Preferences,
    as_json: Json = False,
) -> None:
    """List the profile in use and the earlier ones, or restore one."""
    from speller import Profile
    from speller.calibration.profile_file import earlier_paths
    from speller.calibration.store import default_profile_path
    from stimulations.paradigms import find_paradigm

    path = profile or default_profile_path(find_paradigm(paradigm.lower()).name, user.name)
    earlier, lines = earlier_paths(path), []
    if not earlier and not path.is_file():
        raise FileNotFoundError(f"there is no profile at {path}; make one with vepkey calibrate or vepkey train")
    if restore is not None:
        if not 1 <= restore <= len(earlier):
            raise ValueError(
                f"there is no earlier profile {restore}; vepkey profiles lists the {len(earlier)} there are"
            )
        Profile.load(earlier[restore - 1]).save(path)
        earlier = earlier_paths(path)
        lines = [f"Restored profile {restore}. The one that it replaced is now number 1."]
    found = [_described(number, each) for number, each in enumerate([path, *earlier]) if each.is_file()]
    rows = [(str(each["number"] or "in use"), each["saved"], f"{each['minutes']:.1f}", each["state"]) for each in found]
    result(as_json, {"profiles": found}, *lines, table(("Number", "Saved", "Minutes of EEG", "State"), rows))


def _described(number: int, path: Path) -> dict[str, Any]:
    from speller import Profile

    saved = f"{datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d %H:%M}"
    found = {"number": number, "path": str(path), "saved": saved}
    try:
        profile = Profile.load(path)
    except (OSError, ValueError):
        return found | {"minutes": 0.0, "state": "damaged"}
    state = {True: "usable", False: "not usable", None: "not judged"}[profile.usable]
    minutes = max((each.seconds for each in profile.courses.values()), default=0.0) / 60
    return found | {"minutes": round(minutes, 1), "state": f"{state}, simulated" if profile.simulated else state}
