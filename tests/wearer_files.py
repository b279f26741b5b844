"""Person files that the tests make for themselves."""

import numpy as np

from eeg_io.epoc import EPOC_CHANNELS
from eeg_io.simulated import SimulatedPerson
from eeg_io.simulated.wearer import built_in_wearer


def write_wearer(path, **changes):
    """The built-in person over a minute of their own noise. A field that is changed to None is left out."""
    usual = built_in_wearer(128, EPOC_CHANNELS, None)
    fields = {"version": 1, "fs": 128.0, "channels": EPOC_CHANNELS, "table_rate": 1024.0, "variation": 0.2}
    lags = np.round(np.arange(768) * usual.table_rate / 1024).astype(int)
    fields |= {name: getattr(usual, name)[:, lags] for name in ("brighter", "darker", "noticed")}
    if "background" not in changes:
        fields["background"] = SimulatedPerson(seed=0).read(60 * 128).eeg
    fields |= {"jitter": 0.003} | changes
    np.savez(path, **{name: value for name, value in fields.items() if value is not None})
    return path
