"""Reading ten million edges, against pandas.read_csv and factorizing the ids."""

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
    rng, m = np.random.default_rng(0), 10_000_000
    numbers = pd.DataFrame(rng.integers(1_000_000, size=(m, 2)), columns=["source", "target"])
    tables = {
        "integer ids": lambda: numbers,
        "with weights of 4 decimals": lambda: numbers.assign(weight=rng.random(m).round(4)),
        "with weights of 17 digits": lambda: numbers.assign(weight=rng.random(m)),
        "text ids": lambda: "user_" + numbers.astype(str),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for name, table in tables.items():
            table().to_csv(path, index=False)
            ours, theirs = (
                timed(lambda read=read: read(path), 2)[0] for read in (pcc.read, with_pandas)
            )
            print(
                f"{name}: {ours:.2f} s, pandas {theirs:.2f} s; {ours / theirs:.2f} times",
                flush=True,
            )
