"""Plans as spreadsheets, with a row for each task.

    read:   csv_file.py or xlsx_file.py -> Grid (layout.py) -> Table (table.py) -> Outline (reader.py)
    write:  Outline -> rows (writer.py) -> csv_file.py or xlsx_file.py

`columns.py` finds what the titles mean, from the words in `languages/` and the tools in `dialects.toml`. `reader.py`
then calls `structure.py`, `staffing.py`, `effort.py`, `links.py`, `progress.py` and `timing.py`, in that order.

To add a column, give its titles in `languages/en.toml`, read it in one of those with a method of `Row`, and write it
in `writer.py`. If it sets a property, list it in `reader._COLUMNS_THAT_SET` too.
"""
