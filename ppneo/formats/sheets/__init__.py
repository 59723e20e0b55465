"""Plans as spreadsheets, with a row for each task.

    read:   csv_file.py or xlsx_file.py -> Grid -> Table (table.py) -> Outline (reader.py)
    write:  Outline -> rows (writer.py) -> csv_file.py or xlsx_file.py

To add a column, give its titles in `columns.TITLES`, read it in `reader.py` with one of `Row`'s methods, and write it
in `writer.py`. If it sets a property, list it in `reader._COLUMNS_THAT_SET` too.
"""
