"""Chunks and codes in, codes out."""

from speller import _renamed  # noqa: F401
from speller.calibration.profile import Profile
from speller.language import LanguageModel
from speller.settings import Settings
from speller.speller import Speller

__all__ = ["LanguageModel", "Profile", "Settings", "Speller"]
