"""From EEG and markers to decisions. Everything here also runs in a replay."""
