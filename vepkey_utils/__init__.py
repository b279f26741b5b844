"""Helpers that know nothing of EEG or keys: folders, text files, sockets and optional packages."""
