"""Strength and stress as formulas of random variables."""
