// Keeping only the newest of overlapping requests, so that a late answer is never shown.

/** Gives a function that returns a new signal and aborts the one that it returned before. */
export function superseding() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}

/** Rejects if the signal has aborted by the time that the pause ends. */
export async function pause(milliseconds, signal) {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  signal.throwIfAborted();
}
