"""Matrices as people have them: in files, arrays and DataFrames."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import paramcc_lab as pcc
from tests.io.files import noting, read

IDS = ["w", "x", "y", "z"]
FULL = np.array(
    [[1, 0.5, 0.2, 0.3], [0.5, 1, -0.1, 0.4], [0.2, -0.1, 1, -0.6], [0.3, 0.4, -0.6, 1]]
)
LOWER = np.tri(4, k=-1, dtype=bool)
DIAGONAL = np.eye(4, dtype=bool)
#: Where a matrix may have no entries.
GAPS = {
    "diagonal": DIAGONAL,
    "upper": LOWER.T,
    "lower": LOWER,
    "upper and diagonal": LOWER.T | DIAGONAL,
    "lower and diagonal": LOWER | DIAGONAL,
}


def wanted(ids=IDS, matrix=FULL):
    pairs = [(i, j) for j in range(len(matrix)) for i in range(j) if matrix[i, j]]
    return {tuple(sorted((ids[i], ids[j]), key=str)): matrix[i, j] for i, j in pairs}


def frame(matrix=FULL, rows=IDS, columns=IDS):
    return pd.DataFrame(matrix, rows, columns)


@pytest.mark.parametrize("gaps", GAPS)
@pytest.mark.parametrize("marker", ["", "NA", "nan", "-"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"index_label": "gene"},
        {"index_label": False},
        {"index": False},
        {"sep": ";", "decimal": ","},
    ],
    ids=str,
)
def test_a_file_with_gaps(tmp_path, gaps, marker, options):
    table = frame(np.where(GAPS[gaps], np.nan, FULL))
    text = table.to_csv(na_rep=marker, **options)
    reading = read(tmp_path, text)
    assert reading.edges == wanted() and not reading.data.directed
    assert ("triangle" in reading.notes) == (gaps != "diagonal") and "missing" not in reading.notes


@pytest.mark.parametrize(
    "text",
    [
        "1 .5 .2 .3\n.5 1 -.1 .4\n.2 -.1 1 -.6\n.3 .4 -.6 1\n",
        "1\n.5 1\n.2 -.1 1\n.3 .4 -.6 1\n",
        ".5\n.2 -.1\n.3 .4 -.6\n",
        "1 .5 .2 .3\n1 -.1 .4\n1 -.6\n1\n",
        ".5 .2 .3\n-.1 .4\n-.6\n",
        "nan .5 .2 .3\n.5 nan -.1 .4\n.2 -.1 nan -.6\n.3 .4 -.6 nan\n",
        ",.5,.2,.3\n.5,,-.1,.4\n.2,-.1,,-.6\n.3,.4,-.6,\n",
        "1,.5,.2,.3\n,1,-.1,.4\n,,1,-.6\n,,,1\n",
        "0 .5 .2 .3\n0 0 -.1 .4\n0 0 0 -.6\n0 0 0 0\n",
    ],
)
def test_a_file_with_gaps_and_no_ids(tmp_path, text):
    reading = read(tmp_path, text)
    assert reading.edges == wanted(range(4)) and not reading.data.directed


@pytest.mark.parametrize(
    "text",
    [
        "w x y z\nw 1\nx .5 1\ny .2 -.1 1\nz .3 .4 -.6 1\n",
        "w x y z\nw 1 .5 .2 .3\nx 1 -.1 .4\ny 1 -.6\nz 1\n",
        ",w,x,y\nx,.5\ny,.2,-.1\nz,.3,.4,-.6\n",
        ",x,y,z\nw,.5,.2,.3\nx,,-.1,.4\ny,,,-.6\n",
        ",w,x,y,z\nw,Inf,.5,.2,.3\nx,.5,Inf,-.1,.4\ny,.2,-.1,Inf,-.6\nz,.3,.4,-.6,Inf\n",
    ],
)
def test_triangles_as_they_are_printed(tmp_path, text):
    assert read(tmp_path, text).edges == wanted()


def test_other_gaps_are_no_edge_and_are_counted(tmp_path):
    reading = read(tmp_path, ",a,b,c\na,1,NA,2\nb,NA,1,3\nc,2,3,1\n")
    assert reading.edges == {("a", "c"): 2, ("b", "c"): 3} and "missing: 2" in reading.notes
    ticks = read(tmp_path, ",tea,jam,ham\nAnn,1,,1\nBo,,1,\nCy,1,,\nDi,,,1\n")
    assert len(ticks.edges) == 5 and "missing: 7" in ticks.notes
    with pytest.raises(pcc.InputError, match="line 3: expected 4 cells, found 3"):
        read(tmp_path, ",a,b,c\na,0,1,2\nb,1,3\nc,2,3,0\n")


def test_a_first_row_of_whole_numbers_is_ids_only_above_zeros_and_ones(tmp_path):
    distances = read(tmp_path, "0 3 5 9\n3 0 2 6\n5 2 0 4\n9 6 4 0\n")
    assert distances.data.n_edges == 6 and "read without ids" in distances.notes
    assert read(tmp_path, "0 3 5 9\n3 0 1 0\n5 1 0 0\n9 0 0 0\n").edges == {(3, 5): 1}


def test_what_may_be_a_spoilt_matrix_is_not_read_in_silence(tmp_path):
    assert "hold fractions" in read(tmp_path, "about 1,.5,.2\n.5,1,.1\n.2,.1,1\n").notes
    assert "see kind='graph'" in read(tmp_path, frame(columns=list("abcd")).to_csv()).notes
    triangle = "gene,a,b,c,d\na\nb,.5\nc,.2,{}\nd,.3,.4,.6\n"
    with pytest.raises(pcc.InputError, match="one triangle of a matrix"):
        read(tmp_path, "Genes\n" + triangle.format(".1"))
    with pytest.raises(pcc.InputError, match="line 4: 'high' is not a finite number"):
        read(tmp_path, triangle.format("high"))


def test_a_graph_without_cycles_stays_directed(tmp_path):
    assert read(tmp_path, ",a,b,c\na,0,1,1\nb,0,0,1\nc,0,0,0\n").data.directed


@pytest.mark.parametrize("gaps", GAPS)
@pytest.mark.parametrize(
    "hide",
    [
        lambda gaps: np.where(gaps, np.nan, FULL),
        lambda gaps: np.where(gaps, 0, FULL),
        lambda gaps: np.ma.masked_array(np.where(gaps, 9, FULL), gaps),
        lambda gaps: sparse.coo_array(np.where(gaps, 0, FULL)),
        lambda gaps: pd.DataFrame(np.where(gaps, np.nan, FULL)),
        lambda gaps: pd.DataFrame(np.where(gaps, np.nan, FULL)).astype("Float64"),
    ],
)
def test_an_array_with_gaps(gaps, hide):
    matrix = hide(GAPS[gaps])
    assert noting(lambda: pcc.SignedCC(matrix).graph).edges == wanted(range(4))
    assert noting(lambda: pcc.signed_graph(matrix, 0.25)).edges == wanted(range(4), FULL - 0.25)


def test_an_infinite_diagonal_is_not_read():
    matrix = np.where(DIAGONAL, np.inf, FULL)
    for each in (matrix, sparse.csr_array(matrix)):
        assert noting(lambda each=each: pcc.signed_graph(each)).edges == wanted(range(4))
    with pytest.raises(pcc.InputError, match=r"entry \(0, 0\) is infinite"):
        pcc.PBCC(matrix)


def test_a_mask_hides_its_entries():
    masked = np.ma.masked_less(FULL, 0.35)
    assert noting(lambda: pcc.LambdaCC(masked).graph).edges == {(0, 1): 0.5, (1, 3): 0.4}
    assert list(noting(lambda: pcc.signed_graph(masked, 0.45)).edges) == [(0, 1), (1, 3)]
    assert pcc.Bipartite.from_matrix(masked[:1]).n_edges == 2
    hidden = np.ma.masked_array(np.ones((2, 2)), [[0, 1], [0, 0]])
    assert noting(lambda: pcc.HyperLam(hidden).hypergraph).data.hyperedges == [(0, 1), (1,)]
    with pytest.raises(pcc.InputError, match=r"the edge \(1, 2\) has no finite weight"):
        pcc.Graph.from_edges([(1, 2), (2, 3)], weights=np.ma.masked_less([1, 3], 2))
    with pytest.raises(pcc.InputError, match=r"\(0, 2\) is NaN.*masked_invalid"):
        pcc.signed_graph(masked.filled(np.nan))


def test_rounding_is_no_direction(tmp_path):
    single = np.corrcoef(np.random.default_rng(0).normal(size=(8, 40)), dtype=np.float32)
    single[0, 2] = np.nextafter(single[2, 0], np.float32(1))
    for matrix in (single, pd.DataFrame(single)):
        graph, notes = noting(lambda matrix=matrix: pcc.signed_graph(matrix))
        assert (graph.n_nodes, graph.n_edges, notes) == (8, 28, "")
    graph, notes = read(tmp_path, frame(single, list("abcdefgh"), list("abcdefgh")).to_csv())
    assert (graph.n_edges, graph.directed) == (28, False) and "rounding" in notes


@pytest.mark.parametrize(("upper", "lower"), [(0.5, 0.5001), (10**7, 10**7 + 1), (1e-9, 0)])
def test_more_than_rounding_is_refused(upper, lower):
    with pytest.raises(pcc.InputError, match="not symmetric"):
        pcc.Graph.from_matrix([[0, upper, 1], [lower, 0, 1], [1, 1, 0]])


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        ([101, 102, 103, 104], ["X101", "X102", "X103", "X104"]),
        (["IL-6", "TNF a", "5HT", "p53"], ["IL.6", "TNF.a", "X5HT", "p53"]),
        (["a-1", "a+1", "if", "b"], ["a.1", "a.1.1", "if.", "b"]),
        ([1, 2, 3, 4], ["V1", "V2", "V3", "V4"]),
        (IDS, ["V1", "V2", "V3", "V4"]),
        (["dé", "x", "y", "z"], ["de\u0301", "x", "y", "z"]),
        (IDS, ["w", "x", "why", "z"]),
        ([1, 2, 3, 4], ["1", "2", "3", "4"]),
    ],
)
def test_columns_that_were_renamed(tmp_path, rows, columns):
    table = frame(FULL, rows, columns)
    for text in (table.to_csv(), table.to_csv(index_label=False), table.to_csv(index_label="id")):
        for kind in (None, "graph"):
            assert read(tmp_path, text, kind=kind).edges == wanted(rows)
    assert noting(lambda: pcc.SignedCC(table).graph).edges == wanted(rows)
    assert noting(lambda: pcc.signed_graph(table)).edges == wanted(rows)


def test_renamed_columns_in_another_order_and_with_directions(tmp_path):
    text = ",X2,X1\n1,5,0\n2,0,0\n"
    assert read(tmp_path, text).edges == {(1, 2): 5}
    assert read(tmp_path, text, kind="bipartite").edges == {(1, "X2"): 5}


def test_two_sides_are_refused_as_a_graph_with_the_id_at_fault(tmp_path):
    with pytest.raises(pcc.InputError, match=r"the row 'c' has no column.*PBCC"):
        read(tmp_path, ",a,b,see\na,0,1,1\nb,0,0,1\nc,1,0,0\n", kind="graph")


@pytest.mark.parametrize("options", [{}, {"index": False}])
def test_a_dataframe_from_read_csv_without_options(options):
    table = pd.read_csv(io.StringIO(frame().to_csv(**options)))
    assert noting(lambda: pcc.SignedCC(table).graph).edges == wanted()
    assert noting(lambda: pcc.signed_graph(table)).edges == wanted()


@pytest.mark.parametrize("sides", ["row", "column", "row and column"])
@pytest.mark.parametrize("name", ["Total", "Grand Total", "All", "sum"])
def test_totals_are_no_nodes(tmp_path, sides, name):
    table = frame()
    if "column" in sides:
        table[name] = table.sum(axis=1)
    if "row" in sides:
        table.loc[name] = table.sum()
    for reading in (
        read(tmp_path, table.to_csv()),
        read(tmp_path, table.to_csv(index_label="gene"), kind="graph"),
        noting(lambda: pcc.SignedCC(table).graph),
        noting(lambda: pcc.signed_graph(table)),
    ):
        assert reading.edges == wanted() and "taken for totals" in reading.notes
    assert read(tmp_path, table.to_csv(), weight=False).data.n_nodes == 4


def test_totals_above_and_means_below(tmp_path):
    above = pd.concat([frame().sum().to_frame("Total").T, frame()])
    below = pd.concat([frame(), frame().mean().to_frame("Mean").T])
    for table in (above, above.T, below):
        assert read(tmp_path, table.to_csv(index_label="id")).edges == wanted()
        assert noting(lambda table=table: pcc.SignedCC(table).graph).edges == wanted()


def test_a_matrix_of_ticks(tmp_path):
    assert read(tmp_path, ",a,b,c\na,,x,\nb,X,,x\nc,,x,\n").edges == {("a", "b"): 1, ("b", "c"): 1}


def test_totals_of_two_sides_and_a_node_that_is_only_called_so(tmp_path):
    crossed = pd.crosstab(pd.Series(list("aabc")), pd.Series(list("xyxy")), margins=True)
    assert noting(lambda: pcc.PBCC(crossed)).data.nodes == ("a", "b", "c", "x", "y")
    hypergraph = read(tmp_path, crossed.to_csv(), kind="hypergraph").data
    assert hypergraph.hyperedges == [("a", "b"), ("a", "c")]
    names = ["BP", "Shell", "Eni", "Total"]
    assert read(tmp_path, frame(FULL, names, names).to_csv()).edges == wanted(names)


@pytest.mark.parametrize("style", ["%d", "%.1f", "%.18e"])
@pytest.mark.parametrize("shape", [(4, 5), (6, 3), (4, 4)])
def test_zeros_and_ones_without_ids(tmp_path, style, shape):
    matrix = np.arange(shape[0] * shape[1]).reshape(shape) % 7 % 2
    np.savetxt(text := io.StringIO(), matrix, style)
    hypergraph, notes = read(tmp_path, text.getvalue(), kind="hypergraph")
    assert np.array_equal(hypergraph.incidence(rows="nodes").toarray(), matrix)
    assert f"{shape[0]} nodes in rows, {shape[1]} hyperedges in columns" in notes
    sided = read(tmp_path, text.getvalue(), kind="bipartite" if shape == (4, 4) else None).data
    assert np.array_equal(sided.biadjacency().toarray(), matrix)


def test_both_orientations_of_an_incidence_matrix():
    hypergraph = pcc.Hypergraph.from_edges([[0, 1, 2], [2, 3, 4]])
    for rows, shape in (("hyperedges", (2, 5)), ("nodes", (5, 2))):
        matrix = hypergraph.incidence(rows=rows)
        assert matrix.shape == shape
        assert pcc.Hypergraph.from_incidence(matrix, rows=rows).hyperedges == hypergraph.hyperedges
    with pytest.warns(pcc.InputNote, match="2 nodes in rows, 5 hyperedges in columns"):
        pcc.HyperLam(hypergraph.incidence())
    with pytest.raises(pcc.InputError, match="rows"):
        hypergraph.incidence(rows="edges")


@pytest.mark.parametrize("shape", [(5, 2), (2, 5), (5, 3)])
def test_an_array_of_edges_is_pointed_to_from_edges(shape):
    with pytest.raises(pcc.InputError, match=r"is an edge use Graph.from_edges"):
        pcc.LambdaCC(np.ones(shape))
