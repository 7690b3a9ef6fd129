"""Strength that changes with time, mileage or cycles."""
