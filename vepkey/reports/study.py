"""Several people's recordings: a row for each person and condition, and means over the people."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from speller import Profile
from speller.copy_score import CopyCounts, CopyScore
from speller.keeping import is_simulated
from vepkey.experiments import Named
from vepkey.reports.evaluation import compare, is_oddball
from vepkey.sessions.replaying import copy_score_of, first_setup

Row = dict[str, Any]
CONFIDENCE = 0.95
USUAL_NAMES = {  # those of BIDS, and vepkey's own folders
    "person": re.compile(r".*(?:[/_]sub-([^\W_]+)|/people/([^/]+)/recordings/)"),
    "condition": re.compile(r".*[/_]task-([^\W_]+)"),
}
COPY_MEASURES = ("accuracy", "bits_per_minute", "characters_per_minute")
DECODER_MEASURES = ("accuracy", "auc")
SHARES = ("accuracy", "auc")  # these cannot exceed 1


class Cell(NamedTuple):
    """Whose a recording is, and in which condition. Either is empty if its name does not say."""

    person: str
    condition: str


def cell_of(path: Path, names: str = "") -> Cell:
    """From the end of the path, by a pattern such as ``{person}/{condition}-*.ov``, or else by ``USUAL_NAMES``."""
    whole = path.absolute()
    if not names:
        found = (pattern.match(whole.as_posix()) for pattern in USUAL_NAMES.values())
        return Cell(*(each[each.lastindex or 0] if each else "" for each in found))
    pattern = _compiled(names)
    if not (named := pattern.search(whole.with_suffix("").as_posix()) or pattern.search(whole.as_posix())):
        raise ValueError(f"{path} does not fit --names {names!r}; rename it, or let * stand for the parts that differ")
    return Cell(*(named.groupdict().get(name, "") for name in Cell._fields))


def _compiled(names: str) -> re.Pattern[str]:
    parts = re.split(r"(\{[^{}]*\}|\*)", names.replace("\\", "/").removeprefix("./"))
    fields = [part[1:-1] for part in parts[1::2] if part != "*"]
    if not fields or not set(fields) <= set(Cell._fields):
        raise ValueError(f'--names takes {{person}} and {{condition}}, as in "{{person}}-{{condition}}"; got {names!r}')
    expression = ""
    for number, part in enumerate(parts):
        if number % 2 == 0 or part == "*":
            expression += "[^/]*" if number % 2 else re.escape(part)
        else:  # a name that comes again, as in BIDS, must be the same
            expression += f"(?P={part[1:-1]})" if part in parts[:number] else f"(?P<{part[1:-1]}>[^/]+?)"
    return re.compile(f"(?:^|/){expression}$", re.IGNORECASE)


@dataclass(frozen=True)
class Study:
    """The figures of each person in each condition.

    Parameters
    ----------
    rows : list of dict
        Each has "person", "condition", "simulated", the ``factors`` and the ``measures``. A measure may be None.
    measures : tuple of str
    factors : tuple of str
        What else tells the rows of a person in one condition apart.
    """

    rows: list[Row]
    measures: tuple[str, ...]
    factors: tuple[str, ...] = ()

    def groups(self) -> dict[tuple[str, ...], dict[str, Row]]:
        """By condition and factors, and then by person."""
        groups: dict[tuple[str, ...], dict[str, Row]] = defaultdict(dict)
        for row in self.rows:
            groups[tuple(row[name] for name in ("condition", *self.factors))][row["person"]] = row
        return groups

    def means(self) -> list[Row]:
        """Over the people of each group, who all count alike however much they recorded."""
        return [self._summary(group, list(rows.values()), bounded=True) for group, rows in self.groups().items()]

    def differences(self) -> list[Row]:
        """Each further condition minus the first, paired over the people who were in both."""
        groups, found = self.groups(), []
        for (condition, *factors), rows in groups.items():
            first = groups.get((baseline := self.rows[0]["condition"], *factors), {})
            pairs = [self._minus(row, first[person]) for person, row in rows.items() if person in first]
            if pairs and condition != baseline:
                found.append(self._summary((f"{condition} minus {baseline}", *factors), pairs, bounded=False))
        return found

    def _minus(self, row: Row, other: Row) -> Row:
        known = [name for name in self.measures if None not in (row[name], other[name])]
        differences = dict.fromkeys(self.measures) | {name: row[name] - other[name] for name in known}
        return differences | {"simulated": row["simulated"] or other["simulated"]}

    def _summary(self, group: tuple[str, ...], rows: list[Row], bounded: bool) -> Row:
        summary: Row = dict(zip(("condition", *self.factors), group, strict=True))
        summary |= {"people": len(rows), "simulated": any(row["simulated"] for row in rows)}
        for name in self.measures:
            mean, low, high = mean_and_interval([row[name] for row in rows if row[name] is not None])
            if bounded and low is not None and high is not None:
                low, high = max(low, 0.0), min(high, 1.0) if name in SHARES else high
            summary |= {name: mean, f"{name}_low": low, f"{name}_high": high}
        return summary


def mean_and_interval(values: Sequence[float]) -> tuple[float | None, float | None, float | None]:
    """The mean, and its confidence interval by Student's t. That takes two values."""
    if len(values) < 2:
        return next(iter(values), None), None, None
    mean, half = float(np.mean(values)), float(stats.t.ppf((1 + CONFIDENCE) / 2, len(values) - 1) * stats.sem(values))
    return mean, mean - half, mean + half


