"""Tables as people save them."""

import gzip
import warnings

import numpy as np
import openpyxl
import pytest

import paramcc_lab as pcc

CLEAN = 'source,target,weight\nZoë,007,1.5\n7,NA,-2\n"Doe, Jo",C#,0.25\nnull,7,1e-300\n'
WANTED = {("Zoë", "007"): 1.5, ("7", "NA"): -2, ("Doe, Jo", "C#"): 0.25, ("7", "null"): 1e-300}


@pytest.fixture
def read(tmp_path):
    def run(content, name="data.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True, action="always") as caught:
            data = pcc.read(tmp_path / name, **options)
        run.notes = " ".join(str(each.message) for each in caught)
        return data

    return run


def edges(graph):
    pairs = [(graph.nodes[u], graph.nodes[v]) for u, v in graph.edges]
    return dict(zip(pairs, graph.weights.tolist(), strict=True))


def separated(mark):
    return CLEAN.replace(",", mark).replace(f"Doe{mark}", "Doe,")


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,,\n", ",\n", " \n")),
        *map(separated, ["\t", ";", "|", " ", ", ", "   "]),
        separated(";").replace(".", ","),
        separated("\t").replace(".", ","),
        separated(" ").replace(".", ","),
        "sep=;\n" + separated(";"),
        "# made by hand, on Monday\n% twice\n" + CLEAN + "# the end",
        "Who knows whom\n\n" + CLEAN,
        "Who knows whom,,\n,,\n" + CLEAN,
        "Who knows whom\n" + separated(" "),
        "#" + CLEAN,
        CLEAN.replace("source,target,weight", "SOURCE,Target , WEIGHT"),
        CLEAN.replace("source,target,weight", "who,whom,how much"),
        CLEAN.partition("\n")[2].rstrip(),
        "".join(f"{i - 1 if i else ''},{line}\n" for i, line in enumerate(CLEAN.splitlines())),
        gzip.compress(CLEAN.encode()),
    ],
    ids=lambda content: "saved",
)
@pytest.mark.parametrize("name", ["data.csv", "data"])
def test_every_way_of_saving_gives_the_same_graph(read, content, name):
    assert edges(read(content, name)) == WANTED


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["A title"], [], ["From", "To", "Weight"], [1, "007", 2.5], [7.0, "a,b", 1]]:
        book.active.append([None, *row])
    book.save(tmp_path / "book.xlsx")
    with pytest.warns(pcc.InputNote, match="above the header"):
        assert edges(pcc.read(tmp_path / "book.xlsx")) == {("1", "007"): 2.5, ("7", "a,b"): 1}
    book.create_sheet("more").append([1, 2])
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(pcc.InputError, match="name one with sheet="):
        pcc.read(tmp_path / "book.xlsx")
    assert pcc.read(tmp_path / "book.xlsx", sheet="more").nodes == (1, 2)


@pytest.mark.parametrize(
    ("content", "nodes"),
    [
        ("1 2\n-3 9223372036854775809\n", (1, 2, -3, 9223372036854775809)),
        ('"1","2"\n2,30\n', (1, 2, 30)),
        ("7,007\n7.0,+7\n", ("7", "007", "7.0", "+7")),
        ("u,v\nv,w\n", ("u", "v", "w")),
        ("u,v\n1,2\n", (1, 2)),
        ("gene_a,gene_b\nTP53,MDM2\n", ("TP53", "MDM2")),
        ("a,b\nc,d\n", ("a", "b", "c", "d")),
        ('"say ""hi""","two\nlines"\n', ('say "hi"', "two\nlines")),
        ("New York,Los Angeles\nSan Jose,New York\n", ("New York", "Los Angeles", "San Jose")),
        ("", ()),
        ("source,target\n", ()),
        ("x,x\n", ("x",)),
    ],
)
def test_ids_stay_as_typed(read, content, nodes):
    assert read(content).nodes == nodes


