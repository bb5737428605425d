"""Timing, for whichever Python runs it."""
import statistics
import time
from collections.abc import Callable, Mapping

# Work that takes longer than this is timed once.
SLOW_SECONDS = 5


def median_seconds(works: Mapping[str, Callable[[], object]], turns: int) -> dict[str, float]:
    """The works take turns, so that all meet the same noise."""
    times: dict[str, list[float]] = {name: [] for name in works}
    for _ in range(turns):
        for name, work in works.items():
            if times[name] and times[name][0] > SLOW_SECONDS:
                continue
            start = time.perf_counter()
            work()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(values) for name, values in times.items()}
