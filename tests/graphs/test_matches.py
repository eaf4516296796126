"""`match_graph`: its weights, its rules, and the layouts that Splink and dedupe write."""

import math
import warnings
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import paramcc_lab as pcc
from tests.kit.listing import partitions

pytestmark = pytest.mark.filterwarnings("error::paramcc_lab.InputNote")

CERTAIN = math.log(1e6)


def logit(p):
    return math.log(p / (1 - p))


def weights_of(graph):
    """Return each edge's weight by the set of its two ids."""
    pairs = (frozenset(graph.nodes[end] for end in edge) for edge in graph.edges.tolist())
    return dict(zip(pairs, graph.weights.tolist(), strict=True))


def expected(*rows):
    return pytest.approx({frozenset((u, v)): weight for u, v, weight in rows})


def splink_predictions():
    """Return Splink's columns in its order. The id 1 stands for three different records."""
    match_weight = np.array([3.0, 60.0, -2.0])
    return pd.DataFrame(
        {
            "match_weight": match_weight,
            "match_probability": 2**match_weight / (1 + 2**match_weight),
            "source_dataset_l": ["mill", "mill", "shop"],
            "source_dataset_r": ["shop", "yard", "yard"],
            "unique_id_l": [1, 1, 2],
            "unique_id_r": [1, 1, 1],
            "title_l": ["oak desk", "oak desk", "oak bed"],
            "title_r": ["oak desks", "oak desk", "oak desk"],
            "gamma_title": [1, 2, 0],
            "match_key": ["0", "0", "1"],
        }
    )


SPLINK_WEIGHTS = expected(
    (("mill", 1), ("shop", 1), 3 * math.log(2)),
    (("mill", 1), ("yard", 1), 60 * math.log(2)),  # its probability has rounded to 1
    (("shop", 2), ("yard", 1), -2 * math.log(2)),
)


def dedupe_scores(ids, id_type):
    return np.array(
        [((ids[0], ids[1]), 0.75), ((ids[1], ids[2]), 0.25)],
        dtype=[("pairs", id_type, 2), ("score", "f4")],
    )


@pytest.mark.parametrize("seed", range(5))
def test_the_cost_is_the_log_likelihood_that_a_clustering_loses(seed):
    rng = np.random.default_rng(seed)
    rows = [(u, v, rng.random()) for u, v in combinations(range(5), 2) if rng.random() < 0.8]
    problem = pcc.SignedCC(pcc.match_graph(rows, nodes=range(5)))
    ideal = sum(math.log(max(p, 1 - p)) for _, _, p in rows)
    for labels in partitions(5):
        found = sum(math.log(p if labels[u] == labels[v] else 1 - p) for u, v, p in rows)
        assert problem.cost(labels) == pytest.approx(ideal - found)


def test_the_threshold_is_the_probability_of_a_neutral_pair():
    graph = pcc.match_graph([("a", "b", 0.9), ("b", "c", 0.8), ("c", "d", 0.5)], 0.8)
    wanted = expected(("a", "b", math.log(9 / 4)), ("b", "c", 0), ("c", "d", math.log(1 / 4)))
    assert weights_of(graph) == wanted


def test_splinks_predictions_need_no_options():
    graph = pcc.match_graph(splink_predictions())
    assert weights_of(graph) == SPLINK_WEIGHTS
    assert graph.nodes == (("mill", 1), ("shop", 1), ("yard", 1), ("shop", 2))
    assert pcc.record_sources(graph) == ["mill", "shop", "yard", "shop"]
    without_probability = splink_predictions().drop(columns="match_probability")
    assert weights_of(pcc.match_graph(without_probability)) == SPLINK_WEIGHTS


def test_splinks_columns_in_capitals():
    in_capitals = splink_predictions().rename(columns=str.upper)
    assert weights_of(pcc.match_graph(in_capitals)) == SPLINK_WEIGHTS
    assert (
        weights_of(pcc.match_graph(in_capitals.drop(columns="MATCH_PROBABILITY"))) == SPLINK_WEIGHTS
    )


def test_splinks_columns_under_other_names():
    frame = splink_predictions().rename(columns=lambda name: name.replace("unique_id", "sku"))
    with pytest.warns(pcc.InputNote, match="taken from 'sku_l' and 'sku_r'"):
        assert weights_of(pcc.match_graph(frame)) == SPLINK_WEIGHTS

    frame = frame.rename(columns=lambda name: name.replace("source_dataset", "store"))
    graph = pcc.match_graph(frame, left=["store_l", "sku_l"], right=["store_r", "sku_r"])
    assert weights_of(graph) == SPLINK_WEIGHTS


