"""Which font has a character: vepkey's own, or else one of the system's."""

import importlib.util
import mmap
import os
import sys
import time
from collections import deque
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import pygame
import pygame.freetype
from fontTools.unicodedata import script_name

from keyboard_ui.output.background import JobQueue

SMALLEST = 6  # points

# File names without their endings, for Linux, Windows and macOS in turn. After # comes a font's place in a collection.
# Noto's font for a script is found by the script's name, so it need not be listed.
_JAPANESE = ("NotoSansCJK-Regular", "YuGothR", "meiryo", "msgothic", "Hiragino Sans GB")
_CHINESE = ("NotoSansCJK-Regular#2", "wqy-microhei", "msyh", "simsun", "msjh", "Hiragino Sans GB", "STHeiti Light")
_USUAL_FONTS = {
    "Arab": ("segoeui", "tahoma", "GeezaPro"),
    "Hebr": ("segoeui", "arial", "ArialHB"),
    "Deva": ("Lohit-Devanagari", "Nirmala", "mangal", "Kohinoor", "Devanagari Sangam MN"),
    "Thai": ("Loma", "LeelawUI", "tahoma", "Thonburi"),
    "Hang": ("NotoSansCJK-Regular#1", "NanumGothic", "malgun", "AppleSDGothicNeo"),
    "Hani": _CHINESE,
    "Bopo": _CHINESE,
    "Hira": _JAPANESE,
    "Kana": _JAPANESE,
}
_BROAD_FONTS = ("segoeui", "Nirmala", "seguisym", "Arial Unicode", *_CHINESE)
_PAUSE_SECONDS = 0.002


class Face(NamedTuple):
    """A font file, where None is pygame's own, and which of its fonts is meant."""

    path: Path | None
    place: int = 0


@cache
def own_face(bold: bool = False) -> Face:
    """DejaVu Sans covers most alphabets, and matplotlib brings it along."""
    package = importlib.util.find_spec("matplotlib")
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    path = Path(package.origin).parent / "mpl-data/fonts/ttf" / name if package and package.origin else None
    return Face(path if path and path.is_file() else None)


def open_font(face: Face, size: int) -> pygame.font.Font:
    """A new font object, ``size`` points high."""
    pygame.font.init()
    source: Any = face.path
    if face.path and face.place:
        # pygame opens only a collection's first font. The header lists where each begins, in four bytes from byte 12,
        # so the wanted entry is copied over the first, in memory alone.
        with face.path.open("rb") as file:
            source = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
        entry = 12 + 4 * face.place
        source[12:16] = source[entry : entry + 4]
    return pygame.font.Font(source, max(size, SMALLEST))


def has_glyphs(face: Face, characters: str) -> bool:
    """False also if the file is damaged, or holds only bitmaps of one size."""
    reader = _reader(face)
    try:
        return reader is not None and None not in reader.get_metrics(characters)
    except pygame.error:
        return False


@lru_cache(maxsize=16)  # each holds a file open
def _reader(face: Face) -> pygame.freetype.Font | None:
    """pygame.font would measure the box that stands for a missing glyph; pygame.freetype says that it is missing."""
    pygame.freetype.init()
    try:
        reader = pygame.freetype.Font(face.path, 12, font_index=face.place, ucs4=True)
    except (OSError, pygame.error):
        return None
    return reader if reader.scalable else None


class SystemFonts:
    """A script's usual fonts are tried at once. All the others, which may be a thousand, are searched on a thread.

    Attributes
    ----------
    discoveries : int
        Goes up when that search finds a font. Whatever was laid out before may then be out of date.
    """

    def __init__(self, folders: list[Path]) -> None:
        self.discoveries = 0
        self._folders = folders
        self._found: dict[tuple[str, str], Face | None] = {}
        self._discovered: list[Face] = []
        self._wanted: deque[tuple[str, str]] = deque()
        self._searcher = JobQueue()
        self._awaited = False

    def usual_face(self, characters: str, script: str) -> Face | None:
        """A font that is known to suit the script, a code of ISO 15924 such as ``Deva``, and has these characters."""
        noto = f"NotoSans{script_name(script, default='').replace(' ', '')}-Regular"
        return self._first_with(characters, (noto, *_USUAL_FONTS.get(script, ())))

    def any_face(self, characters: str, script: str) -> Face | None:
        """Any font with these characters. It does not wait, so it gives None while the search is going on."""
        key = characters, script
        if key not in self._found:
            self._found[key] = self._first_with(characters, _BROAD_FONTS) or self._discovered_with(characters)
            if not self._found[key]:
                self._wanted.append(key)
                self._searcher.submit(self._search)
        return self._found[key]

    def wait(self) -> None:
        """Until the search is over."""
        self._awaited = True
        self._searcher.wait(None)
        self._awaited = False

    def _first_with(self, characters: str, names: tuple[str, ...]) -> Face | None:
        for name in names:
            stem, _, place = name.lower().partition("#")
            if path := self._files.get(stem):
                face = Face(path, int(place or 0))
                if has_glyphs(face, characters):
                    return face
        return None

    def _discovered_with(self, characters: str) -> Face | None:
        return next((face for face in self._discovered if has_glyphs(face, characters)), None)

    @cached_property
    def _files(self) -> dict[str, Path]:
        """By their names without the ending, in the order of the search."""
        files: dict[str, Path] = {}
        for folder in self._folders:
            for parent, _, names in os.walk(folder):
                for name in names:
                    stem, _, ending = name.lower().rpartition(".")
                    # The last resort of macOS has every character, each drawn as a box.
                    if ending in ("ttf", "otf", "ttc", "otc") and not stem.startswith("lastresort"):
                        files.setdefault(stem, Path(parent, name))
        return {stem: files[stem] for stem in sorted(files, key=_plainest_first)}

    def _search(self) -> None:
        """One pass over the files serves all that is wanted by now."""
        keys = [self._wanted.popleft() for _ in range(len(self._wanted))]
        for path in self._files.values():
            if not keys:
                break
            face = Face(path)
            if covered := [key for key in keys if has_glyphs(face, key[0])]:
                self._found.update(dict.fromkeys(covered, face))
                self._discovered.append(face)
                self.discoveries += 1
                keys = [key for key in keys if key not in covered]
            if not self._awaited:
                time.sleep(_PAUSE_SECONDS)  # the frame loop gets its turn after every file


def _plainest_first(stem: str) -> tuple[bool, bool, str]:
    styled = any(style in stem for style in ("bold", "italic", "oblique", "light", "thin", "black", "mono"))
    return styled, "sans" not in stem, stem


def font_folders() -> list[Path]:
    """Where this system keeps its fonts, and the user theirs."""
    home = Path(os.path.expanduser("~"))
    if sys.platform == "win32":
        own = Path(os.environ.get("LOCALAPPDATA", home), "Microsoft/Windows/Fonts")
        return [Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts"), own]
    if sys.platform == "darwin":
        return [Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts"]
    shared = [*os.environ.get("XDG_DATA_DIRS", "").split(":"), "/usr/local/share", "/usr/share"]
    data = [os.environ.get("XDG_DATA_HOME") or str(home / ".local/share"), *shared]
    return [*(Path(folder, "fonts") for folder in dict.fromkeys(data) if folder), home / ".fonts"]
