"""Time and memory of reading five-minute weather, as ratios within one run.

python tests/benchmarks/weather.py
"""

import os
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

import vg_sym as vg


def write(path, years):
    times = pd.date_range("2010-01-01", periods=years * 365 * 288, freq="5min", name="time")
    noise = np.random.default_rng(0).random((len(times), 4))
    columns = ["temperature", "humidity", "radiation", "wind speed"]
    table = pd.DataFrame((noise * [30, 100, 900, 15]).round(2), times, columns)
    table.to_csv(path, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M")


def read_afresh(source):
    with tempfile.TemporaryDirectory() as cache:
        os.environ["VG_SYM_CACHE"] = cache
        return vg.read_weather(source)


if __name__ == "__main__":
    read_afresh("sand-point")  # imports
    print("years       rows  seconds  peak MB  per year, against one year")
    with tempfile.TemporaryDirectory() as folder:
        path, first = Path(folder, "weather.csv"), None
        for years in (1, 3, 10):
            write(path, years)
            began = time.perf_counter()
            rows = len(read_afresh(path).table)
            seconds = time.perf_counter() - began
            tracemalloc.start()
            read_afresh(path)
            megabytes = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            first = first or (seconds, megabytes)
            print(
                f"{years:5} {rows:10,} {seconds:8.1f} {megabytes:8.0f}  "
                f"time {seconds / years / first[0]:.2f}, memory {megabytes / years / first[1]:.2f}"
            )
