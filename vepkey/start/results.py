"""The screens that look back: the latest sitting beside the speed over the days, and the report on the calibration."""

import importlib.util
import os
import sys
import threading
import webbrowser
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from keyboard_ui import dialogs
from keyboard_ui.drawing.charts import Bar, Bars
from keyboard_ui.drawing.wording import Button, Card, Command
from keyboard_ui.window import Window
from speller import Profile
from speller.calibration.store import beside
from speller.copy_score import in_words
from vepkey.preferences import Preferences, own_profile_path
from vepkey.reports.page import require_page, write_report
from vepkey.sessions.tally import TypingTally
from vepkey.start.sittings import SittingFigures, add_sitting, read_sittings, sittings_path
from vepkey.start.waiting import in_another_process
from vepkey_utils.extras import REQUIRED, install_advice
from vepkey_utils.folders import user_folder

SHORTEST = 30.0  # seconds of typing; in less, one suggested word would make the speed look far too high
MOST_BARS = 12


def close_sitting(chosen: Preferences, tally: TypingTally, summary: dict[str, Any]) -> Card:
    """Keep its figures, and give the card that sums it up. ``summary`` is the worker's."""
    counts = round(tally.seconds, 1), tally.characters, tally.selections, tally.taken_back
    sitting = SittingFigures(date.today().isoformat(), chosen.paradigm, summary["simulated"], *counts)
    add_sitting(sittings_path(chosen.name), sitting)
    return speed_card(chosen.name, [summary["diagnosis"]["text"]] if summary["diagnosis"] else [])


def copy_card(summary: dict[str, Any]) -> Card:
    """The result of copy-spelling, from the worker's ``summary``."""
    title = "The text is copied" if summary["copy"]["finished"] else "The copying was stopped"
    text = f"{in_words(summary['copy'])}\n\nThe recording is {summary['recording']}"
    return Card(title + " (simulated)" * summary["simulated"], text, (Button("Escape: menu", Command.LEAVE),))


def speed_card(person: str, notes: Sequence[str] = ()) -> Card:
    """The latest sitting, with any ``notes`` on it, beside the days before."""
    path = sittings_path(person)
    sittings, unread = read_sittings(path)
    lines = [*_summary(sittings[-1]), *notes] if sittings else ["Nothing has been typed in this window yet."]
    if unread:
        lines.append(f"Some of {path.name} is damaged or from a newer vepkey, and is left out.")
    chart = speed_by_day(sittings)
    buttons = (Button("Escape: menu", Command.LEAVE),)
    return Card("Your typing", "\n\n".join(lines), buttons, (chart,) if chart.bars else ())


def _summary(sitting: SittingFigures) -> list[str]:
    who = "the simulated person" if sitting.simulated else "you"
    time = f"{sitting.seconds / 60:.1f} minutes" if sitting.seconds >= 90 else _count(round(sitting.seconds), "second")
    speed = "That is too short to give a speed."
    if sitting.seconds >= SHORTEST:
        speed = f"That is {60 * sitting.characters / sitting.seconds:.1f} characters a minute."
    return [
        f"In the latest sitting, {who} typed {_count(sitting.characters, 'character')} in {time}. {speed}",
        f"It took {_count(sitting.selections, 'selection')}, with {_count(sitting.taken_back, 'mistake')} taken back.",
    ]


def _count(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"


def speed_by_day(sittings: Sequence[SittingFigures]) -> Bars:
    """A bar for each day and keyboard. The simulated person has bars of their own."""
    days: dict[tuple[str, str, bool], list[SittingFigures]] = {}
    for each in sorted(sittings, key=lambda each: each.day):
        days.setdefault((each.day, each.paradigm, each.simulated), []).append(each)
    bars = []
    for (day, paradigm, simulated), together in days.items():
        if (seconds := sum(each.seconds for each in together)) >= SHORTEST:
            when = date.fromisoformat(day)
            labels = f"{when.day} {when:%b}", paradigm, "simulated" if simulated else ""
            bars.append(Bar(60 * sum(each.characters for each in together) / seconds, labels, hollow=simulated))
    return Bars("Characters a minute", tuple(bars[-MOST_BARS:]))


def open_report(window: Window, chosen: Preferences) -> None:
    """Write the page on this keyboard's latest calibration, and show it in the browser."""
    profile, page = latest_profile(chosen), user_folder(chosen.name) / "report.html"
    if not importlib.util.find_spec("matplotlib"):
        advice = f"The report needs matplotlib. To add it, type this in a terminal:\n\n{install_advice(REQUIRED)}"
        dialogs.inform(window, "A package is missing", advice)
        return
    require_page(page)
    card = Card("Making the report", "This can take a minute.", (Button("Escape: menu", Command.LEAVE),))
    if written := in_another_process(window, card, report_on_calibration, profile, page):
        show_in_browser(written)
        text = f"It opens in your browser, perhaps behind this window. If it does not, open this file:\n\n{written}"
        dialogs.inform(window, "The report is ready", text)


def latest_profile(chosen: Preferences) -> Path:
    """The one that was saved last, even if it is unusable. With a real source, the wearer's own comes first."""
    own = own_profile_path(chosen)
    simulated = beside(own, "simulated")
    for usable in [simulated] if chosen.source.partition(":")[0] == "simulated" else [own, simulated]:
        if saved := [path for path in (usable, beside(usable, "unusable")) if path.exists()]:
            return max(saved, key=lambda path: path.stat().st_mtime)
    raise FileNotFoundError(f"the keyboard {chosen.paradigm} has not been calibrated yet. Choose “Calibrate again”")


def report_on_calibration(profile_path: Path, page: Path) -> Path:
    """Returns where the page really is. Trials from typing are left out: the decoder labelled them, so they flatter."""
    profile, courses = Profile.load(profile_path), {}
    for family, training_set in profile.courses.items():
        if cued := [trial for trial in training_set.trials if trial.from_calibration]:
            courses[family] = replace(training_set, trials=cued)
    if not courses:
        raise ValueError("this profile was learned from typing alone. Choose “Calibrate again”")
    write_report(page, replace(profile, courses=courses))
    return page.resolve()


def show_in_browser(page: Path) -> None:
    """Return at once."""
    if sys.platform == "win32":
        os.startfile(page)
    else:  # some browsers are waited for until they are closed
        threading.Thread(target=webbrowser.open, args=(page.as_uri(),), daemon=True).start()
