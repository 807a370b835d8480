import gc
import statistics
import time


def seconds(work):
    gc.collect()
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def medians(rounds, **works):
    """Each gives its own time. They take turns, so that a slow spell falls on all alike."""
    times = {name: [] for name in works}
    for _ in range(rounds):
        for name, work in works.items():
            times[name].append(work())
    return {name: statistics.median(each) for name, each in times.items()}


def p95(times):
    return statistics.quantiles(times, n=20)[-1]


def verdict(what, ratio, *, least=None, most=None):
    met = ratio >= least if least else ratio <= most
    target = f"at least {least}" if least else f"at most {most}"
    print(
        f"  {what}: {ratio:.2f} times (target {target}): {'met' if met else 'MISSED'}", flush=True
    )
    return met
