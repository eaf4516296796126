"""The report's sentences follow from its numbers, for every problem and any names."""

import ast
import json
import re
from dataclasses import replace
from html import escape

import networkx as nx
import pytest

import paramcc_lab as pcc
from paramcc_lab import metrics, workflow
from paramcc_lab.results.prose import listing
from paramcc_lab.results.wording import OBJECTIVES

SECTIONS = [
    "summary",
    "what_was_read",
    "what_was_found",
    "how_near_optimal",
    "doubtful_nodes",
    "other_scales",
    "against_classes",
    "what_to_try_next",
]
#: Two triangles, and a node x that has an edge to two nodes of each.
TORN = "a,b\nb,c\na,c\nd,e\ne,f\nd,f\nx,a\nx,b\nx,d\nx,e\n"


def text_of(report):
    return "\n".join(str(getattr(report, section)()) for section in SECTIONS)


def file_with(tmp_path, text, name="edges.csv"):
    path = tmp_path / name
    path.write_text(text, "utf-8")
    return path


def dataset_of(graph):
    return pcc.datasets.Dataset("mine", pcc.Graph.from_networkx(graph, weight=None))


def test_every_problem_has_its_words():
    assert set(OBJECTIVES) == {kind.build for kind in workflow.PROBLEMS.values()}


@pytest.mark.parametrize("problem", workflow.PROBLEMS)
def test_every_problem_has_an_example_and_a_report(problem):
    options = {"resolution": 1} if problem in ("lambdacc", "hyperlam") else {}
    report = workflow.report(workflow.example(problem), problem, options, seed=0)
    text = text_of(report)
    assert f"The search found {len(report.result.clusters)} cluster" in text
    assert not re.search(r"\b(nan|inf|None|<NA>)\b", text.replace(report.result.objective, ""))
    assert report.proved == report.result.lower_bound
    assert report.result.cost < report.cost_alone

    # Constraints are suggested for just the problems that take them.
    pair = [report.result.nodes[:2]]
    if report.problem.takes_constraints:
        labels = pcc.solve(report.problem, apart=pair, seed=0, certify=False).labels
        assert labels[0] != labels[1]
    else:
        with pytest.raises(pcc.InputError):
            pcc.solve(report.problem, apart=pair)


def test_the_answer_is_that_of_analyse():
    report = workflow.report("florentine", "lambdacc", seed=3)
    assert (
        report.result.clusters == workflow.analyse("florentine", "lambdacc", seed=3).result.clusters
    )
    assert report.second.seed != report.result.seed


def test_a_node_that_is_torn_is_named(tmp_path):
    report = workflow.report(file_with(tmp_path, TORN), "editing", seed=0)
    assert "a graph with 7 nodes and 10 edges" in str(report.what_was_read())
    assert "Nothing was merged" in str(report.what_was_read())
    assert "costs 3, where leaving every node alone costs 10" in str(report.what_was_found())
    assert "2 clusters. They have 4 and 3 nodes." in str(report.summary())
    assert (
        "1 of the 7 nodes could nearly as well be elsewhere. It is x, in cluster 0. "
        "Putting it in cluster 1 would not change the cost at all."
    ) in str(report.doubtful_nodes())
    assert "More time would not help" in str(report.what_to_try_next())


@pytest.mark.parametrize("ids", ["abcdefx", range(7)])
def test_the_suggested_constraint_can_be_pasted_and_moves_the_doubtful_node(ids):
    torn = nx.parse_edgelist(TORN.split(), delimiter=",")
    dataset = dataset_of(nx.relabel_nodes(torn, dict(zip("abcdefx", ids, strict=True))))
    report = workflow.report(dataset, "editing", seed=0)
    options = ast.literal_eval(re.search("options = (.*)", str(report.what_to_try_next()))[1])
    steered = workflow.analyse(dataset, "editing", options, seed=0).result
    ((node, partner),) = options["together"]
    assert node == ids[-1] and steered.cost == report.result.cost
    assert report.result.memberships()[node] != report.result.memberships()[partner]
    assert steered.memberships()[node] == steered.memberships()[partner]

    assert "not the only one" in str(replace(report, second=steered).how_near_optimal())
    assert "not the only one" not in str(replace(report, second=report.result).how_near_optimal())


