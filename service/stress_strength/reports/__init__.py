"""An analysis as a printable report, and its result as tables."""
