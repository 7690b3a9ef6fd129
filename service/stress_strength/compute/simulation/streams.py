"""Random numbers that depend on the seed and the shard alone, whoever runs it."""

from collections.abc import Iterator

import numpy as np

from stress_strength.compute.arrays import Progress

# Samples drawn at a time: memory stays constant, and the arrays stay in the cache.
CHUNK = 15_000


def stream(seed: int, *key: int) -> np.random.Generator:
    """One of a seed's independent streams."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def chunks(samples: int, progress: Progress, size: int = CHUNK) -> Iterator[int]:
    """Sizes that sum to `samples`, with progress reported between them."""
    for start in range(0, samples, size):
        progress(start / samples)
        yield min(size, samples - start)
