"""One self-contained page about a calibration. Whatever came from a file is escaped."""

import base64
import io
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from speller import Profile
from speller.calibration import validation
from speller.calibration.trials import TrainingSet
from speller.calibration.verdict import Verdict, give_verdict
from vepkey.reports.evaluation import family_table, family_title, is_oddball
from vepkey.reports.families import FAMILIES
from vepkey_utils.folders import write_atomically

MARK = '<meta name="generator" content="vepkey">'
HEAD = f"""<!doctype html>
<html lang="en"><meta charset="utf-8">{MARK}<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>vepkey report</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; color: #1c2230 }}
.plots {{ display: grid; grid-template-columns: repeat(auto-fill, minmax(min(21rem, 100%), 1fr)); gap: 1rem }}
img {{ width: 100% }} img.wide {{ grid-column: 1 / -1 }}
.facts {{ color: #5a6478 }} table {{ border-collapse: collapse; margin-bottom: 1.5rem }}
td, th {{ padding: .2rem 1.5rem .2rem 0; text-align: left; border-bottom: 1px solid #d8dce4 }}
</style>
"""


def require_page(path: Path | None) -> None:
    """Asked before any long work: a report may replace an earlier report, and nothing else."""
    if path is None:
        return
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise ValueError(f"--report takes a file name that ends in .html, got {path}")
    if path.exists() and (start := path.read_bytes()[:200]) and MARK.encode() not in start:
        raise ValueError(f"{path} exists and is not a report of vepkey's; choose another name")


def write_report(
    path: Path, profile: Profile, verdict: Verdict | None = None, comparison: dict[str, Any] | None = None
) -> None:
    """Write one HTML page on a profile's trials, with the ``comparison`` of decoders if there is one."""
    verdict = verdict or give_verdict(profile)
    facts = f"{profile.paradigm}, {profile.fs:g} Hz, channels {', '.join(profile.channels)}"
    parts = [HEAD, f"<h1>{escape(verdict.title)}</h1>", f'<p class="facts">{escape(facts)}</p>']
    parts += [f"<p>{escape(line)}</p>" for line in verdict.text.splitlines()]
    for family, training_set in profile.courses.items():
        parts.append(f"<h2>{family_title(profile, family)}</h2>")
        parts.append('<p class="facts">Every score is from chronological folds, on trials that were not learned.</p>')
        if comparison:
            headings, rows = family_table(profile, family, comparison)
            parts += [html_table(headings, rows)]
        if not verdict.results[family].problem:
            parts += ['<div class="plots">', *_images(profile, training_set), "</div>"]
    skipped = comparison["skipped"] if comparison else {}
    parts += [f'<p class="facts">Skipped {escape(name)}: {escape(why)}</p>' for name, why in skipped.items()]
    write_atomically(path, "\n".join([*parts, "</html>\n"]).encode("utf-8", "replace"))


def html_table(headings: list[str], rows: list[list[str]]) -> str:
    return "\n".join(["<table>", _row("th", headings), *(_row("td", row) for row in rows), "</table>"])


def _row(cell: str, texts: list[str]) -> str:
    return "<tr>" + "".join(f"<{cell}>{escape(text)}</{cell}>" for text in texts) + "</tr>"


def _images(profile: Profile, training_set: TrainingSet) -> Iterator[str]:
    import matplotlib

    from vepkey.reports import plots, responses

    scored = validation.cross_validate(training_set, profile.decoders[training_set.family], step=0.1)
    scores = plots.channel_scores(training_set)
    ranked = [profile.channels.index(name) for name in sorted(scores, key=scores.__getitem__, reverse=True)] or [0]
    flashes = FAMILIES[training_set.family].by_flash
    chance = float(np.mean([1 / trial.options for trial in scored]))
    pause = profile.setup.paradigm.pause if profile.setup else 1.0
    with matplotlib.rc_context({"text.parse_math": False, "axes.titlesize": "medium"}):  # a name may hold $ signs
        yield html_image("Evoked responses", responses.evoked(training_set, ranked), wide=True)
        yield html_image("Spectra", responses.spectra(training_set, ranked), wide=True)
        yield html_image("Scalp map", plots.scalp_map(scores, *(("AUC", 0.5) if flashes else ("Accuracy", chance))))
        yield html_image("Confusion matrix", plots.confusion(training_set, scored))
        if is_oddball(profile, training_set.family):
            yield html_image("ROC curve", plots.roc(scored))
        else:
            yield html_image("Accuracy and bit rate", plots.against_time(scored, pause))


def html_image(title: str, figure: Any, *, wide: bool = False) -> str:
    figure.savefig(content := io.BytesIO(), format="png", dpi=130)
    kind = ' class="wide"' if wide else ""
    return f'<img{kind} alt="{title}" src="data:image/png;base64,{base64.b64encode(content.getvalue()).decode()}">'
