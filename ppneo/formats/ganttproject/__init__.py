"""GanttProject's `.gan` files. `reader.py` makes an outline, with `attributes.py` and `calendar.py`."""
