"""The command line: the only part of humc that prints."""
