"""Reading ten million edges, against pandas.read_csv and factorizing the ids, and previewing them.

Usage: python benchmarks/reading.py [PART OF A TABLE'S NAME] [EDGES]
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from timing import timed

import paramcc_lab as pcc


def with_pandas(path):
    frame = pd.read_csv(path)
    return pd.factorize(pd.concat([frame["source"], frame["target"]], ignore_index=True))


if __name__ == "__main__":
    warnings.simplefilter("ignore", pcc.InputNote)
    wanted = sys.argv[1] if len(sys.argv) > 1 else ""
    m = int(sys.argv[2]) if len(sys.argv) > 2 else 10_000_000
    rng = np.random.default_rng(0)
    numbers = pd.DataFrame(rng.integers(m // 10, size=(m, 2)), columns=["source", "target"])
    tables = {
        "integer ids": lambda: numbers,
        "with weights of 4 decimals": lambda: numbers.assign(weight=rng.random(m).round(4)),
        "with weights of 17 digits": lambda: numbers.assign(weight=rng.random(m)),
        "text ids": lambda: "user_" + numbers.astype(str),
    }
    print("| Table | `read` | pandas | Ratio | `preview` |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for name, table in tables.items():
            if wanted not in name:
                continue
            table().to_csv(path, index=False)
            ours, theirs, glance = (
                timed(lambda read=read: read(path), 2)[0]
                for read in (pcc.read, with_pandas, pcc.preview)
            )
            cells = f"{ours:.2f} s | {theirs:.2f} s | {ours / theirs:.2f} | {glance:.2f} s"
            print(f"| {name} | {cells} |", flush=True)
