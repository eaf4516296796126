"""Tables as programs and people write them, each with its right edges.

A case is the text, the edges, and perhaps a part of the note that it must give and options for
`read`. Without such a part it must give no note. An edge is written "u-v", with ":weight" and
"/colour" if it has them.
"""

from typing import NamedTuple


class Case(NamedTuple):
    text: str
    edges: str
    note: str = ""
    options: dict | None = None


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


TRIANGLE = "ash-bay bay-cob ash-cob"
WEIGHTED = "ash-bay:1.5 bay-cob:2 ash-cob:3"
RELATED = "ash-bay/pp bay-cob/pd ash-cob/pp"
SQUARE = "1-2 2-3 1-3 3-4"
SIGNED = "a-b b-c:-1 a-c:-1"
COLORED = {"kind": "colored"}
#: Twelve pairs of five ids.
PAIRS = [(u, v) for u in range(11, 17) for v in range(u + 1, 17)][:12]
MANY = " ".join(f"{u}-{v}" for u, v in PAIRS)

CASES = {
    # A relation, or a weight, that does not stand last.
    "triples": Case("ash\tpp\tbay\nbay\tpd\tcob\ncob\tpp\tash\n", RELATED, "columns 0, 2", COLORED),
    "triples unasked": Case("ash pp bay\nbay pd cob\ncob pp ash\n", RELATED, "columns 0, 2"),
    "triples of numbers": Case("1 pp 2\n2 pd 3\n3 pp 1\n", "1-2/pp 2-3/pd 1-3/pp", "0, 2"),
    "triples with a header": Case(
        "subject,predicate,object\nash,pp,bay\nbay,pd,cob\ncob,pp,ash\n", RELATED, "'predicate'"
    ),
    "head and tail": Case(
        "head,relation,tail\nash,pp,bay\nbay,pd,cob\ncob,pp,ash\n", RELATED, "'relation'", COLORED
    ),
    "triples that share no id": Case(
        lines(*(f"drug{i} binds gene{i}" for i in range(9))),
        " ".join(f"drug{i}-gene{i}/binds" for i in range(9)),
        "columns 0, 2",
    ),
    "weight between": Case("ash 1.5 bay\nbay 2 cob\nash 3 cob\n", WEIGHTED, "columns 0, 2"),
    "weight first": Case(
        "4 ash bay\n2 bay cob\n3 ash cob\n", "ash-bay:4 bay-cob:2 ash-cob:3", "1, 2"
    ),
    "ratings are no ends": Case(
        "1 tea 2\n2 jam 1\n3 ham 2\n", "1-tea:2 2-jam 3-ham:2", "", {"kind": "bipartite"}
    ),
    "ratings are no ends unasked": Case("1 tea 2\n2 jam 1\n3 ham 2\n", "1-tea:2 2-jam 3-ham:2"),
    # A column that only tells the rows apart.
    "filtered index": Case(
        ",gene1,gene2\n0,1,2\n2,1,3\n3,3,4\n7,4,5\n", "1-2 1-3 3-4 4-5", "matrix"
    ),
    "index beside two sides": Case(
        ",user,film\n0,1,20\n2,1,30\n3,3,40\n", "1-20 1-30 3-40", "matrix"
    ),
    "sorted index": Case(
        ",buyer,seller,n\n7,1,2,5\n2,1,3,6\n3,2,3,9\n", "1-2:5 1-3:6 2-3:9", "'n'"
    ),
    "index of R": Case('"","a","b"\n"4",1,2\n"9",2,3\n"11",1,3\n"12",3,4\n', SQUARE, "matrix"),
    "unnamed": Case(
        "Unnamed: 0,gene1,gene2,weight\n0,ash,bay,1.5\n1,bay,cob,2\n2,ash,cob,3\n",
        WEIGHTED,
        "gene1",
    ),
    "SUID": Case("SUID,who,whom\n71,ash,bay\n75,bay,cob\n72,ash,cob\n", TRIANGLE, "'who', 'whom'"),
    "hashed id": Case("_id,who,whom\n5f1,ash,bay\n5f2,bay,cob\n5fa,ash,cob\n", TRIANGLE, "'who'"),
    "index above numbers": Case(
        "index,buyer,seller\n0,1,2\n1,2,3\n2,1,3\n3,3,4\n", SQUARE, "buyer"
    ),
    "id beside usual names": Case("id,source,target\n1,1,2\n2,2,3\n3,1,3\n4,3,4\n", SQUARE, "'id'"),
    "index without a header": Case("0,ash,bay\n1,bay,cob\n2,ash,cob\n", TRIANGLE, "columns 1, 2"),
    "a path counts up too": Case(
        lines(*(f"{i} {i + 1} {i % 3 + 2}" for i in range(9))),
        " ".join(f"{i}-{i + 1}:{i % 3 + 2}" for i in range(9)),
    ),
    "an id that is an end": Case("id,boss,weight\nash,bay,2\nbay,cob,3\n", "ash-bay:2 bay-cob:3"),
    "write.table": Case(
        '"from" "to" "color"\n"1" "ash" "bay" "pp"\n"2" "bay" "cob" "pd"\n"3" "ash" "cob" "pp"\n',
        RELATED,
        "read as a header",
    ),
    "write.table of numbers": Case(
        '"p" "q"\n"1" 1 2\n"2" 2 3\n"5" 1 3\n"8" 3 4\n', SQUARE, "read as a header"
    ),
    "write.table without quotes": Case(
        "from\tto\tweight\n1\tash\tbay\t1.5\n2\tbay\tcob\t2\n3\tash\tcob\t3\n", WEIGHTED, "header"
    ),
    "two colours on each edge": Case("u,v,color\n1,2,r,g\n2,3,r,b\n", "1-2/r/g 2-3/r/b"),
    # Values and times before, or in place of, the ends and the weights.
    "Splink": Case(
        "match_weight,match_probability,unique_id_l,unique_id_r,name_l,name_r\n"
        "5.2,0.97,1,2,ash,ashe\n-3.1,0.1,2,3,ashe,bay\n4.4,0.95,3,4,bay,bai\n",
        "1-2:5.2 2-3:-3.1 3-4:4.4",
        "'unique_id_l', 'unique_id_r'",
    ),
    "Splink with a weight": Case(
        "match_weight,match_probability,unique_id_l,unique_id_r,name_l,name_r\n"
        "5.2,0.97,1,2,ash,ashe\n-3.1,0.1,2,3,ashe,bay\n4.4,0.95,3,4,bay,bai\n",
        "1-2:0.97 2-3:0.1 3-4:0.95",
        "'unique_id_l', 'unique_id_r'",
        {"weight": "match_probability"},
    ),
    "Splink with sources": Case(
        "match_weight,source_dataset_l,unique_id_l,source_dataset_r,unique_id_r,name_l,name_r\n"
        "5.2,shop,1,shop,2,ash,ashe\n-3.1,shop,2,shop,3,ashe,bay\n4.4,shop,3,shop,4,bay,bai\n",
        "1-2:5.2 2-3:-3.1 3-4:4.4",
        "'unique_id_l', 'unique_id_r'",
    ),
    "savetxt": Case("# weight source target\n7 1 2\n3 2 3\n3 1 3\n", "1-2:7 2-3:3 1-3:3"),
    "fractions first": Case("0.5 1 2\n0.25 2 3\n", "1-2:0.5 2-3:0.25", "columns 1, 2"),
    "years named like ends": Case(
        "person1,person2,start,end\nash,bay,2001,2004\nbay,cob,2002,2004\nash,cob,2001,2009\n",
        TRIANGLE,
        "'person1', 'person2'",
    ),
    "dates named like ends": Case(
        "from,to,firm,partner\n2001-01-02,2004-03-04,ash,bay\n2002-01-02,,bay,cob\n"
        "2001-05-06,2009-07-08,ash,cob\n",
        TRIANGLE,
        "'firm', 'partner'",
    ),
    "a period of work": Case(
        "worker,firm,start,end\nash,mill,2001,2004\nbay,mill,2002,2004\n",
        "ash-mill bay-mill",
        "firm",
    ),
    "years or ids": Case("from,to,by,how\n2001,2004,ash,sea\n", "2001-2004", "may hold years"),
    "years that are the ends": Case("from,to\n2001,2002\n2002,2003\n", "2001-2002 2002-2003"),
    "a date first": Case(
        "day,home,away,score\n2020-01-02,ash,bay,1.5\n2020-01-03,bay,cob,2\n2020-01-03,ash,cob,3\n",
        WEIGHTED,
        "not read: 'day'",
    ),
    "a date last": Case(
        "gene_a,gene_b,score,date\nash,bay,1.5,2020-01-02\nbay,cob,2,2020-01-03\n"
        "ash,cob,3,2020-01-03\n",
        WEIGHTED,
        "not read: 'date'",
    ),
    "dates in words": Case("u,v,on\na,b,1 Mar 2024\nb,c,2 May 2024\n", "a-b b-c", "times in 'on'"),
    "Unix times": Case(
        "1 2 1082040961\n3 4 1082155839\n2 3 1082414391\n", "1-2 3-4 2-3", "read: 2"
    ),
    "milliseconds": Case("a,b,1582040961000\nb,c,1582155839500\n", "a-b b-c", "not read: 2"),
    "a rating and a time": Case("6,2,4,1289241911.7\n6,5,-2,1289241941.5\n", "6-2:4 6-5:-2", "3"),
    "large weights by name": Case("u,v,weight\n1,2,1082040961\n", "1-2:1082040961"),
    "minutes are weights": Case("from,to,time\na,b,12\nb,c,7\n", "a-b:12 b-c:7", "'time'"),
    "STRING": Case(
        "\t".join(["#node1", "node2", *(f"channel{i}" for i in range(14)), "combined_score"])
        + lines("", "A\tB" + "\t0.1" * 14 + "\t0.9", "B\tC" + "\t0.2" * 14 + "\t0.5"),
        "A-B:0.9 B-C:0.5",
        "'combined_score' is read as weights",
    ),
    "Gephi": Case(
        "Source,Target,Type,Id,Label,timeset,Weight\nash,bay,Undirected,0,,,1.5\n"
        "bay,cob,Undirected,1,,,2\nash,cob,Undirected,2,,,3\n",
        WEIGHTED,
        "not read: 'Type'",
    ),
    "ids under two names": Case(
        "BioGRID id,Entrez A,Entrez B,Symbol A,Symbol B\n103,1,2,ash,bay\n117,2,3,bay,cob\n"
        "183,1,3,ash,cob\n",
        TRIANGLE,
        "'Symbol A', 'Symbol B'",
    ),
    # A first row that is no edge.
    "counts": Case("6 7\n1 2\n2 3\n1 3\n3 4\n4 5\n5 6\n4 6\n", f"{SQUARE} 4-5 5-6 4-6", "counts"),
    "counts above weights": Case("3 3\nash bay 1.5\nbay cob 2\nash cob 3\n", WEIGHTED, "counts"),
    "counts above names": Case("3 3\nash bay\nbay cob\nash cob\n", TRIANGLE, "counts"),
    "counts that are equal": Case("4 4\n1 2\n2 3\n1 3\n3 4\n", SQUARE, "counts"),
    "a count of nodes": Case("4\n1 2\n2 3\n1 3\n3 4\n2 4\n", f"{SQUARE} 2-4", "counts"),
    "counts out of order": Case("5 4\n1 2\n2 3\n3 4\n4 5\n", "1-2 2-3 3-4 4-5", "is skipped"),
    "three counts": Case("4 4 4\n1 2\n2 3\n1 3\n3 4\n", SQUARE, "counts"),
    "counts or an edge": Case("3 2\n1 2\n1 3\n", "2-3 1-2 1-3", "pass skip=1"),
    "two rows of header": Case(
        "Who,,What\nbuyer,seller,amount\nash,bay,1.5\nbay,cob,2\nash,cob,3\n", WEIGHTED, "skipped"
    ),
    "numbered header": Case("0,1\nash,bay\nbay,cob\nash,cob\n", TRIANGLE, "read as a header"),
    "numbered weights": Case("0,1,2\nash,bay,1.5\nbay,cob,2\nash,cob,3\n", WEIGHTED, "header"),
    "numbered above numbers": Case("0,1\n1,2\n2,3\n1,3\n", "0-1 1-2 2-3 1-3", "header=True"),
    "an edge from 0 to 1": Case("0,1\n1,2\n0,2\n", "0-1 1-2 0-2"),
    "V1 and V2": Case('"V1","V2"\n"ash","bay"\n"bay","cob"\n"ash","cob"\n', TRIANGLE),
    "nodes V1 and V2": Case("V1,V2\nV3,V4\n", "V1-V2 V3-V4"),
    # What stands between the cells, and around them.
    "spaces and a tab": Case("1 2\t5\n2 3\t4\n3 1\t5\n3 4\t2\n", "1-2:5 2-3:4 1-3:5 3-4:2"),
    "a tab and spaces": Case("1\t2 5\n2\t3 4\n", "1-2:5 2-3:4"),
    "either on a line": Case("ash bay\nbay\tcob\nash\tcob\n", TRIANGLE, "spaces as well"),
    "names and a tab": Case("ash bay\t1.5\nbay cob\t2\nash cob\t3\n", WEIGHTED, "spaces as well"),
    "names with spaces": Case("an ash\ta bay\na bay\ta cob\n", "an_ash-a_bay a_bay-a_cob"),
    "tuples": Case("(1, 2)\n(2, 3)\n(1, 3)\n(3, 4)\n", SQUARE, "brackets"),
    "sets": Case("{1, 2}\n{2, 3}\nfrozenset({1, 3})\n{3, 4}\n", SQUARE, "brackets"),
    "tuples of strings": Case(
        "('ash', 'bay', 1.5),\n('bay', \"cob\", 2),\n('ash', 'cob', np.float64(3))\n",
        WEIGHTED,
        "brackets",
    ),
    "a list of tuples": Case("[(1, 2), (2, 3),\n (1, 3), (3, 4)]\n", SQUARE, "brackets"),
    "tuples with data": Case("(1, 2, {'weight': 3})\n(2, 3, {})\n", "1-2:3 2-3", "brackets"),
    "tuples of names": Case("(an ash, bay)\n(bay, a cob)\n", "an_ash-bay bay-a_cob", "brackets"),
    "tuples as ids": Case("(0, 0)\t(0, 1)\n(0, 1)\t(1, 1)\n", "(0,_0)-(0,_1) (0,_1)-(1,_1)"),
    "brackets in ids": Case("(a),(b)\n(b),(c)\n", "(a)-(b) (b)-(c)"),
    "comments": Case("1 2\n2 3  # added later\n1 3\n3 4\n", SQUARE, "comments after"),
    "comments in CSV": Case("1,2\n2,3 # late, and odd\n1,3\n3,4 #new\n", SQUARE, "a row: 2"),
    "comments after names": Case("ash,bay\nbay,cob\nash,cob # again\n", TRIANGLE, "a row: 1"),
    "comments asked for": Case("1 2 % one\n2 3\n1 3\n3 4\n", SQUARE, "", {"comment": "%"}),
    "no comments": Case("1 2 #ff0000\n2 3 #00ff00\n", "1-2/#ff0000 2-3/#00ff00", "as colors"),
    "a mark in an id": Case("hall,room #5\nhall,C#\n", "hall-room_#5 hall-C#"),
    # Ids that look like an accident.
    "exponents of R": Case(
        '"from","to"\n99999,1e+05\n100000,100001\n', "99999-100000 100000-100001", "such as 1e+05"
    ),
    "zeros": Case("a,07\na,7\n", "a-07 a-7", "'7' and '07' are two nodes"),
    "case": Case("ash,bay\nAsh,bay\n", "ash-bay Ash-bay", "'ash' and 'Ash' are two nodes"),
    "accents": Case("\xe9,b\ne\u0301,b\n", "\xe9-b e\u0301-b", "are two nodes"),
    "rounded": Case("1.23457E+11,5\n5,6\n", "1.23457E+11-5 5-6", "spreadsheet has rounded"),
    "a stray word": Case("1 2\n2 3\n3 four\n", "1-2 2-3 3-four", "'four' is the only node"),
    "NA of R": Case('"from","to"\n"ash","bay"\n"cob",NA\n', "ash-bay cob-NA", "'NA' is read as a"),
    "NA among codes": Case('"from","to"\n"US","CA"\n"CA",NA\n', "US-CA CA-NA", "'NA' is read as"),
    "NULL": Case("ash,bay\nbay,NULL\ncob,NULL\n", "ash-bay bay-NULL cob-NULL", "missing='skip'"),
    # Absurd readings.
    "fractions as ids": Case("0.5,0.25\n0.25,0.75\n", "0.5-0.25 0.25-0.75", "seldom ids"),
    "only 0 and 1": Case("0 1\n1 1\n0 0\n", "0-1", "only 0 and 1"),
    # Signs and numbers.
    "plus and minus": Case("a b +\nb c -\na c -\n", SIGNED),
    "signs in words": Case("a,b,positive\nb,c,Negative\na,c,negative\n", SIGNED),
    "friends": Case("u,v,sign\na,b,friend\nb,c,enemy\na,c,enemy\n", SIGNED),
    "signs as colours": Case("a b +\nb c -\n", "a-b/+ b-c/-", "", COLORED),
    "weight and sign": Case("u,v,weight,sign\na,b,2,1\nb,c,3,-1\n", "a-b:2 b-c:-3", "sign=False"),
    "signed twice": Case("u,v,sign,weight\na,b,+,2\nb,c,-,-3\n", "a-b:2 b-c:-3", "sign=False"),
    "signs left out": Case(
        "u,v,weight,sign\na,b,2,1\nb,c,3,-1\n", "a-b:2 b-c:3", "'sign'", {"sign": False}
    ),
    "thousands": Case('u,v,w\na,b,1.5\nb,c,"1,250.5"\nc,d,3\n', "a-b:1.5 b-c:1250.5 c-d:3"),
    "whole thousands": Case('a,b,1.5\nb,c,"1,250"\n', "a-b:1.5 b-c:1250", "read as 1250"),
    "German thousands": Case("a;b;1,5\nb;c;1.234,5\n", "a-b:1.5 b-c:1234.5"),
    "French thousands": Case("1\t2\t1 234,5\n2\t3\t2\n", "1-2:1234.5 2-3:2"),
    # Rows with a missing cell.
    "skipped weights": Case(
        "id1,id2,sign\n0,1,1.0\n1,2,\n0,2,-1.0\n2,3,NaN\n",
        "0-1 0-2:-1",
        "missing cell: 2, from line 3",
        {"missing": "skip"},
    ),
    "skipped ids": Case(
        '"from","to"\n"NA","ZA"\n"ZA",NA\n,"US"\n', "NA-ZA", "missing cell: 2", {"missing": "skip"}
    ),
    "nothing to skip": Case("1,2\n2,3\n", "1-2 2-3", "", {"missing": "skip"}),
    # Left and right.
    "compared records": Case("left,right,score\na,b,2\nb,c,3\n", "a-b:2 b-c:3", "is one node"),
    "compared numbers": Case("left,right,score\n1,2,2\n2,3,3\n", "1-2:2 2-3:3", "is one node"),
    "users and films": Case(
        "userId,movieId,rating\n1,2,5\n2,3,4\n1,3,2\n", "1-2:5 2-3:4 1-3:2", "kind='bipartite'"
    ),
    # Readings that are kept, and told since another is as good.
    "facts that share no id": Case(
        "Lyon in France\nRome in Italy\nParis leads France\n",
        "Lyon-in/France Rome-in/Italy Paris-leads/France",
        "the ends are the columns 0, 1",
        COLORED,
    ),
    "a word between few numbers": Case(
        "10 up 20\n20 down 30\n10 down 30\n", "10-up:20 20-down:30 10-down:30", "columns 0, 1"
    ),
    "places on a chromosome": Case(
        "geneA,geneB,start,end\na,b,105,201\nb,c,310,450\n", "105-201 310-450", "starts and ends"
    ),
    "short table under two letters": Case(
        "p,q\na,b\na,c\nb,c\nc,d\n", "p-q a-b a-c b-c c-d", "pass header=True"
    ),
    "no parent": Case("child,parent\n1,-1\n2,1\n3,1\n", "1--1 2-1 3-1", "-1 is read as a node"),
    # Headers and first lines that only the rows below give away.
    "words above codes": Case(
        lines("tf,gene", *(f"G{i},G{i + 1}" for i in range(20))),
        " ".join(f"G{i}-G{i + 1}" for i in range(20)),
        "is read as a header",
    ),
    "pandas' numbers above weights": Case(
        "0,1,2\n1,2,2.0\n1,3,0.5\n", "1-2:2 1-3:0.5", "is read as a header"
    ),
    "bare row names with gaps": Case(
        "from to\n12 1 2\n5 1 3\n61 2 3\n9 3 4\n", SQUARE, "is read as a header"
    ),
    "counts on two lines": Case("4\n4\n1 2\n2 3\n1 3\n3 4\n", SQUARE, "first two rows"),
    # Times, wherever they stand and however they are written.
    "times first": Case(
        "1385982020 1 2\n1385982020 1 3\n1385982040 2 3\n1385982060 3 4\n", SQUARE, "columns 1, 2"
    ),
    "days as numbers": Case("1 2 20200101\n2 3 20211231\n", "1-2 2-3", "times in 2"),
    "nanoseconds": Case(f"1 2 {17 * 10**17}\n2 3 {18 * 10**17}\n", "1-2 2-3", "times in 2"),
    "four timed edges are no matrix": Case(
        lines(*(f"{u},{v},2,1289241911.5" for u, v in PAIRS[:4])),
        "11-12:2 11-13:2 11-14:2 11-15:2",
        "times in 3",
    ),
    # Whole ids that were written as floats, and an array that was printed.
    "savetxt of ids": Case(
        lines(f"{1:.18e} {20:.18e}", f"{0:.18e} {1:.18e}"), "1-20 0-1", "whole numbers"
    ),
    "ids beside a gap": Case(
        "from,to\n1,2.0\n2,\n2,3.0\n", "1-2 2-3", "such as 2.0", {"missing": "skip"}
    ),
    "printed array": Case("[[1 2]\n [2 3]\n [1 3]\n [3 4]]", SQUARE, "without its brackets"),
}