def test_a_corrected_probability_overrules_the_match_weight():
    frame = splink_predictions()
    frame.loc[0, "match_probability"] = 0.1
    with pytest.warns(pcc.InputNote, match="does not fit their match_probability: 1;"):
        weights = weights_of(pcc.match_graph(frame))
    assert sorted(weights.values()) == pytest.approx([logit(0.1), logit(0.2), 60 * math.log(2)])


@pytest.mark.parametrize(("ids", "id_type"), [((7, 3, 9), int), (("x", "y", "007"), (str, 256))])
def test_dedupes_scores_need_no_options(ids, id_type, tmp_path):
    scores = dedupe_scores(ids, id_type)
    scores.tofile(tmp_path / "scores")
    np.save(tmp_path / "scores.npy", scores)
    for given in scores, np.memmap(tmp_path / "scores", scores.dtype), tmp_path / "scores.npy":
        graph = pcc.match_graph(given)
        assert graph.nodes == ids
        assert graph.weights.tolist() == pytest.approx([math.log(3), -math.log(3)])
    assert pcc.match_graph(scores[:0]).n_nodes == 0


def test_other_layouts_give_the_same_graph():
    frame = pd.DataFrame({"one": [5, 6], "other": [6, 7], "chance": [0.9, 0.2]})
    for given, options in [
        (frame, {}),
        (frame.to_numpy(), {}),
        (frame.set_index(["one", "other"])["chance"], {}),
        (frame.rename(columns={"chance": "Score"}).iloc[:, ::-1], {}),
        (frame.convert_dtypes().astype({"one": "category"}), {}),
        (frame.assign(day=1), {"left": "one", "right": "other", "probability": "chance"}),
    ]:
        graph = pcc.match_graph(given, **options)
        assert weights_of(graph) == expected((5, 6, logit(0.9)), (6, 7, logit(0.2)))


def test_large_ids_keep_their_digits_beside_a_column_of_another_type():
    frame = pd.DataFrame({"a": [2**60, 2**60 + 1], "b": [1.0, 2.0], "p": 0.9})
    assert pcc.match_graph(frame).nodes == (2**60, 1, 2**60 + 1, 2)


def test_probabilities_of_0_and_1_are_finite_and_never_outweighed():
    rows = [("a", "b", 1), ("b", "c", 0), ("c", "d", 0.6)]
    with pytest.warns(pcc.InputNote, match="pairs with the probability [01]: 1; .* -?13.8"):
        assert pcc.match_graph(rows).weights.tolist() == [CERTAIN, -CERTAIN, logit(0.6)]
    with pytest.warns(pcc.InputNote):
        weights = pcc.match_graph([*rows, ("d", "e", 1e-30), ("e", "f", 1 - 1e-12)]).weights
    assert weights[0] == weights[4] > CERTAIN
    assert weights[1] == weights[3] < -CERTAIN


def test_repeats_in_either_direction_get_their_mean():
    rows = [("a", "b", 0.9), ("b", "a", 0.6), ("a", "b", 0.2), ("b", "c", 0.7)]
    with pytest.warns(pcc.InputNote, match="score a pair again: 2;"):
        graph = pcc.match_graph(rows)
    mean = (logit(0.9) + logit(0.6) + logit(0.2)) / 3
    assert weights_of(graph) == expected(("a", "b", mean), ("b", "c", logit(0.7)))


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA])
def test_a_pair_without_a_probability_keeps_its_records(missing):
    with pytest.warns(pcc.InputNote, match="without a probability: 1;"):
        graph = pcc.match_graph([("a", "b", 0.9), ("b", "c", missing)])
    assert (graph.nodes, graph.n_edges) == (("a", "b", "c"), 1)


def test_equal_ids_are_one_record_unless_there_are_two_tables():
    rows = [(1, 1, 0.9), (1, 2, 0.8)]
    with pytest.warns(pcc.InputNote, match="with itself: 1; .* two_tables=True"):
        assert pcc.match_graph(rows).n_edges == 1
    graph = pcc.match_graph(rows, two_tables=True)
    assert (graph.nodes, graph.n_edges) == ((("left", 1), ("right", 1), ("right", 2)), 2)


