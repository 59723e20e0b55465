"""The local server: a real Neo4j on this machine, with nothing installed but Python packages.

`local.py` starts and stops it, with the settings of `configuration.py` and the jars of `jars.py`.
`plugin_jar.py` builds the listener that it loads.
"""
