"""Files in and out. `reading.read` and `writing.write` are the ways in.

A file's bytes are a `source.Source`, and `detection` tells their format. Most formats are text,
which `table.Table` splits into cells with the kernels of `scanning`. From there:

- `delimited` reads the tables that people save. `dialect` opens one, `counts`, `headers` and
  `shapes` judge its first rows, and `graphs.layout` decides which column is what;
- `metis`, `pace` and `matrix_market` read the formats with a header of counts, through `numbered`.

`hif`, `graphml`, `gml`, `matlab` and `workbook` leave the parsing to a library. `text`,
`edge_list`, `hyperedge_list` and `cplib` read the fixed layouts of the named datasets.

Readers log their choices, which `findings` puts in order and `previewing` shows.
"""
