"""Accepting analyses and running them: the queue, the workers and their supervisor."""
