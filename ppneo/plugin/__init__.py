"""The optional listener inside Neo4j, as Java source. `java/Listener.java` is the place to start reading.

`server/plugin_jar.py` builds it, and `store/listener.py` asks it.
"""
