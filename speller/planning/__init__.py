"""Deciding what the keyboard shows next."""
