"""The mathematics, on numpy and scipy alone: no I/O and no global random state."""
