"""Strength that depends on the stress that it meets."""
