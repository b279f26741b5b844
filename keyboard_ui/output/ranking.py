"""A triage's result: a table and a page of thumbnails. File names stay text in both."""

import base64
import csv
import html
import io
import itertools
from collections.abc import Mapping
from pathlib import Path

from stimulations.layouts import Key, Layout
from stimulations.layouts.pictures import open_picture
from vepkey_utils.folders import write_atomically
from vepkey_utils.text_files import as_text_cell

THUMBNAIL = (200, 150)
PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
body {{ font: 15px system-ui, sans-serif; margin: 2rem; color: #1c2230 }}
main {{ display: grid; grid-template-columns: repeat(auto-fill, 200px); gap: 1.2rem }}
figure {{ margin: 0; overflow-wrap: anywhere }}
img {{ display: block; height: 150px; width: 200px; object-fit: contain }}
</style>
<h1>{title}</h1><p>The likeliest targets come first. A score is the log-likelihood ratio of target against other.</p>
<main>{figures}</main>{warnings}</html>
"""


def write_ranking(folder: Path, layout: Layout, scores: Mapping[int, float]) -> list[Path]:
    """Write ranking.csv and ranking.html, or ranking-2 and so on where those exist."""
    stems = (f"ranking-{number}".removesuffix("-1") for number in itertools.count(1))
    pairs = ([folder / f"{stem}.csv", folder / f"{stem}.html"] for stem in stems)
    table, page = next(pair for pair in pairs if not any(path.exists() for path in pair))
    order = layout.ranked(scores)
    write_atomically(table, _table(order).encode("utf-8-sig", "replace"))
    figures = "\n".join(_figure(rank, key, score) for rank, (key, score) in enumerate(order, 1))
    warnings = "".join(f"<p>{html.escape(warning)}</p>" for warning in layout.warnings)
    text = PAGE.format(title=html.escape(f"Ranking of {layout.name}"), figures=figures, warnings=warnings)
    write_atomically(page, text.encode("utf-8", "replace"))
    return [table, page]


def _table(order: list[tuple[Key, float]]) -> str:
    content = io.StringIO()
    writer = csv.writer(content)
    writer.writerow(["rank", "file", "score"])
    for rank, (key, score) in enumerate(order, 1):
        writer.writerow([rank, as_text_cell(key.text), f"{score:.3f}"])
    return content.getvalue()


def _figure(rank: int, key: Key, score: float) -> str:
    content = io.BytesIO()
    try:
        open_picture(key.picture, THUMBNAIL).save(content, "JPEG")
        image = f'<img alt="" src="data:image/jpeg;base64,{base64.b64encode(content.getvalue()).decode()}">'
    except OSError:
        image = "<p>No longer readable</p>"
    return f"<figure>{image}<figcaption><b>{rank}.</b> {html.escape(key.text)} ({score:.1f})</figcaption></figure>"
