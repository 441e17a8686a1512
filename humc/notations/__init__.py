"""Finds grammars, and gives their tokens meaning: visitors (text to model) and writers (model to text)."""
