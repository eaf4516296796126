"""Which column of a table becomes what, in files, DataFrames and files of classes."""

import contextlib
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paramcc_lab as pcc

from .tables import CASES, MANY, PAIRS, lines


def spelt(data):
    """Return the edges as `tables` writes them, with the two ends in either order."""
    graph = data.graph if isinstance(data, pcc.Bipartite) else data
    found = set()
    for edge, ((u, v), weight) in enumerate(zip(graph.edges, graph.weights, strict=True)):
        values = "" if weight == 1 else f":{weight:.12g}"
        values += "".join(f"/{color}" for color in graph.colors.of(edge)) if graph.colors else ""
        ends = [str(graph.nodes[end]).replace(" ", "_") for end in (u, v)]
        found.add(frozenset(f"{a}-{b}{values}" for a, b in (ends, ends[::-1])))
    return found


def has_edges(data, edges):
    found, wanted = spelt(data), set(edges.split())
    return len(found) == len(wanted) and all(either & wanted for either in found)


def with_notes(function, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        value = function(*arguments, **options)
    return value, " | ".join(str(each.message) for each in caught)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.txt").write_text(text, "utf-8")
        return tmp_path / "table.txt"

    return save


@pytest.mark.parametrize("name", CASES)
def test_a_table_gives_its_edges_and_tells_what_was_guessed(saved, name):
    case = CASES[name]
    data, notes = with_notes(pcc.read, saved(case.text), **case.options or {})
    assert has_edges(data, case.edges), (spelt(data), notes)
    assert case.note in notes and bool(case.note) == bool(notes), notes


@pytest.mark.parametrize(
    "name",
    [
        "triples with a header",
        "unnamed",
        "SUID",
        "index above numbers",
        "Splink",
        "years named like ends",
        "dates named like ends",
        "a date last",
        "Gephi",
        "friends",
        "weight and sign",
        "ids under two names",
    ],
)
def test_a_dataframe_is_read_as_its_file_is(name):
    frame = pd.read_csv(io.StringIO(CASES[name].text))
    problem, notes = with_notes(pcc.SignedCC, frame)
    assert has_edges(problem.graph, CASES[name].edges)
    assert "=" not in notes  # a problem has no options for reading


@pytest.mark.parametrize(
    ("text", "message", "options", "edges"),
    [
        (
            "league,venue,home,away\nx,p,ash,bay\ny,q,bay,cob\n",
            r"\('league', 'venue'\) or \('home', 'away'\): source=",
            {"source": "home", "target": "away"},
            "ash-bay bay-cob",
        ),
        (
            lines(*(f"{row},{u},{v}" for row, (u, v) in enumerate(PAIRS))),
            r"\(0, 1\) or \(1, 2\): source=",
            {"source": 1, "target": 2},
            MANY,
        ),
        (
            ",".join(["u", "v", *(f"c{i}" for i in range(20))]) + "\na,b" + ",2" * 20,
            r"'c5', \(8 more\), 'c14', .* 'c19': name one with weight=",
            {"weight": "c19"},
            "a-b:2",
        ),
        (
            "id1,id2,sign\n0,1,1.0\n1,2,\n",
            "line 3: .* the weight is empty, in the column 'sign'.* missing='skip'",
            {"missing": "skip"},
            "0-1",
        ),
        ("a,b,2\nb,c,\nc,d,3\n", "line 2: .* weight is empty", {"missing": "skip"}, "a-b:2 c-d:3"),
        ("a,b,2\nb,c,NA\n", "line 2: 'NA' .* missing='skip'", {"missing": "skip"}, "a-b:2"),
        ("a b +\nb c ?\nc d -\n", "line 2: '\\?' is not a sign", {"weight": False}, None),
        ("u,v,w,sign\na,b,-2,+\n", "line 2: .* negative and its sign", {"sign": False}, "a-b:-2"),
        (
            "u,v,w,sign\na,b,2,1\nb,c,3,(1)\n",
            "line 3: .* not a sign",
            {"sign": False},
            "a-b:2 b-c:3",
        ),
        (
            ",2,5\n2,3,4\n3,1,5\n3,4,2\n",
            "line 1: .* empty",
            {"missing": "skip"},
            "2-3:4 1-3:5 3-4:2",
        ),
        ("a\tb\t1,250\n", "decimal=',' or decimal='.'", {"decimal": "."}, "a-b:1250"),
        ("a;b;1.5\nb;c;2,5\nc;d;3.5\n", "line 2: '2,5' is not", {"weight": False}, "a-b b-c c-d"),
        ("u,v\na,b,1\nb,c,2\n", "line 2: a cell is left over", {"skip": 1}, "a-b b-c:2"),
        ("1 2\n2 3 % new\n1 3\n", "ends in a comment", {"comment": "%"}, "1-2 2-3 1-3"),
        ("SUID,interaction,name\n7,pp,a (pp) b\n8,pd,b (pd) c\n", "Cytoscape", None, None),
    ],
    ids=lambda value: "",
)
def test_an_error_names_the_option_that_settles_it(saved, text, message, options, edges):
    with pytest.raises(pcc.InputError, match=message):
        with_notes(pcc.read, saved(text))
    if edges:
        assert has_edges(with_notes(pcc.read, saved(text), **options)[0], edges)


def test_a_matrix_with_numbered_rows_stays_one(saved):
    for text in (
        ",s1,s2,s3\n3,5,4,7\n7,4,3,9\n",
        ",tea,jam\n3,1,0\n7,1,1\n",
        ",p,q\n3,.5,2\n7,1,4\n",
    ):
        assert with_notes(pcc.read, saved(text))[0].left == (3, 7)


@pytest.mark.parametrize("text", ["1\n2\n3\n2\n4\n", "a:b:c\nb:d\n", "node,edge\na,1\nb,2\na,3\n"])
def test_hyperedges_of_one_node_are_not_returned_in_silence(saved, text):
    with pytest.warns(pcc.InputNote, match="no hyperedge has two nodes"):
        pcc.read(saved(text), kind="hypergraph")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("{'a', 'b', 'c'}\n{'b', 'd'}\n", {}),
        ("0,1,2\na,b,c\nb,d,\n", {}),
        (",0,1,2\n0,a,b,c\n1,b,d,\n", {}),
        ("a b c # the first\nb d\n", {}),
        ("a,b,c\nb,d,NA\n", {"missing": "skip"}),
    ],
)
def test_hyperedges_as_programs_write_them(saved, text, options):
    hypergraph, notes = with_notes(pcc.read, saved(text), kind="hypergraph", **options)
    assert hypergraph.hyperedges == [("a", "b", "c"), ("b", "d")] and notes


