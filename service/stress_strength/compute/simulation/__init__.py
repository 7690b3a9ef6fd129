"""Failure probabilities by random sampling."""
