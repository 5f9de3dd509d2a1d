"""`python -m tests.benchmarks [NAME]...` runs the benchmarks, and prints a Markdown table."""

import importlib
import sys
from pathlib import Path

if __name__ == "__main__":
    names = sys.argv[1:] or sorted(path.stem[6:] for path in Path(__file__).parent.glob("bench_*.py"))
    print("| Benchmark | xlspares | Peer | Result | Target | Met |\n|---|---|---|---|---|---|")
    for name in names:
        for result in importlib.import_module(f"tests.benchmarks.bench_{name}").run():
            cells = (result.what, result.ours, result.peer, result.outcome, result.target)
            print(f"| {' | '.join(cells)} | {'yes' if result.met else 'no'} |", flush=True)
