"""A description of each device and export that vepkey knows. To teach it another, add one to ``KNOWN``."""

from dataclasses import dataclass

from eeg_io.epoc import CYKIT_CHANNELS, EPOC_CHANNELS

CYTON_RAIL = 187_500.0  # microvolts, at the usual gain of 24
_NEAR = 0.02  # a device's clock and the computer's differ by less than this
_LEAST_DELIVERED = 0.6  # fewer samples than this share of a rate are more likely another rate


@dataclass(frozen=True)
class Description:
    """What vepkey knows of one device or export. It fits a source that meets every condition given.

    Attributes
    ----------
    name : str
        For messages.
    rates : tuple of float
        The rates, in Hz, at which the device can run, the usual one first.
    layout : str
        Condition, for a source that does not name its columns: what they hold, in order. ``EEG*8`` stands for eight
        channels whose places are not fixed, and a closing ``...`` for any further columns. The counter must count, the
        time must be a time, and so on.
    labels : str
        Condition: these columns are there by name, without punctuation. ``A|B`` is either of the two.
    says : str
        Condition: this regular expression is found in the lines above a table, or in an LSL stream's ``name (type)``.
    level : float
        Condition: most EEG channels rest near this many microvolts.
    counter_period : int
        The number at which the counter starts again, if that is fixed.
    microvolts : bool
        The values are always in microvolts, so no unit is guessed.
    raw_counts : bool
        The values may be an EPOC's raw counts.
    rate_is_a_setting : bool
        The program declares whatever rate its user typed in, and not the headset's.
    """

    name: str
    rates: tuple[float, ...] = ()
    layout: str = ""
    labels: str = ""
    says: str = ""
    level: float = 0.0
    counter_period: int = 0
    microvolts: bool = False
    raw_counts: bool = False
    rate_is_a_setting: bool = False

    def rate_for(self, delivered: float) -> float | None:
        """The device's rate, given the samples that came in a second. Losses can only make those fewer."""
        near = [rate for rate in self.rates if abs(delivered / rate - 1) < _NEAR]
        if near:
            return min(near, key=lambda rate: abs(rate - delivered))
        return next((rate for rate in self.rates if _LEAST_DELIVERED < delivered / rate < 1), None)

    def shortfall(self, fs: float, delivered: float, samples: int) -> int:
        """How many samples are missing among ``samples``, if ``delivered`` came in a second in place of ``fs``."""
        missing = samples * (fs / delivered - 1)
        is_loss = fs in self.rates and _LEAST_DELIVERED < delivered / fs < 1 - _NEAR / 2 and missing > 0.1 * fs
        return round(missing) if is_loss else 0


_EPOC = " ".join(EPOC_CHANNELS)
_INSIGHT = "AF3 T7 Pz T8 AF4"
_MUSE = "TP9 AF7 AF8 TP10"
_UNICORN = "Fz C3 Cz C4 Pz PO7 Oz PO8"
_EMOTIV_RATES = (128, 256)
_OPENBCI_TEXT = "(OpenBCI Raw|OBCI Data Log)"

CYKIT = Description("an EPOC through CyKit", _EMOTIV_RATES, layout=" ".join(["Counter", *CYKIT_CHANNELS]), level=4200)

# By the number of sensors. Programs built on Emotiv's SDK save them among other unnamed columns, in any order.
EMOTIV_BY_SENSORS = {14: Description("an EPOC", _EMOTIV_RATES, raw_counts=True), 5: Description("an Insight", (128,))}

_EMOTIV = (
    Description("an EPOC, saved by TestBench or CyKit", _EMOTIV_RATES, says="units: ?emotiv", raw_counts=True),
    Description(
        "an EPOC X through emotiv-lsl", _EMOTIV_RATES, labels=_EPOC, says=r"^Epoc X \(", rate_is_a_setting=True
    ),
    Description("an EPOC", _EMOTIV_RATES, labels=_EPOC),
    Description("an Insight", (128,), labels=_INSIGHT),
    Description("an Emotiv headset", _EMOTIV_RATES, labels="EEGCounter|EEGInterpolated"),
    # EmotivPRO's LSL outlet loses its names on the way through OpenViBE. Markers came with release 3.
    *(
        Description(f"{name} through EmotivPRO", _EMOTIV_RATES, f"Timestamp Counter Interpolate {sensors} {markers}")
        for name, sensors in (("an EPOC", _EPOC), ("an Insight", _INSIGHT))
        for markers in ("HardwareMarker Markers", "HardwareMarker")
    ),
    CYKIT,
    # OpenViBE's driver and CyKit send the sensors in different orders, so these cannot be named.
    Description("an EPOC", _EMOTIV_RATES, layout="EEG*14", level=4200),
    Description("an EPOC with its references or gyros", _EMOTIV_RATES, layout="EEG*14 Other*2", level=4200),
)

