"""Measurements of speed, accuracy and coverage. None of them is a test."""
