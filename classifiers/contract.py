"""What the speller asks of a decoder beyond scikit-learn's interface.

Three families, told apart by their constructors:

* SSVEP: ``Decoder(frequencies, fs, channels=None, phases=None)``.
* Code: ``Decoder(codes, fs, frame_rate=60.0, delays=None)``. Where the codes differ from trial to trial, or
  frames were dropped, ``fit`` and every scoring method take ``codes=``: what each trial really showed, one
  (keys, frames) array per trial.
* Flash: ``Decoder(fs)``, with ``channels=None`` if it picks channels by name. ``y`` is 1 for a target.

The first two are :class:`TrialDecoder`. Their ``fit`` also takes a list of trials of unequal length.
"""

from typing import Protocol

import numpy as np


class Stream(Protocol):
    """One trial in progress."""

    def update(self, chunk: np.ndarray, codes: np.ndarray | None = None) -> np.ndarray:
        """Take the next (channels, samples); return ``log_likelihood`` of the trial so far, (keys + 1,).

        ``codes`` is what code decoders are told was shown since the onset, (keys, frames).
        """


class TrialDecoder(Protocol):
    """Scores every key from one stretch of EEG."""

    def log_likelihood(self, X: np.ndarray) -> np.ndarray:
        """(trials, keys + 1), up to a constant per trial, scaled so that a softmax means what it says.

        The last column is "nobody is looking", and is ``-inf`` for a method that has no such notion.
        """

    def stream(self) -> Stream:
        """Start a trial. While it is shorter than the method needs, every key scores the same."""
