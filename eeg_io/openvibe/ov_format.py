"""The node ids of an .ov file: FILE, then STREAMS, then one CHUNK after another."""

MAGIC = b"\x1a\x45\xdf\xa3"
OLD_MAGIC = b"\x00\x40\xf5\x95\x05\xab\x36\x84\xc8\xd8"  # early releases of OpenViBE begin with STREAMS

FILE = 0x0A45DFA3
DOC_TYPE = 0x0282
EBML_VERSION = 0x0286
MAX_ID_LENGTH = 0x02F2

STREAMS = 0xF59505AB3684C8D8
COMPRESSION = 0x40358769166380D1
STREAM_TYPE = 0x732EC1D1FE904087
SIGNAL_TYPE = 0x5BA36127195FEAE1
STIMULATIONS_TYPE = 0x6F752DD0082A321E

CHUNK = 0x2E60AD1887A29BDF
STREAM_INDEX = 0x30A56D8AB9C12238
START = 0x093E6A0AC5A9467B
END = 0x8B5CCCD9C5024F29
CONTENT = 0x8D4B0BE87051265C

# Our one addition, inside FILE, where OpenViBE skips it. It says that every channel is EEG in microvolts, and holds
# the exact rate, which OpenViBE rounds to whole hertz.
OURS = int.from_bytes(b"vepkey", "big")
OURS_VERSION = 1
OURS_RATE = 2
VERSION = 1
