package ppneo;

import static org.neo4j.graphdb.Direction.INCOMING;
import static org.neo4j.graphdb.Direction.OUTGOING;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterable;
import org.neo4j.graphdb.event.LabelEntry;
import org.neo4j.graphdb.event.PropertyEntry;
import org.neo4j.graphdb.event.TransactionData;

/** Goes through what a commit changes, and puts the jobs and roles that it affects into the mark. */
final class Changes {
    private static final RelationshipType FOLLOWS = RelationshipType.withName("FOLLOWS");
    private static final RelationshipType HAS_ROLE = RelationshipType.withName("HAS_ROLE");
    private static final Set<String> RESULT_LINKS = Set.of("WAITS_FOR", "INTERRUPTED_BY");
    /** The properties of a Schedule node by which a sweep would find that it needs a pass. */
    private static final Set<String> SCHEDULE_STATE = Set.of(PlanNodes.KEY, "writing", "ppneo_plan");

    private final TransactionData data;
    private final PlanNodes plan;
    private final Mark mark;
    private final Set<Node> seen = new HashSet<>();

    Changes(TransactionData data, PlanNodes plan, Mark mark) {
        this.data = data;
        this.plan = plan;
        this.mark = mark;
    }

    /** A node that is created or deleted shows here by its labels. */
    void collect() {
        for (LabelEntry assigned : data.assignedLabels()) {
            if (assigned.label().name().equals(Mark.LABEL.name())) {
                mark.extend(assigned.node());
            }
        }
        whileThereIsRoom(data.assignedLabels(), this::labelChanged);
        // A new node that its labels did not bring in is another program's, whatever properties it has.
        whileThereIsRoom(data.createdNodes(), seen::add);
        whileThereIsRoom(data.removedLabels(), this::labelChanged);
        whileThereIsRoom(data.assignedNodeProperties(), this::propertyChanged);
        whileThereIsRoom(data.removedNodeProperties(), this::propertyChanged);
        whileThereIsRoom(data.createdRelationships(), this::linkChanged);
        whileThereIsRoom(data.deletedRelationships(), this::linkChanged);
        whileThereIsRoom(data.assignedRelationshipProperties(), this::linkPropertyChanged);
        whileThereIsRoom(data.removedRelationshipProperties(), this::linkPropertyChanged);
    }

    private <Item> void whileThereIsRoom(Iterable<Item> items, Consumer<Item> action) {
        for (Item item : items) {
            if (mark.needsSweep()) {
                return;
            }
            action.accept(item);
        }
    }

    private void labelChanged(LabelEntry change) {
        String label = change.label().name();
        boolean isKind = PlanNodes.SCHEDULED.contains(label) || PlanNodes.SHARED.contains(label);
        boolean tellsWhoseItIs = label.equals(plan.onlyLabel) || label.equals(PlanNodes.WRITTEN);
        if (isKind || tellsWhoseItIs || Declared.RESULTS.contains(label)) {
            nodeChanged(change.node());
        }
    }

    private void propertyChanged(PropertyEntry<Node> change) {
        String name = change.key();
        Node node = change.entity();
        if (node.equals(plan.settings)) {
            mark.leaveToSweep();
        } else if (SCHEDULE_STATE.contains(name) && plan.labels(node).contains(PlanNodes.SCHEDULE)) {
            scheduleChanged(change);
        } else if (Declared.INPUTS.contains(name) || Declared.RESULTS.contains(name) || name.equals(PlanNodes.KEY)) {
            nodeChanged(node);
        }
    }

    /** Saved edits create Schedule nodes to lock components by, which is no change to any. */
    private void scheduleChanged(PropertyEntry<Node> change) {
        if (change.previouslyCommittedValue() != null) {
            mark.addKey(plan.key(change.entity()));
            mark.addKey(plan.formerKey(change.entity()));
        }
    }

    private void linkPropertyChanged(PropertyEntry<Relationship> change) {
        if (Declared.LINK_INPUTS.contains(change.key())) {
            linkChanged(change.entity());
        }
    }

    private void linkChanged(Relationship link) {
        String type = link.getType().name();
        if (!Declared.LINKS.contains(type) && !RESULT_LINKS.contains(type)) {
            return;
        }
        Node start = link.getStartNode();
        Node end = link.getEndNode();
        if (!isRead(start) || !isRead(end)) {
            return;
        }
        // A person or a calendar is read with each job or role that uses it, so the link to one changes only that user.
        if (!type.equals(HAS_ROLE.name())) {
            nodeChanged(start);
        }
        if (!type.equals(FOLLOWS.name())) {
            nodeChanged(end);
        }
    }

    private boolean isRead(Node node) {
        List<String> labels = plan.labels(node);
        return plan.isShared(labels) || plan.isScheduled(node, labels);
    }

    private void nodeChanged(Node node) {
        if (!seen.add(node)) {
            return;
        }
        List<String> labels = plan.labels(node);
        if (plan.isScheduled(node, labels)) {
            mark.addNode(node);
            mark.addKey(plan.key(node));
            // Another program's key may just have been taken off the node, and must not pass for ours.
            if (labels.contains(PlanNodes.WRITTEN) || plan.hasSchedule(plan.formerKey(node))) {
                mark.addKey(plan.formerKey(node));
            }
        }
        if (plan.isShared(labels) && !data.isDeleted(node)) {
            try (ResourceIterable<Relationship> roles = node.getRelationships(OUTGOING, HAS_ROLE);
                    ResourceIterable<Relationship> followers = node.getRelationships(INCOMING, FOLLOWS)) {
                whileThereIsRoom(roles, link -> nodeChanged(link.getEndNode()));
                whileThereIsRoom(followers, link -> nodeChanged(link.getStartNode()));
            }
        }
    }
}