def test_columns(read):
    graph = read("year,colour,to,from,score\n1999,red,b,a,3\n2000,7,c,b,4\n")
    assert edges(graph) == {("a", "b"): 3, ("b", "c"): 4} and "'year'" in read.notes
    assert graph.colors.palette == ("red", "7")
    assert edges(read("a,b,x,y\np,q,2,3\n", weight="Y")) == {("p", "q"): 3}
    assert not read("p,q,2\n", weight=False).weighted
    assert read("u,v,color\n1,2,5,6\n2,3,5\n").colors.of(0) == (5, 6)
    assert read("1 2 5\n", kind="colored").colors.palette == (5,)


def test_repeats_loops_and_directions_have_a_rule_and_a_count(read):
    assert edges(read("a,b,2\nb,a,2\nc,c,1\nb,c,1\nb,c,3\n")) == {("a", "b"): 2, ("b", "c"): 4}
    for counted in ("self-loops dropped: 1", "both directions: 1", "repeated edges: 1"):
        assert counted in read.notes
    assert read("a,b\nb,a\n", directed=True).n_edges == 2


def test_the_same_id_can_be_two_things(read):
    assert read("1,1\n1,2\n", kind="bipartite").n_nodes == 3
    assert read("node,edge\n1,1\n2,1\n2,2\n").hyperedges == [(1, 2), (2,)]


def test_matrices(read):
    for corner in (",", "name,", ""):
        graph = read(f"{corner}a,b,c\na,0,2,0\nb,2,0,0\nc,0,0,0\n")
        assert edges(graph) == {("a", "b"): 2} and graph.nodes == ("a", "b", "c")
    assert read(",b,a\na,1,0\nb,0,0\n").directed
    table = "who,tea,jam,ham\nAnn,1,0,1\nBo,1,0,0\n"
    assert read(table).right == ("tea", "jam", "ham")
    assert read(table, kind="hypergraph").hyperedges == [("Ann", "Bo"), (), ("Ann",)]
    assert read("0 1 0 0\n1 0 0 0\n0 0 0 0\n0 0 0 0\n", "m.txt").n_nodes == 4


def test_one_hyperedge_a_line(read):
    assert read("a b c d\nb\nc a\n", "h.txt").sizes.tolist() == [4, 1, 2]
    assert read("1,2,3\n2,3,3\n", kind="hypergraph").hyperedges == [(1, 2, 3), (2, 3)]
    assert "repeated members of a hyperedge: 1" in read.notes


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b,1\nb,c,NaN\n", "line 2: 'NaN' is not a finite number"),
        ("a,b,inf\nb,c,1\nc,d,2\n", "line 1: 'inf' is not a finite number"),
        ("source,target,weight\n\na,b,1e999\n", "line 3: '1e999'"),
        ("source,target,weight\na,b,1\nb,c,\n", "line 3: a cell is missing"),
        ("source,target\na,b\n,c\n", "line 3: a cell is empty"),
        ("a,b\nb,c\nc,d,4\n", "line 3: a cell is left over"),
        ("a,b\nb,c\nc", "line 3: a cell is missing"),
        ('a,b\n"b,c\n', "line 2: a quote is never closed"),
        ("a\tb\t1,234\n", "decimals or thousands: pass decimal"),
        ("a;b;1,5\nb;c;1.23,5\n", "line 2: .*decimal="),
        ("a,b\n#tag,b\n", "line 2: .* pass comment="),
        ("p,q,x,y\na,b,1,2\n", "name one with weight="),
        ("0 1 1\n1 0 0\n1 0 0\n", "pass format='matrix'"),
        (",a,b\na,0,1\nb,1\n", "line 3: expected 3 cells"),
        (b"\xc3\xa9,b\n\xe9,c\n", "line 2: the text is not UTF-8"),
        (gzip.compress(CLEAN.encode())[:-9], "truncated"),
    ],
    ids=lambda value: "fault",
)
def test_a_fault_gives_its_line_and_the_way_out(read, content, message):
    with pytest.raises(pcc.InputError, match=message):
        read(content)