_OPENBCI = (
    # The GUI names its columns from release 5 on. Before release 4 it does not say how many are EEG.
    *(
        Description(
            "OpenBCI's GUI", layout=f"Counter EEG*{count} ...", says=says, counter_period=period, microvolts=True
        )
        for count, period, says in (
            (4, 0, rf"{_OPENBCI_TEXT}.*(channels\W+4\b|Rate\W+(200|1600)\b)"),
            (8, 256, rf"{_OPENBCI_TEXT}.*channels\W+8\b"),
            (16, 256, _OPENBCI_TEXT),
            (8, 256, _OPENBCI_TEXT),
            (4, 0, _OPENBCI_TEXT),
        )
    ),
    Description("OpenBCI's GUI", says=_OPENBCI_TEXT, microvolts=True),
    Description("OpenBCI's GUI", (250, 125, 200), says="^obci_eeg", microvolts=True),  # its outlet holds EEG alone
    Description("a Cyton with its accelerometer", (250,), layout="EEG*8 Accelerometer*3"),
    Description("a Cyton and Daisy with their accelerometer", (125, 250), layout="EEG*16 Accelerometer*3"),
    Description("a Ganglion with its accelerometer", (200,), layout="EEG*4 Accelerometer*3"),
)

_OTHERS = (
    # The Unicorn's manuals put the counter before the battery, and its recordings have them the other way round.
    *(
        Description("a Unicorn", (250,), layout=f"{_UNICORN} Motion*6 {pair} Valid {more}", microvolts=True)
        for pair in ("Battery Counter", "Counter Battery")
        for more in ("", "Trigger", "DT Trigger")
    ),
    # Its outlet is there before its first sample.
    Description("a Unicorn", (250,), f"{_UNICORN} Motion*6 Battery Counter Valid", says=r"\(data\)$", microvolts=True),
    Description(
        "a Unicorn",
        (250,),
        labels="EEG1 EEG8 CNT|VALID|BAT|DT|TRIG|GYRX|ValidationIndicator|BatteryLevel|GyroscopeX",
        microvolts=True,
    ),
    Description("a Muse", (256, 220), labels=_MUSE),
    Description("a Neurosity headset", (256, 250), layout="Counter EEG*8 Marker Timestamp", microvolts=True),
)

# BrainFlow saves a board's rows with no names, and ends each with the time and, from release 4, a marker.
_BRAINFLOW_BOARDS = (
    ("a Cyton", (250, 1000), "Counter EEG*8 Other*13", 256),
    ("a Cyton and Daisy (or the synthetic board)", (125, 250, 1000), "Counter EEG*16 Other*13", 256),
    ("a Ganglion", (200,), "Counter EEG*4 Other*8", 0),
    ("a Ganglion with WiFi", (1600,), "Counter EEG*4 Other*18", 0),
    ("a Unicorn", (250,), f"{_UNICORN} Motion*6 Battery Counter Valid", 0),
    ("a Muse", (256,), f"Counter {_MUSE} AUX", 0),
    ("a Muse", (256,), f"Counter {_MUSE}", 0),
    ("a Muse S Athena", (256,), f"Counter {_MUSE} AUX*4", 256),
    ("a Muse S Athena", (256,), f"Packet {_MUSE} AUX*4", 0),  # the radio's own count lies above the lowest byte
    ("a Crown", (256,), "Counter CP3 C3 F5 PO3 PO4 F6 C4 CP4 Other", 0),
    ("a BrainBit", (250,), "Counter T3 T4 O1 O2 Resistance*4 Battery", 0),
    # An Explore numbers its packets of motion along with those of EEG, so a skipped number is no loss.
    *((f"an Explore of {count} channels", (250,), f"Packet EEG*{count} Other", 0) for count in (4, 8, 32)),
    ("a board of 4 channels", (250,), "Counter EEG*4 Other", 0),
    ("a board of 4 channels", (250,), "Counter EEG*4", 0),
    ("a board of 8 channels", (250,), "Counter EEG*8 Other", 0),
    ("a board of 8 channels", (250,), "Counter EEG*8", 0),
    ("a board of 8 channels", (125, 500), "Counter EEG*8 Other*2", 0),
    ("a board of 32 channels", (512,), "Counter EEG*32", 0),
)
_BRAINFLOW = tuple(
    Description(f"{name} through BrainFlow", rates, f"{layout} {ending}", counter_period=period, microvolts=True)
    for ending in ("Timestamp Marker", "Timestamp")
    for name, rates, layout, period in _BRAINFLOW_BOARDS
)

# Of those that fit, the one whose rate is nearest wins, and then the first.
KNOWN = (*_EMOTIV, *_OPENBCI, *_OTHERS, *_BRAINFLOW)
