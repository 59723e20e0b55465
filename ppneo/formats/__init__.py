"""Reading and writing files. Nothing here talks to Neo4j.

    JSON plan                <->                 Draft
    MS Project XML, sheets   <->   Outline  <->  Draft
    GanttProject              ->   Outline   ->  Draft

`reading.py` and `writing.py` are the ways in, and `endings.py` says which reader or writer a file gets. A reader only
fills in an `Outline`; `outline/` does the rest for all of them. What a user must hear goes into `Findings`.

`schedule_rows.py` and `schedule_json.py` give a schedule as rows and as JSON.

`agenda.py` writes iCalendar. `edge_list.py` and `metis.py` read graphs for matching and partitioning.
"""
