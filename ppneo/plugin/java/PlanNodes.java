package ppneo;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.LabelEntry;
import org.neo4j.graphdb.event.PropertyEntry;
import org.neo4j.graphdb.event.TransactionData;

/**
 * Tells the plan's nodes from other programs', by the rule of cypher/fragments/in_plan.cypher.
 *
 * <p>A node that leaves the plan in this commit must be marked too. So labels count if the node has them or had them.
 */
final class PlanNodes {
    static final Set<String> SCHEDULED = Set.of("Activity", "Deliverable", "Role");
    static final Set<String> SHARED = Set.of("Person", "Calendar");
    static final String KEY = "component";
    static final String WRITTEN = "PpneoWritten";
    static final String SCHEDULE = "PpneoSchedule";

    final Node settings;
    /** Null if any label will do. */
    final String onlyLabel;

    private final Transaction transaction;
    private final Predicate<Node> isDeleted;
    private final Map<Node, List<String>> formerLabels = new HashMap<>();
    private final Map<Node, String> formerKeys = new HashMap<>();
    private final Set<Node> formerHoldersOfResults = new HashSet<>();

    /** For a transaction that has changed nothing. */
    PlanNodes(Transaction transaction) {
        this(transaction, new Settings.Finder().find(transaction), node -> false);
    }

    private PlanNodes(Transaction transaction, Settings settings, Predicate<Node> isDeleted) {
        this.transaction = transaction;
        this.settings = settings.node();
        this.isDeleted = isDeleted;
        onlyLabel = settings.onlyLabel();
    }

    PlanNodes(Transaction transaction, Settings settings, TransactionData data) {
        this(transaction, settings, data::isDeleted);
        for (LabelEntry removed : data.removedLabels()) {
            formerLabels.computeIfAbsent(removed.node(), node -> new ArrayList<>()).add(removed.label().name());
        }
        for (PropertyEntry<Node> removed : data.removedNodeProperties()) {
            rememberKey(removed);
            if (Declared.RESULTS.contains(removed.key())) {
                formerHoldersOfResults.add(removed.entity());
            }
        }
        data.assignedNodeProperties().forEach(this::rememberKey);
    }

    List<String> labels(Node node) {
        List<String> labels = isDeleted.test(node) ? new ArrayList<>() : presentLabels(node);
        labels.addAll(formerLabels.getOrDefault(node, List.of()));
        return labels;
    }

    /** Whether it is a job or a role that a sync schedules. */
    boolean isScheduled(Node node, List<String> labels) {
        if (!isInScope(labels, SCHEDULED)) {
            return false;
        }
        return labels.contains(WRITTEN) || !settings.hasProperty("result_names") || !isLeftAlone(node, labels);
    }

    /** Whether it is one of the plan's jobs once this commit is made. */
    boolean isJob(Node node) {
        if (isDeleted.test(node)) {
            return false;
        }
        List<String> labels = presentLabels(node);
        return (labels.contains("Activity") || labels.contains("Deliverable")) && isScheduled(node, labels);
    }

    /** Whether it is a person or a calendar that the plan may use. */
    boolean isShared(List<String> labels) {
        return isInScope(labels, SHARED);
    }

    /** Its component key as it was before this commit, if the commit changed that. Else null. */
    String formerKey(Node node) {
        return formerKeys.get(node);
    }

    String key(Node node) {
        return !isDeleted.test(node) && node.getProperty(KEY, null) instanceof String key ? key : null;
    }

    private static List<String> presentLabels(Node node) {
        List<String> labels = new ArrayList<>();
        node.getLabels().forEach(label -> labels.add(label.name()));
        return labels;
    }

    private boolean isInScope(List<String> labels, Set<String> kinds) {
        return !Collections.disjoint(labels, kinds) && (onlyLabel == null || labels.contains(onlyLabel));
    }

    /** For a node that ppneo has never written to: whether it holds a result, or a key, of another program's. */
    private boolean isLeftAlone(Node node, List<String> labels) {
        if (isDeleted.test(node)) {
            boolean hadForeignKey = formerKey(node) != null && !hasSchedule(formerKey(node));
            boolean hadResultLabel = !Collections.disjoint(labels, Declared.RESULTS);
            return hadForeignKey || hadResultLabel || formerHoldersOfResults.contains(node);
        }
        List<String> names = presentLabels(node);
        node.getPropertyKeys().forEach(names::add);
        boolean hasForeignKey = names.contains(KEY) && !names.contains("ppneo_made") && !hasSchedule(key(node));
        return hasForeignKey || !Collections.disjoint(names, Declared.RESULTS);
    }

    boolean hasSchedule(String key) {
        return key != null && transaction.findNode(Label.label(SCHEDULE), KEY, key) != null;
    }

    private void rememberKey(PropertyEntry<Node> change) {
        if (change.key().equals(KEY) && change.previouslyCommittedValue() instanceof String key) {
            formerKeys.put(change.entity(), key);
        }
    }
}
