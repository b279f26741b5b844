"""A study as tables of text, as CSV, and as a page with a figure."""

import csv
import io
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from vepkey.commands.console import table
from vepkey.reports.page import HEAD, html_image, html_table
from vepkey.reports.study import CONFIDENCE, SHARES, Row, Study
from vepkey_utils.folders import write_atomically
from vepkey_utils.text_files import as_text_cell

TITLES = {
    "accuracy": "Accuracy (%)",
    "auc": "AUC",
    "bits_per_minute": "Bits a minute",
    "characters_per_minute": "Characters a minute",
}
FIRST_COLUMNS = ["row", "person", "condition"]


def study_lines(study: Study) -> list[str]:
    """For the terminal."""
    return [line for title, head, rows in _tables(study) for line in ("", title, table(head, rows))][1:]


def _tables(study: Study) -> list[tuple[str, list[str], list[list[str]]]]:
    """The title, the headings and the rows of each."""
    simulated = [row["simulated"] for row in study.rows]
    mark = " (simulated)" if all(simulated) else " (some simulated)" if any(simulated) else ""
    labels = ["condition", *study.factors]
    measures = [name for name in study.measures if any(row[name] is not None for row in study.rows)]
    parts = [(f"Each person{mark}", ["person", *labels], study.rows)]
    if len({row["person"] for row in study.rows}) > 1:
        title = f"Means, with {CONFIDENCE:.0%} confidence intervals{mark}"
        parts.append((title, [*labels, "people"], study.means() + study.differences()))
    return [
        (
            title,
            [*map(str.capitalize, columns), *(TITLES[name] for name in measures)],
            [[*(str(row[name]) for name in columns), *(_figure_in(row, name) for name in measures)] for row in rows],
        )
        for title, columns, rows in parts
    ]


def _figure_in(row: Row, measure: str) -> str:
    def written(value: float) -> str:
        return f"{value:.3f}" if measure == "auc" else f"{_scale(measure) * value:.1f}"

    if row[measure] is None:
        return ""
    low, high = row.get(f"{measure}_low"), row.get(f"{measure}_high")
    return written(row[measure]) + ("" if low is None or high is None else f" ({written(low)} to {written(high)})")


def _scale(measure: str) -> int:
    return 100 if measure == "accuracy" else 1


def require_table(path: Path | None) -> None:
    """Asked before any long work: a table may replace an earlier one, and nothing else. A recording can be CSV too."""
    if path is None:
        return
    if path.suffix.lower() != ".csv" or path.is_dir():
        raise ValueError(f"--csv takes a file name that ends in .csv, got {path}")
    if path.exists():
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            if file.read(len(head := ",".join(FIRST_COLUMNS))) not in ("", head):
                raise ValueError(f"{path} exists and is not a table of vepkey's; choose another name")


def write_table(path: Path, study: Study) -> None:
    """The column "row" tells a "person" from a "mean" and a "difference"."""
    parts = {"person": study.rows, "mean": study.means(), "difference": study.differences()}
    rows = [{"row": kind} | row for kind, part in parts.items() for row in part]
    content = io.StringIO()
    writer = csv.DictWriter(content, list(dict.fromkeys([*FIRST_COLUMNS, *(name for row in rows for name in row)])))
    writer.writeheader()
    writer.writerows({name: as_text_cell(v) if isinstance(v, str) else v for name, v in row.items()} for row in rows)
    write_atomically(path, content.getvalue().encode("utf-8-sig", "replace"))  # Excel needs the mark


def write_page(path: Path, study: Study) -> None:
    """The figure, and then the tables."""
    import matplotlib

    tables = _tables(study)
    with matplotlib.rc_context({"text.parse_math": False}):  # a name may hold $ signs
        parts = [HEAD, "<h1>Results</h1>", html_image("Each person, and the means", _figure(study, tables[0][0]))]
    for title, head, rows in tables:
        parts += [f"<h2>{escape(title)}</h2>", html_table(head, rows)]
    write_atomically(path, "\n".join([*parts, "</html>\n"]).encode("utf-8", "replace"))


def _figure(study: Study, title: str) -> Any:
    """A panel for each measure, with a line for each person."""
    from matplotlib.figure import Figure

    groups, means = study.groups(), study.means()
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    figure.suptitle(f"{title} in grey, and the mean with its {CONFIDENCE:.0%} confidence interval", size="medium")
    for axes, name in zip(figure.subplots(1, len(study.measures)), study.measures, strict=True):
        for person in dict.fromkeys(row["person"] for row in study.rows):
            values = np.array([rows.get(person, {}).get(name) for rows in groups.values()], dtype=float)
            axes.plot(_scale(name) * values, "o-", color="0.7", markersize=4, linewidth=1, clip_on=False)
        columns = [[row[key] for row in means] for key in (name, f"{name}_low", f"{name}_high")]
        mean, low, high = _scale(name) * np.array(columns, dtype=float)
        beside = np.arange(len(means)) + 0.12
        axes.errorbar(beside, mean, [mean - low, high - mean], fmt="s", capsize=4, clip_on=False)
        axes.set_xticks(range(len(groups)), ["\n".join(group) for group in groups], rotation=90 * (len(groups) > 4))
        axes.set(ylabel=TITLES[name], xlim=(-0.4, len(groups) - 0.5))
        axes.set_ylim(0, _scale(name) if name in SHARES else None)
        axes.spines[["top", "right"]].set_visible(False)
    return figure