@pytest.mark.parametrize(
    ("lam", "words"), [(0.1, "0.2. Separating them costs 0.8."), (2, "4. Joining them costs 3.")]
)
def test_the_example_of_a_pair_is_priced_as_the_problem_does(lam, words):
    report = workflow.report(dataset_of(nx.path_graph(3)), "lambdacc", {"lam": lam}, seed=0)
    assert f"repel by {lam} × 1 × 2 = {words}" in str(report.what_was_found())
    change = report.problem.cost([0, 1, 2]) - report.problem.cost([0, 0, 1])
    assert change == pytest.approx(1 - 2 * lam)


def test_the_summary_says_whether_the_data_single_out_a_scale():
    cliques = workflow.report(dataset_of(nx.ring_of_cliques(4, 8)), "lambdacc", seed=0)
    path = workflow.report(dataset_of(nx.path_graph(60)), "lambdacc", seed=0)
    assert "The scale:" in str(cliques.summary())
    assert ["do not single out" in str(each.summary()) for each in (cliques, path)] == [False, True]


def test_two_kinds_of_node_are_pointed_out_where_the_problem_ignores_them():
    for problem, is_ignored in ("editing", True), ("pbcc", False):
        text = text_of(workflow.report("davis", problem, seed=0))
        assert "The left nodes are" in text and "The right nodes are" in text
        assert ("takes no notice" in text) == ('problem = "pbcc"' in text) == is_ignored


def test_merged_classes_are_named(tmp_path):
    labels = file_with(tmp_path, "a,p\nb,q\nc,q\nd,r\n", "labels.csv")
    report = workflow.report(file_with(tmp_path, TORN), "editing", labels=labels, seed=0)
    assert "q and p are each mostly in cluster" in str(report.summary())
    assert "a, b" in str(report.summary())  # the best connected nodes of a cluster
    matching = replace(report, classes={"a": "p", "b": "p", "d": "r"})
    assert "merged:" not in str(matching.summary())


def test_every_cluster_that_merges_classes_is_named_or_counted():
    report = workflow.report(dataset_of(nx.caveman_graph(6, 3)), "editing", seed=0)
    text = str(replace(report, classes={node: node for node in range(18)}).against_classes())
    text = " ".join(text.split())
    assert text.count("are each mostly in cluster") == 4
    assert "The same happens in 2 more clusters." in text


def test_the_summary_says_what_a_dataset_is_about():
    dataset = replace(dataset_of(nx.path_graph(4)), description="Stops on a line.")
    assert "Stops on a line." in str(workflow.report(dataset, "editing", seed=0).summary())


def test_notes_on_both_files_are_reported_once_and_are_no_warnings(tmp_path, recwarn):
    edges = file_with(tmp_path, TORN + "a,a\n")
    labels = file_with(tmp_path, "a,one\nb,one\nd,two\nnobody,two\n", "labels.csv")
    report = workflow.report(edges, "editing", labels=labels, seed=0)
    assert len(report.notes) == 2 and not recwarn.list
    assert "2 notes" in str(report.summary())
    assert "Nothing was merged" not in str(report.what_was_read())
    assert "3 of the 7 nodes have a label, in 2 classes" in str(report.against_classes())
    assert report.scores["ari"] == 1


def test_the_table_of_classes(tmp_path):
    labels = file_with(tmp_path, "a,p\nb,q\nc,q\nd,q\n", "labels.csv")
    report = workflow.report(file_with(tmp_path, TORN), "editing", labels=labels, seed=0)
    table = report.class_table()
    assert table.index.tolist() == ["q", "p"]
    cluster_of_b = report.result.memberships()["b"][0]
    assert table.loc["q"].tolist() == pytest.approx([3, cluster_of_b, 2, 2 * 2 / (3 + 3)])


def test_a_datasets_classes_have_their_names():
    report = workflow.report("karate", "editing", seed=0)
    assert set(report.class_table().index) == {"Mr. Hi", "Officer"}
    truth = pcc.datasets.load("karate").labels
    assert report.scores["ari"] == pytest.approx(metrics.ari(truth, report.result.labels))