def test_decimals_are_read_exactly(read):
    rng = np.random.default_rng(0)
    values = [
        *(rng.normal(size=300) * 10.0 ** rng.integers(-9, 9, 300)).tolist(),
        *rng.random(300).round(7).tolist(),
    ]
    text = "".join(f"node number {i},b{i},{value!r}\n" for i, value in enumerate(values))
    graph = read(text)
    assert graph.weights.tolist() == values and graph.n_nodes == 1200


def test_leaving_out_weights_keeps_the_shape(read):
    assert read("a,b,c\nb,c,d\n", kind="hypergraph", weight=False).sizes.tolist() == [3, 3]
    matrix = read(",a,b,c\na,0,2,1\nb,2,0,0\nc,1,0,0\n", weight=False)
    assert edges(matrix) == {("a", "b"): 1, ("a", "c"): 1}


def test_no_row_is_lost_as_a_comment(read):
    for text in ("#python,#java\n#java,#c\n", "#a,#b,#c\nx,y\n#b,z,w,q\nx,z,w\n"):
        with pytest.raises(pcc.InputError, match="could be a comment or a row"):
            read(text)
    assert read("#python,#java\n#java,#c\n", comment="").nodes == ("#python", "#java", "#c")
    for text in ("a,b\n% of x,b\nb,c\n", "a,b,x\n#b,c,x,y\nb,c,y\n"):
        assert read(text).n_edges == 2 and "skipped as comments: 1, from line 2" in read.notes
    assert read("# a, b\na,b\n").n_edges == 1 and not read.notes


def test_titles_and_headers_are_told_from_rows(read):
    assert read("Friends, as of May\nsource,target\n1,2\n2,3\n").nodes == (1, 2, 3)
    assert read("a b\nb c\nstart end\nc d\n").n_edges == 4
    assert read("a,b,c\nd,e\nstart,end,x,y\nf,g\n", kind="hypergraph").n_edges == 4
    assert read(",0,1\n0,5,6\n1,6,7\n2,7,8\n").nodes == (5, 6, 7, 8)
    assert read("head,tail\ntail,leg\nleg,head\n").n_edges == 2 and "header=" in read.notes
    assert read("person,friend\nann,bob\nbob,cy\ncy,ann\n") and "header=True" in read.notes
    with pytest.raises(pcc.InputError, match="line 3: the header stands again"):
        read("source,target\n1,2\nsource,target\n2,3\n")
    assert read("item1,item2,item3\na,b,c\nb,c,\n", kind="hypergraph").nodes == ("a", "b", "c")
    assert read("n1,n2\nn3,n4\n", kind="hypergraph").n_edges == 2


def test_an_edge_that_spells_the_header_round_trips(tmp_path):
    pcc.write(pcc.Graph.from_edges([("source", "target")]), tmp_path / "g.csv")
    with pytest.warns(pcc.InputNote, match="read as a header"):
        assert pcc.read(tmp_path / "g.csv").nodes == ("source", "target")


def test_weights_and_hyperedge_ids_do_not_become_nodes(read):
    for text in ("a,b,2\nb,c,3.5\n", "1,2,2\n2,3,3.5\n"):
        assert read(text, kind="hypergraph").weights.tolist() == [2, 3.5]
    long = "basket,product\n1,milk\n1,eggs\n1,tea\n2,tea\n"
    assert read(long, node="product", hyperedge="basket").sizes.tolist() == [3, 1]
    assert read(long, kind="hypergraph").n_edges == 4 and "node= and hyperedge=" in read.notes
    assert read("node,edge\na,e\nb,e\n", source="node", target="edge").hyperedges == [("a", "b")]