def copy_study(recordings: Sequence[Named], names: str, warn: Callable[[Path, str], None]) -> Study | None:
    """The results of copy-spelling; None if there are none. A recording that names nobody is a person of its own."""
    scores: dict[Path, CopyScore] = {path: copy_score_of(recording) for path, recording in recordings}
    if not any(score.setup for score in scores.values()):
        return None
    for path in (path for path, score in scores.items() if not score.setup):
        warn(path, "It is left out, because no text was copied in it.")
    rows = []
    for cell, named in _by_cell([each for each in recordings if scores[each[0]].setup], names, _file_name).items():
        counts = sum((scores[path].counts for path, _ in named), CopyCounts())
        finished = all(scores[path].finished for path, _ in named)
        rows.append(_row(cell, named) | counts.figures() | {"finished": finished})
    return Study(rows, COPY_MEASURES)


def decoder_study(
    recordings: Sequence[Named], names: str, trials_of: Callable[[list[Named]], Profile], decoders: str
) -> tuple[Study, dict[str, Any]]:
    """Each cell's decoders are trained and scored on its own trials.

    Also gives the fields of :func:`compare`, with the figures as means over all the cells.
    """
    rows, counts = [], defaultdict[str, int](int)
    skipped: dict[str, str] = {}
    for cell, named in _by_cell(recordings, names, lambda path: "unnamed").items():
        trials, whose = trials_of(named), _row(cell, named)
        try:
            found = compare(trials, decoders)
        except ValueError as error:
            raise ValueError(f"{named[0][0]}: {error}") from None
        skipped |= {name: f"{why} ({cell.person}, {cell.condition})" for name, why in found["skipped"].items()}
        for family, by_name in found["families"].items():
            counts[family] += found["trials"][family]
            for name, figures in by_name.items():
                row = whose | {"family": family, "decoder": name, "trials": found["trials"][family]}
                row |= {key: figures[key] for key in ("accuracy", "chance", "auc")}
                rows.append(row | ({"accuracy": None, "chance": None} if is_oddball(trials, family) else {}))
    overall = {"paradigm": found["paradigm"], "trials": counts, "skipped": skipped, "verdict": None}
    return Study(rows, DECODER_MEASURES, ("family", "decoder")), overall | _overall(rows)


def _overall(rows: list[Row]) -> dict[str, Any]:
    families: dict[str, dict[str, Row]] = defaultdict(dict)
    decoders: dict[str, Row] = {}
    for family, name in dict.fromkeys((row["family"], row["decoder"]) for row in rows):
        own = [row for row in rows if (row["family"], row["decoder"]) == (family, name)]
        figures = {key: _mean(row[key] for row in own) for key in ("accuracy", "chance", "auc")}
        families[family][name], decoders[name] = figures, decoders.get(name, figures) | {"auc": figures["auc"]}
    return {"families": families, "decoders": decoders}


def _mean(values: Iterable[float | None]) -> float | None:
    return mean_and_interval([value for value in values if value is not None])[0]


def _file_name(path: Path) -> str:
    return path.with_suffix("").as_posix()


def _by_cell(recordings: Sequence[Named], names: str, unnamed: Callable[[Path], str]) -> dict[Cell, list[Named]]:
    """Where a name gives no condition, that is the paradigm."""
    cells = defaultdict(list)
    for path, recording in recordings:
        (person, condition), setup = cell_of(path, names), first_setup(recording)
        cell = Cell(person or unnamed(path), condition or (setup.paradigm.name if setup else "all"))
        cells[cell].append((path, recording))
    return cells


def _row(cell: Cell, named: list[Named]) -> Row:
    simulated = any(is_simulated(recording.markers) for _, recording in named)
    return cell._asdict() | {"recordings": len(named), "simulated": simulated}