def test_a_poor_answer_is_called_poor():
    good = workflow.report(dataset_of(nx.ring_of_cliques(4, 5)), "editing", seed=0)
    assert good.has_small_gap and "the very same clusters" in str(good.how_near_optimal())

    poor = replace(good, result=pcc.evaluate(good.problem, list(range(20))))
    assert not poor.has_small_gap
    for words in [
        "That gap is wide",
        "a cost that is lower by 40",
        "have little in common",
        "No two nodes are together",
        "would lower the cost by 1",
        "Give it more time",
        "Try a coarser scale",
    ]:
        assert words in text_of(poor) and words not in text_of(good)


def test_a_wide_gap_is_laid_to_the_bound_only_if_two_searches_agree():
    report = workflow.report(dataset_of(nx.ring_of_cliques(4, 5)), "editing", seed=0)
    weak = replace(report, result=replace(report.result, lower_bound=1.0))
    at_odds = replace(weak, second=pcc.evaluate(report.problem, [0] * 20))
    blames_the_bound = ["weak side" in text_of(each) for each in (report, weak, at_odds)]
    assert blames_the_bound == [False, True, False]


def test_one_cluster_calls_for_a_finer_scale():
    report = workflow.report(dataset_of(nx.complete_graph(5)), "editing", seed=0)
    assert "Try a finer scale" in str(report.what_to_try_next())


def test_the_second_search_obeys_the_constraints():
    report = workflow.report("karate", "editing", {"max_size": 2}, seed=0)
    assert max(map(len, report.second.clusters)) == 2


def test_a_suggested_lam_can_be_pasted_and_gives_what_was_promised():
    report = workflow.report("florentine", "lambdacc", seed=0)
    pattern = r"Try about (\d+) clusters\..*: options = (.*)"
    suggestions = re.findall(pattern, str(report.what_to_try_next()))
    assert suggestions
    for promised, options in suggestions:
        result = workflow.analyse("florentine", "lambdacc", json.loads(options), seed=0).result
        assert len(result.clusters) == int(promised)


def test_a_lam_that_fits_the_classes_is_offered_as_fitted(tmp_path):
    profile = workflow.analyse("florentine", "lambdacc", seed=0).profile
    rows = profile.with_clusters(7).to_frame().to_csv(index=False)
    labels = file_with(tmp_path, rows, "labels.csv")
    report = workflow.report("florentine", "lambdacc", labels=labels, seed=0)
    assert "reaches an ARI of 1.00. It was picked by looking" in str(report.what_to_try_next())


def test_names_stay_text(tmp_path):
    name = "</script><img onerror=x>$x^$"
    edges = file_with(tmp_path, TORN.replace("x", name), "<img src=y>.csv")
    labels = file_with(tmp_path, "a,<img p>\nb,<img q>\nc,<img q>\n", "labels.csv")
    report = workflow.report(edges, "editing", labels=labels, seed=0)
    pages = [getattr(report, section)()._repr_html_() for section in SECTIONS]
    assert all("<img" not in page and "mathjax_ignore" in page for page in pages)
    for text in name, "<img src=y>.csv", "<img q>":
        assert escape(text) in "".join(pages)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_a_graph_without_edges_has_a_report(n):
    text = text_of(workflow.report(dataset_of(nx.empty_graph(n)), "lambdacc", seed=0))
    assert "there are no edges" in text and "No two nodes are together" in text


def test_a_missing_file_of_labels_is_refused_before_the_search(tmp_path, monkeypatch):
    monkeypatch.setattr(workflow, "solve", lambda *args, **options: pytest.fail("it searched"))
    with pytest.raises(pcc.InputError, match="absent"):
        workflow.report("karate", "editing", labels=tmp_path / "absent.csv")


def test_an_example_needs_a_known_problem_and_profile():
    with pytest.raises(pcc.InputError, match="problem"):
        workflow.example("edit")
    with pytest.raises(pcc.InputError, match="profile"):
        workflow.example("editing", "slow")


def test_listing():
    assert [listing("abcd"[:n], most=3) for n in range(5)] == [
        "",
        "a",
        "a and b",
        "a, b and c",
        "a, b, c and 1 more",
    ]
    assert len(listing(["x" * 10_000])) < 100
