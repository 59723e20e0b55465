"""The Python API, which `ppneo/__init__.py` offers."""
