"""Humdrum and gabc files, from bytes to documents."""
