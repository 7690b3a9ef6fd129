"""From the bytes of a file, as people save it, to a sample. Start at `reading.read_dataset`."""
