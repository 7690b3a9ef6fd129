"""Random numbers that depend on the seed and the shard alone, whoever runs it."""

import numpy as np


def stream(seed: int, *key: int) -> np.random.Generator:
    """One of a seed's independent streams."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))