def test_nodes_adds_the_records_that_are_in_no_pair():
    graph = pcc.match_graph([("a", "b", 0.9)], nodes="cba")
    assert (graph.nodes, graph.edges.tolist()) == (("c", "b", "a"), [[1, 2]])

    sources = ["yard", "yard", "shop", "shop", "mill"]
    records = pd.DataFrame({"unique_id": [2, 1, 2, 1, 1], "source_dataset": sources})
    graph = pcc.match_graph(splink_predictions(), nodes=records)
    assert pcc.record_sources(graph) == sources
    assert weights_of(graph) == SPLINK_WEIGHTS


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("pairs.csv", lambda frame, path: frame.to_csv(path)),
        ("pairs.tsv.gz", lambda frame, path: frame.to_csv(path, sep="\t", index=False)),
        ("german.csv", lambda frame, path: frame.to_csv(path, sep=";", decimal=",", index=False)),
        ("quoted.csv", lambda frame, path: frame.to_csv(path, quoting=1, index=False)),
        ("pairs.xlsx", lambda frame, path: frame.to_excel(path, index=False)),
        ("pairs.parquet", lambda frame, path: frame.iloc[[2, 0, 1]].to_parquet(path)),
    ],
)
def test_files_of_splinks_predictions(name, write, tmp_path):
    if name.endswith("parquet"):
        pytest.importorskip("pyarrow")
    write(splink_predictions(), tmp_path / name)
    assert weights_of(pcc.match_graph(tmp_path / name)) == SPLINK_WEIGHTS


def test_text_may_lack_a_header_and_have_words_for_scores(tmp_path):
    path = tmp_path / "pairs.csv"
    path.write_text("007,x,0.9\nx,8,NA\n8,9,\n")
    with pytest.warns(pcc.InputNote, match="without a probability: 2;"):
        assert pcc.match_graph(path).nodes == ("007", "x", "8", "9")

    path.write_text("match_weight,id_l,id_r\ninf,1,2\n-Infinity,2,3\n")
    with pytest.warns(pcc.InputNote, match="with the probability"):
        assert pcc.match_graph(path).weights.tolist() == [CERTAIN, -CERTAIN]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,p\n1,2,0.5\n2,3,97\n", "pairs.csv: line 3 has 97.0 in the column 'p'"),
        ("a,b,p\n1,2,0.5\n2,3,high\n", "line 3: 'high' is not a finite number"),
        ("a,b,p\n1,2,0.5\n2\n", "line 3: expected 3 cells, found 1"),
        ("a,b,p\n1,2,0.5\n2,3,4,0.5\n", "line 3: expected 3 cells, found 4"),
        ("a,b,p\n1,2,0.5\n,3,0.5\n", "line 3: a cell is empty"),
        ("", "no rows"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(text, message, tmp_path):
    (tmp_path / "pairs.csv").write_text(text)
    with pytest.raises(pcc.InputError, match=message):
        pcc.match_graph(tmp_path / "pairs.csv")


WIDE = pd.DataFrame({"a": [1], "b": [2], "c": [0.5], "d": [0.5]})


@pytest.mark.parametrize(
    ("pairs", "options", "message"),
    [
        ([(1, 2, 1.5)], {}, "row 0 has 1.5 .* from 0 to 1"),
        ([(1, 2, -0.1)], {}, "from 0 to 1"),
        ([(1, 2, "high")], {}, "must hold numbers"),
        ([(1, 2, 0.5), (1, None, 0.5)], {}, "row 1 has no value in the column 'right'"),
        ([([1], 2, 0.5)], {}, "hashable"),
        ([(1, 2)], {}, "not two records and a probability"),
        ({(1, 2): 0.5}, {}, "not a dict"),
        ([(1, 2, 0.5)], {"threshold": 1}, "above 0 and below 1"),
        ([(1, 2, 0.5)], {"nodes": [1]}, "the record 2, which is not in nodes"),
        ([(1, 2, 0.5)], {"nodes": WIDE}, "nodes needs the columns"),
        (WIDE, {}, "left= and right=; the table has 'a', 'b', 'c', 'd'"),
        (WIDE, {"left": "a"}, "go together"),
        (WIDE, {"left": "a", "right": "b"}, "with probability="),
        (WIDE, {"left": "a", "right": "e", "probability": "c"}, "no column 'e'"),
        (WIDE, {"left": "a", "right": "a", "probability": "c"}, "three different columns"),
        (WIDE, {"left": ["a", "b"], "right": "d", "probability": "c"}, "each be one column"),
        (pd.DataFrame([[1, 2, 0.5]], columns=list("aap")), {}, "two columns named 'a'"),
        (splink_predictions(), {"two_tables": True}, "this one has them"),
    ],
)
def test_bad_input_is_refused(pairs, options, message):
    with pytest.raises(pcc.InputError, match=message), warnings.catch_warnings(action="ignore"):
        pcc.match_graph(pairs, **options)


def test_records_without_sources_have_none_to_give():
    with pytest.raises(pcc.InputError, match="the record 'a' has no source"):
        pcc.record_sources(pcc.match_graph([("a", "b", 0.9)]))