def test_left_and_right_are_the_same_to_read_and_to_solve(saved):
    path = saved("left,right,score\na,b,0.9\nb,c,-0.2\n")
    analysis, _ = with_notes(pcc.workflow.analyse, path, "signed", seed=0)
    assert analysis.data.nodes == with_notes(pcc.read, path)[0].nodes == ("a", "b", "c")
    ratings, notes = with_notes(pcc.read, saved("left,right,score\n1,1,5\n1,2,3\n2,1,4\n"))
    assert ratings.n_nodes == 4 and "kind='graph'" in notes


def test_ids_on_both_sides_are_written_as_typed_and_read_back(saved, tmp_path):
    graph, _ = with_notes(pcc.read, saved("1,1\n1,7\n2,8\n"), kind="bipartite")
    result = pcc.evaluate(pcc.PBCC(graph), [0, 1, 0, 0, 1])
    pcc.write(result, tmp_path / "clusters.csv")
    assert (tmp_path / "clusters.csv").read_text().split() == [
        "node,cluster,side", "1,0,left", "2,1,left", "1,0,right", "7,0,right", "8,1,right"
    ]  # fmt: skip
    classes = pcc.read_labels(tmp_path / "clusters.csv", graph.nodes)
    assert classes == dict(zip(graph.nodes, "01001", strict=True))


