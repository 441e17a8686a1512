"""Frozen values that cannot be invalid. Nothing here knows about syntax; `str()` gives each in words."""
