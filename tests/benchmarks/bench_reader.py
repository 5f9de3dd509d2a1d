"""Reading order lines: time beside pandas, peak memory, and growth with the size of the file."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
import xlsxwriter

from tests.benchmarks.harness import Result, memory, peak_gigabytes, seconds, within
from xlspares.tables.files import read_table
from xlspares.tables.table import Table

LINES, SHEET_LINES = 5_000_000, 100_000
DATES = ["order_date", "delivery_date"]


def order_lines(count):
    """Simulated: ten lines a part, over fifteen years."""
    random = np.random.RandomState(1)
    parts = pa.array([f"P{number:07}" for number in range(count // 10)])
    ordered = np.datetime64("2010-01-01") + random.randint(0, 5500, count)
    return pa.table(
        {
            "part": parts.take(random.randint(0, len(parts), count)),
            "order_date": ordered,
            "delivery_date": ordered + random.randint(5, 200, count),
            "quantity": random.randint(1, 500, count),
            "price": random.lognormal(5, 2, count).round(2),
        }
    )


def write(count, path):
    lines = order_lines(count)
    if path.suffix == ".csv":
        pyarrow.csv.write_csv(lines, path)
    elif path.suffix == ".parquet":
        pyarrow.parquet.write_table(lines, path)
    else:
        with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
            sheet = workbook.add_worksheet()
            for position, (name, cells) in enumerate(lines.to_pydict().items()):
                sheet.write_column(0, position, [name, *cells])
    return path


def typed(table):
    return table.categories("part"), *map(table.dates, DATES), *map(table.numbers, ("quantity", "price"))


def typed_by_pandas(frame):
    return pd.factorize(frame["part"]), *(pd.to_datetime(frame[name]) for name in DATES)


def measure(path):
    """Seconds, peak gigabytes, and gigabytes beyond the imports, in a fresh process."""
    command = [sys.executable, "-m", "tests.benchmarks.bench_reader", str(path)]
    return tuple(map(float, subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True).split()))


def growth(what, small, large, unit):
    ratio = large / small
    return Result(
        what, f"{large:.3g} {unit}", f"a tenth: {small:.3g} {unit}", f"{ratio:.1f} times", "at most 15", ratio <= 15
    )


def run():
    peers = {
        "csv": (LINES, "pandas.read_csv", pd.read_csv),
        "parquet": (LINES, "pandas.read_parquet", pd.read_parquet),
        "xlsx": (SHEET_LINES, "pandas.read_excel", pd.read_excel),
    }
    with tempfile.TemporaryDirectory() as folder:
        for kind, (count, name, peer) in peers.items():
            small, large = (write(size, Path(folder, f"{size}.{kind}")) for size in (count // 10, count))
            (small_time, _, small_memory), (time, peak, large_memory) = measure(small), measure(large)
            what = f"Read and type {count:,} order lines, {kind}"
            peer_time = seconds(lambda peer=peer, large=large: typed_by_pandas(peer(large)), repeats=1)
            yield within(what, time, f"{name}, factorize, to_datetime", peer_time, 2)
            yield memory(what, peak, 2)
            yield growth(f"Ten times the {kind} lines: time", small_time, time, "s")
            yield growth(f"Ten times the {kind} lines: memory", small_memory, large_memory, "GB")
    lines = order_lines(100).to_pydict()
    rows = [list(lines), *map(list, zip(*lines.values(), strict=True))]
    ours = seconds(lambda: typed(Table.from_rows(rows)), calls=20)
    peer_time = seconds(lambda: typed_by_pandas(pd.DataFrame(rows[1:], columns=rows[0])), calls=20)
    yield within("Type a range of 100 order lines", ours, "pandas.DataFrame, factorize, to_datetime", peer_time, 5)


if __name__ == "__main__":
    at_start = peak_gigabytes()
    duration = seconds(lambda: typed(read_table(Path(sys.argv[1]))), repeats=1)
    print(duration, peak_gigabytes(), peak_gigabytes() - at_start)