def test_pairs_in_the_index_of_a_dataframe():
    pairs = pd.MultiIndex.from_tuples([(10, 11), (11, 12), (10, 12)])
    frame = pd.DataFrame({"name": [1, 0, 1], "city": [1, 1, 0], "score": [0.9, -0.2, 0.4]}, pairs)
    edges = "10-11:0.9 11-12:-0.2 10-12:0.4"
    named = frame.rename_axis(["from", "to"])
    for each in (frame, frame[["score"]], named, named.reset_index("to")):
        assert has_edges(with_notes(pcc.SignedCC, each)[0].graph, edges)
    # Here the index only says which table and which row each edge came from.
    stacked = pd.concat({"old": pd.DataFrame({"p": ["a", "b"], "q": ["b", "c"]})})
    assert has_edges(with_notes(pcc.SignedCC, stacked)[0].graph, "a-b b-c")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (np.nan, "no value in the column 'weight'; frame.dropna"),
        (np.inf, "inf in"),
        ("x", "'x' in"),
    ],
)
def test_a_bad_weight_in_a_dataframe_names_its_row(value, message):
    frame = pd.DataFrame({"u": [1, 2], "v": [2, 3], "weight": [1, value]}, index=[4, 9])
    with pytest.raises(pcc.InputError, match=f"row 9 has {message}"):
        pcc.SignedCC(frame)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (",node,class\n0,2,wet\n1,0,dry\n2,1,dry\n", {}),
        (",plot,soil\n0,2,wet\n1,0,dry\n2,1,dry\n", {}),
        ("class,node\nwet,2\ndry,0\ndry,1\n", {}),
        ("wet 2\ndry 0\ndry 1\n", {}),
        (",0\n2,wet\n0,dry\n1,dry\n", {}),
        ("0,1\n2,wet\n0,dry\n1,dry\n", {}),
        ("Id,Label,modularity_class\n2,bog,wet\n0,dune,dry\n1,heath,dry\n", {}),
        ('"node" "class"\n"1" 2 "wet"\n"2" 0 "dry"\n"3" 1 "dry"\n', {}),
        ('"x"\n"2" "wet"\n"0" "dry"\n"1" "dry"\n', {}),
        ("Our plots\nplot,area,soil\n2,1.5,wet\n0,2.5,dry\n1,2.5,dry\n", {}),
        ("plot,side,soil\n2,n,wet\n0,n,dry\n1,s,dry\n", {"label": "soil"}),
        ("x:0:2:wet\nx:1:0:dry\nx:2:1:dry\n", {"node": 2, "label": 3, "sep": ":"}),
    ],
)
def test_classes_are_found_by_their_names_and_by_the_nodes(saved, text, options):
    classes, _ = with_notes(pcc.read_labels, saved(text), [0, 1, 2], **options)
    assert classes == {2: "wet", 0: "dry", 1: "dry"}


def test_doubtful_classes_are_told_or_asked_about(saved):
    with pytest.warns(pcc.InputNote, match="their classes in 'side'; node= and label="):
        assert pcc.read_labels(saved("plot,side,soil\n2,n,wet\n0,n,wet\n"), [0, 2])[2] == "n"
    with pytest.raises(pcc.InputError, match="'side', 'soil': name one with label="):
        pcc.read_labels(saved("side,soil,plot\nn,wet,2\nn,wet,0\n"), [0, 2])
    with pytest.warns(pcc.InputNote, match="'dry' and 'Dry' are two classes"):
        assert pcc.read_labels(saved("1.0,dry\n2.0,Dry\n"), [1, 2]) == {1: "dry", 2: "Dry"}
    assert pcc.read_labels(saved("0,1\n1,1\n2,0\n"), [0, 1, 2]) == {0: "1", 1: "1", 2: "0"}
    assert pcc.read_labels(saved("an ash\t1\nash bay\t2\n"), ["an ash", "ash bay"])["an ash"] == "1"


@settings(max_examples=200)
@given(data=st.data())
def test_fuzzing_yields_only_our_errors(saved, data):
    text = data.draw(st.sampled_from([case.text for case in CASES.values()]))
    pieces = [*"01-+ \n\r\t,;\"'#%.e([{})]\\", "", "NA", "9" * 400, "1e999", "\u0661", "sign", "id"]
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(text)))
        end = at + data.draw(st.sampled_from([0, 1, 1, 5, 999]))
        text = text[:at] + data.draw(st.sampled_from(pieces)) + text[end:]
    options = {
        "kind": data.draw(st.sampled_from([None, "colored", "bipartite", "hypergraph"])),
        "missing": data.draw(st.sampled_from(["error", "skip"])),
        "header": data.draw(st.sampled_from([None, None, True, False])),
    }
    path = saved(text)
    with contextlib.suppress(pcc.InputError, pcc.TooLargeError):
        assert with_notes(pcc.read, path, **options)[0].n_nodes >= 0
    with contextlib.suppress(pcc.InputError):
        classes, _ = with_notes(pcc.read_labels, path, ["ash", 1, 2], header=options["header"])
        assert set(classes) <= {"ash", 1, 2}
