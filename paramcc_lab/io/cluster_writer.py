"""Writing a result's clusters as a table or as JSON."""

import json
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Protocol

from paramcc_lab._util.files import FilePath
from paramcc_lab.graphs import Bipartite
from paramcc_lab.io.cells import spell_ids

#: The name by which a JSON file of clusters says what it is.
CLUSTERS_FORMAT = "paramcc-clusters"
#: The version of that format.
CLUSTERS_VERSION = 1


class WritableResult(Protocol):
    """What the writers need of a `Result`, which lies in a higher layer and describes each."""

    @property
    def nodes(self) -> Sequence[Hashable]: ...
    @property
    def clusters(self) -> Sequence[Sequence[Hashable]]: ...
    @property
    def colors(self) -> Sequence[Hashable] | None: ...
    @property
    def objective(self) -> str: ...
    @property
    def cost(self) -> float: ...
    @property
    def lower_bound(self) -> float | None: ...
    @property
    def optimal(self) -> bool: ...
    @property
    def status(self) -> str: ...
    @property
    def method(self) -> str: ...
    @property
    def seed(self) -> int: ...
    @property
    def problem(self) -> object: ...
    def memberships(self) -> Mapping[Hashable, Sequence[int]]: ...
    def save(self, path: FilePath) -> None: ...
    def to_html(self, path: FilePath) -> None: ...


def cluster_lines(result: WritableResult, separator: str) -> Iterator[str]:
    """Yield a header, and a line for each node in each of its clusters.

    Nodes such as ``("left", 1)`` are written as the user's own id, with a last column of sides.
    So are the two sides of a bipartite graph if one has the id 1 and the other "1".
    """
    sided = _split_sides(result)
    own_ids = result.nodes if sided is None else [own_id for _, own_id in sided.values()]
    distinct = list(dict.fromkeys(map(str, own_ids) if sided else own_ids))
    cell_of = dict(zip(distinct, spell_ids(distinct, separator), strict=True))
    palette = [color for color in dict.fromkeys(result.colors or ()) if color is not None]
    color_cells = dict(zip(palette, spell_ids(palette, separator), strict=True))
    header = ["node", "cluster"]
    if result.colors is not None:
        header.append("color")
    if sided:
        header.append("side")
    yield separator.join(header)
    for node, clusters in result.memberships().items():
        for cluster in clusters:
            cells = [cell_of[str(sided[node][1]) if sided else node], str(cluster)]
            if result.colors is not None:
                cells.append(color_cells.get(result.colors[cluster], ""))
            if sided:
                cells.append(sided[node][0])
            yield separator.join(cells)


def _split_sides(result: WritableResult) -> dict[Hashable, tuple[str, Hashable]] | None:
    """Return the side and the id of each node, if it takes both to tell them apart as text."""
    nodes = result.nodes
    graph = getattr(result.problem, "graph", None)
    sided: dict[Hashable, tuple[str, Hashable]] = {
        node: (node[0], node[1])
        for node in nodes
        if isinstance(node, tuple) and node[:-1] in [("left",), ("right",)]
    }
    if len(sided) < len(nodes):
        if not isinstance(graph, Bipartite) or len(set(map(str, nodes))) == len(nodes):
            return None
        sided = {
            node: ("left" if place < graph.n_left else "right", node)
            for place, node in enumerate(graph.nodes)
        }
    stay_apart = len({(side, str(own_id)) for side, own_id in sided.values()}) == len(nodes)
    return sided if stay_apart else None


def clusters_json(result: WritableResult, **more: object) -> str:
    """Return a result as one JSON object, with any `more` fields at its end.

    An id that JSON has no word for becomes text.
    """
    fields = {
        "format": CLUSTERS_FORMAT,
        "version": CLUSTERS_VERSION,
        "objective": result.objective,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "optimal": result.optimal,
        "status": result.status,
        "method": result.method,
        "seed": result.seed,
        "clusters": result.clusters,
    }
    if result.colors is not None:
        fields["colors"] = result.colors
    return json.dumps(fields | more, default=str, allow_nan=False)
