"""A folder of pictures as a layout, for triage."""

import io
import math
import random
from dataclasses import replace
from pathlib import Path
from typing import Any

from stimulations.layouts.keys import MOST_KEYS, Key, Layout
from vepkey_utils.extras import REQUIRED, install_advice
from vepkey_utils.folders import home_folder, write_atomically

BLOCK = 40  # pictures in one trial, so that there is a rest every few seconds
SAMPLES = 80
SAMPLE_TARGETS = (11, 34, 52, 70)


def open_picture(path: str | Path, size: tuple[int, int]) -> Any:
    """An upright Pillow image in RGB that just fits (width, height) in pixels. An unreadable file is an OSError."""
    try:
        from PIL import Image, ImageOps
    except ImportError:
        raise ImportError(f"pictures need Pillow: {install_advice(REQUIRED)}") from None
    try:
        with Image.open(path, formats=("JPEG", "PNG", "BMP", "GIF", "TIFF", "WEBP")) as picture:
            picture.draft("RGB", size)
            upright = ImageOps.exif_transpose(picture) or picture
            scale = min(size[0] / upright.width, size[1] / upright.height)
            width, height = (max(1, round(scale * side)) for side in upright.size)  # a thin strip keeps one pixel
            return upright.convert("RGB").resize((width, height))
    except (ValueError, SyntaxError, EOFError, Image.DecompressionBombError) as error:
        raise OSError(str(error)) from None


def picture_layout(folder: Path) -> Layout:
    """One key for each readable picture, in blocks. ``warnings`` names every file that was skipped."""
    files = sorted(path for path in folder.resolve().iterdir() if path.is_file() and not path.name.startswith("."))
    if len(files) > MOST_KEYS:
        raise ValueError(f"{folder} holds {len(files)} files; split it into folders of at most {MOST_KEYS}")
    keys, warnings = [], []
    for path in files:
        try:
            open_picture(path, (64, 64))
            keys.append(Key(path.name, path.name, picture=str(path)))
        except OSError:
            warnings.append(f"Skipped {path.name}, which is not a readable picture.")
    if len(keys) < 2:
        raise ValueError(f"{folder} holds {len(keys)} readable pictures; give a folder with two or more")
    blocks = math.ceil(len(keys) / BLOCK)
    rows = [tuple(replace(key, region=block) for key in keys[block::blocks]) for block in range(blocks)]
    return Layout(folder.name, tuple(rows), warnings=tuple(warnings))


def sample_pictures() -> Path:
    """A folder of drawn scenes to practise on. The few named "target" hide a yellow triangle among the circles."""
    folder = home_folder() / "sample-pictures"
    for number in range(SAMPLES):
        kind = "target" if number in SAMPLE_TARGETS else "scene"
        path = folder / f"{number:02}-{kind}.png"
        if not path.exists():
            write_atomically(path, _scene(number))
    return folder


def _scene(number: int) -> bytes:
    from PIL import Image, ImageDraw

    chance = random.Random(number)
    picture = Image.new("RGB", (480, 360), (44, 52, 68))
    draw = ImageDraw.Draw(picture)
    for _ in range(9):
        x = chance.randint(50, 430)
        y = chance.randint(50, 310)
        radius = chance.randint(20, 48)
        colour = chance.randint(60, 130), chance.randint(100, 180), chance.randint(130, 210)
        draw.ellipse((x - radius, y - radius, x + radius, y + radius), colour)
    if number in SAMPLE_TARGETS:
        x, y = chance.randint(180, 300), chance.randint(140, 220)
        draw.regular_polygon((x, y, 60), n_sides=3, fill=(240, 200, 60))
    content = io.BytesIO()
    picture.save(content, "PNG")
    return content.getvalue()
