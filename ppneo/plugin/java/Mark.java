package ppneo;

import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** The node that tells the service what a commit touched: the same as cypher/fragments/mark_edit.cypher makes. */
final class Mark {
    static final Label LABEL = Label.label("PpneoEdit");

    /** The nodes, and the keys, that one mark names. A larger commit gets a mark that names nothing. */
    private static final int MOST_NAMED = 1_000;
    /** With this many waiting, no service is keeping up, and whichever comes next must read everything anyway. */
    private static final int MOST_WAITING = 1_000;

    private final Transaction transaction;
    private final Set<Long> nodes = new LinkedHashSet<>();
    private final Set<String> keys = new LinkedHashSet<>();
    private boolean isLeftToSweep;
    /** The mark that a saved edit has left in this same commit, if one has. */
    private Node ofSavedEdit;

    Mark(Transaction transaction) {
        this.transaction = transaction;
    }

    @SuppressWarnings("removal") // The service finds nodes by their internal ids.
    void addNode(Node node) {
        nodes.add(node.getId());
    }

    void addKey(String key) {
        if (key != null) {
            keys.add(key);
        }
    }

    /** Add to this mark, so that a saved edit still counts as one edit. */
    void extend(Node existing) {
        ofSavedEdit = existing;
    }

    /** For a change that may affect any component. */
    void leaveToSweep() {
        isLeftToSweep = true;
    }

    boolean needsSweep() {
        return isLeftToSweep || nodes.size() > MOST_NAMED || keys.size() > MOST_NAMED;
    }

    /** Put the mark into the transaction, if there is anything to tell. Returns whether the service then knows all. */
    boolean store() {
        boolean isComplete = !needsSweep();
        if (nodes.isEmpty() && keys.isEmpty() && ofSavedEdit == null) {
            return isComplete;
        }
        if (countWaiting() >= MOST_WAITING) {
            if (ofSavedEdit != null) {
                ofSavedEdit.delete();
            }
            return false;
        }
        if (ofSavedEdit == null) {
            create(isComplete ? nodes : Set.of(), isComplete ? keys : Set.of());
        } else if (isComplete) {
            addToSavedEdit();
        }
        return isComplete;
    }

    private void addToSavedEdit() {
        // Cypher stores an empty list as one of text.
        if (ofSavedEdit.getProperty("nodes") instanceof long[] named) {
            for (long node : named) {
                nodes.add(node);
            }
        }
        keys.addAll(List.of((String[]) ofSavedEdit.getProperty("components")));
        name(ofSavedEdit, nodes, keys);
    }

    private void create(Set<Long> namedNodes, Set<String> namedKeys) {
        Node mark = transaction.createNode(LABEL);
        try {
            mark.setProperty("at", ZonedDateTime.now(ZoneOffset.UTC));
            name(mark, namedNodes, namedKeys);
        } catch (RuntimeException fault) {
            mark.delete();
            throw fault;
        }
    }

    private static void name(Node mark, Set<Long> namedNodes, Set<String> namedKeys) {
        mark.setProperty("nodes", namedNodes.stream().mapToLong(Long::longValue).toArray());
        mark.setProperty("components", namedKeys.toArray(String[]::new));
    }

    /** From Neo4j's own counts, which the public interface offers only through a query. */
    private long countWaiting() {
        KernelTransaction kernel = ((InternalTransaction) transaction).kernelTransaction();
        int label = kernel.tokenRead().nodeLabel(LABEL.name());
        return label < 0 ? 0 : kernel.dataRead().estimateCountsForNode(label);
    }
}
