package ppneo;

import java.util.Map;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;

/** What `ppneo init` has stored about the graph, and on which node. `onlyLabel` is null if any label will do. */
record Settings(Node node, String onlyLabel, boolean refusesCycles) {
    private static final Label LABEL = Label.label("PpneoSingleton");
    private static final String NAME = "graph";

    /** Remembers where the node was, since the search for it would be a fifth of what a small commit pays. */
    @SuppressWarnings("removal") // An internal id is the quickest way to a node.
    static final class Finder {
        private volatile long lastFoundAt = -1;

        /** The settings as this transaction sees them, or null if ppneo does not use the database. */
        Settings find(Transaction transaction) {
            Settings remembered = whereLastFound(transaction);
            if (remembered != null) {
                return remembered;
            }
            Node node = transaction.findNode(LABEL, "name", NAME);
            lastFoundAt = node == null ? -1 : node.getId();
            return node == null ? null : of(node);
        }

        private Settings whereLastFound(Transaction transaction) {
            long id = lastFoundAt;
            try {
                return id < 0 ? null : of(transaction.getNodeById(id));
            } catch (NotFoundException isDeleted) {
                return null;
            }
        }
    }

    /** Null for any other node. Neo4j reuses internal ids. */
    private static Settings of(Node node) {
        if (!node.hasLabel(LABEL)) {
            return null;
        }
        Map<String, Object> values = node.getProperties("name", "only_label", "refuse_cycles");
        if (!NAME.equals(values.get("name"))) {
            return null;
        }
        return new Settings(node, (String) values.get("only_label"), Boolean.TRUE.equals(values.get("refuse_cycles")));
    }
}
