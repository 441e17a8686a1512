"""Rules that look across tokens."""
