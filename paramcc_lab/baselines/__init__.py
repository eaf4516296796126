"""The methods that the papers compare with. Each returns labels, or clusters where they overlap.

`metis` and `kahypar` need the extra ``baselines``; `available` says whether it is installed.

Examples
--------
>>> import paramcc_lab as pcc
>>> karate = pcc.datasets.load("karate")
>>> pcc.metrics.ari(karate.labels, graclus(karate.data, 2, seed=0)) > 0.7
True
"""

from paramcc_lab.baselines.clusterone import clusterone
from paramcc_lab.baselines.graclus import graclus
from paramcc_lab.baselines.markov import INFLATIONS, mcl
from paramcc_lab.baselines.partitioners import available, kahypar, metis
from paramcc_lab.baselines.spectral import spectral
from paramcc_lab.baselines.tensor import tsc

__all__ = [
    "INFLATIONS",
    "available",
    "clusterone",
    "graclus",
    "kahypar",
    "mcl",
    "metis",
    "spectral",
    "tsc",
]