@pytest.mark.parametrize(
    "text",
    [
        "w,x,y\n0,1,0\n1,0,1\n0,1,0\n",
        ",W,X,Y\nw,0,1,0\nx,1,0,1\ny,0,1,0\n",
        ",w,x,y\nw,FALSE,TRUE,FALSE\nx,TRUE,FALSE,TRUE\ny,FALSE,TRUE,FALSE\n",
        "w x {}\nx y {'weight': 1}\n",
    ],
)
def test_other_programs_tables(read, text):
    assert edges(read(text)) == {("w", "x"): 1, ("x", "y"): 1}


def test_small_matrices(read):
    for text in (",e1,e2\n1,1,0\n2,1,1\n3,0,1\n", "who,e1,e2\n1,1,0\n2,1,1\n3,0,1\n"):
        assert read(text, kind="hypergraph").hyperedges == [(1, 2), (2, 3)]
    assert edges(read("1,.5,0\n.5,1,0\n0,0,1\n")) == {(0, 1): 0.5}
    assert edges(read("1,2,3\n2,3,1\n3,1,2\n")) == {(1, 2): 3, (2, 3): 1, (1, 3): 2}


def test_what_is_guessed_or_left_out_is_told(read):
    assert read("a,b,5%\n").colors.palette == ("5%",) and "read as colors" in read.notes
    graph = read("a b {'weight': np.float64(2.5), 'since': 1999}\nb c {}\n")
    assert graph.weights.tolist() == [2.5, 1] and "not read: 'since'" in read.notes
    read("whole milk\nbrown bread\nrye bread\nwhole milk,tea\n", kind="hypergraph")
    assert "split at blanks" in read.notes
    with pytest.raises(pcc.InputError, match="more than a float can hold"):
        read("a,b,1e308\na,b,1e308\n")


def test_known_labels(tmp_path):
    (tmp_path / "l.csv").write_bytes(
        "Node;Class\nJosé;x\n7;NA\n'=1+1;x\n8;\n9;y\n".encode("cp1252")
    )
    with pytest.warns(pcc.InputNote, match="Windows-1252|name no node of the graph: 1"):
        found = pcc.read_labels(tmp_path / "l.csv", ["José", 7, "=1+1", 8])
    assert found == {"José": "x", 7: "NA", "=1+1": "x"}


@pytest.mark.parametrize(
    ("text", "nodes", "told"),
    [
        ("1,2.0\n2,3.0\n", ("1", "2.0", "2", "3.0"), "'2' and '2.0' are two nodes"),
        ("1,2\n2,NA\n", ("1", "2", "NA"), "'NA' is read as a node"),
        ("US,CA\nCA,NA\n", ("US", "CA", "NA"), ""),
    ],
)
def test_ids_that_look_like_an_accident_stay_and_get_a_note(read, text, nodes, told):
    assert read(f"source,target\n{text}").nodes == nodes
    assert told in read.notes and bool(told) == bool(read.notes)


def test_a_matrix_of_three_with_ids_above(read):
    graph = read("x,y,z\n1,0.9,-0.2\n0.9,1,0.1\n-0.2,0.1,1\n")
    assert edges(graph) == {("x", "y"): 0.9, ("x", "z"): -0.2, ("y", "z"): 0.1}
    assert edges(read("x,y,z\n1,2,3\n2,3,4\n3,4,5\n")) == {(1, 2): 3, (2, 3): 4, (3, 4): 5}


@pytest.mark.parametrize("bad", [[2], [3], [4], [5], [3, 4]])
def test_the_first_bad_number_is_named_wherever_it_stands(read, bad):
    lines = [f"{line - 1} {'x' if line in bad else line}\n" for line in range(2, 6)]
    with pytest.raises(pcc.InputError, match=f"line {bad[0]}: 'x' is not a whole number"):
        read("p cep 5 4\n" + "".join(lines), "data.gr")


def test_ids_of_every_length_are_told_apart_and_found_again(read):
    ids = [f"{'x' * n}{i}" for n in range(1, 20) for i in range(60)]
    graph = read("".join(f"{u},{v}\n" for u, v in zip(ids, [*ids[1:], ids[0]], strict=True)))
    assert graph.nodes == tuple(ids) and (graph.degrees == 2).all()
