package ppneo;

import static org.neo4j.graphdb.Direction.BOTH;
import static org.neo4j.graphdb.Direction.INCOMING;
import static org.neo4j.graphdb.Direction.OUTGOING;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.PropertyEntry;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.kernel.api.exceptions.Status;

/**
 * Refuses a commit that draws a job into a cycle: Algorithm 2.5 of the thesis, for any number of changes at once.
 *
 * <p>A new cycle passes through a <em>suspect</em>: a job whose place in the order the commit has changed. So only what
 * the suspects wait for is read. A cycle that was there before is no reason to refuse, or nobody could mend it.
 */
final class CycleCheck {
    private static final Set<String> PLACE = Set.of("position", "id");
    private static final Set<String> PROGRESS = Set.of("done", "actual_start", "actual_finish", "spent_hours");
    private static final int MOST_NAMED = 20;

    /** The client gets this as a constraint error, with its message. */
    static final class Refusal extends RuntimeException implements Status.HasStatus {
        private static final long serialVersionUID = 1;

        Refusal(String message) {
            super(message);
        }

        @Override
        public Status status() {
            return Status.Schema.ConstraintValidationFailed;
        }
    }

    private final PlanNodes plan;
    private final Precedence precedence;
    private final Set<Node> suspects = new LinkedHashSet<>();
    private final Set<Node> rearranged = new LinkedHashSet<>();

    private CycleCheck(PlanNodes plan) {
        this.plan = plan;
        precedence = new Precedence(plan::isJob);
    }

    static void refuseNewCycle(TransactionData data, PlanNodes plan, GraphDatabaseService database) {
        try {
            CycleCheck check = new CycleCheck(plan);
            check.findSuspects(data);
            check.refuseFirstNewCycle(database);
        } catch (Precedence.TooLarge tooLarge) {
            // The commit goes through, and any cycle in it becomes a problem at the next pass.
        }
    }

    private void findSuspects(TransactionData data) {
        data.createdRelationships().forEach(this::linkChanged);
        data.deletedRelationships().forEach(this::contentsChanged);
        Consumer<PropertyEntry<Relationship>> linkPropertyChanged = change -> {
            if (change.key().equals("type")) {
                linkChanged(change.entity());
            }
        };
        data.assignedRelationshipProperties().forEach(linkPropertyChanged);
        data.removedRelationshipProperties().forEach(linkPropertyChanged);
        data.assignedNodeProperties().forEach(change -> propertyChanged(change, change.value()));
        data.removedNodeProperties().forEach(change -> propertyChanged(change, null));
        data.assignedLabels().forEach(change -> rearrange(change.node()));
    }

    private void linkChanged(Relationship link) {
        if (!link.isType(Precedence.DEPENDS_ON)) {
            contentsChanged(link);
        } else if (plan.isJob(link.getStartNode()) && plan.isJob(link.getEndNode())) {
            suspects.add(link.getStartNode());
            suspects.add(link.getEndNode());
        }
    }

    private void contentsChanged(Relationship link) {
        if (List.of(Precedence.INSIDE).stream().anyMatch(link::isType)) {
            rearrange(link.getStartNode());
            rearrange(link.getEndNode());
        }
    }

    private void propertyChanged(PropertyEntry<Node> change, Object value) {
        Node job = change.entity();
        // Logging work is the commonest edit, and can only take links away.
        boolean isAboveZero = value instanceof Number number && number.doubleValue() > 0;
        boolean isLoggedWork = change.key().equals("spent_hours") && isAboveZero;
        if (PLACE.contains(change.key()) || PROGRESS.contains(change.key()) && !isLoggedWork) {
            rearrange(job);
        } else if (change.key().equals("sequential") && plan.isJob(job)) {
            precedence.linked(job, INCOMING, Precedence.INSIDE).forEach(this::rearrange);
        }
    }

    /** The job is a suspect. So is a deliverable around it that has links, as it may now begin or end otherwise. */
    private void rearrange(Node job) {
        if (!plan.isJob(job)) {
            return;
        }
        suspects.add(job);
        List<Node> around = new ArrayList<>(List.of(job));
        while (!around.isEmpty()) {
            Node inner = around.remove(around.size() - 1);
            if (rearranged.add(inner)) {
                around.addAll(precedence.linked(inner, OUTGOING, Precedence.INSIDE));
                if (!precedence.linked(inner, BOTH, Precedence.DEPENDS_ON).isEmpty()) {
                    suspects.add(inner);
                }
            }
        }
    }

    private void refuseFirstNewCycle(GraphDatabaseService database) {
        Cycles cycles = new Cycles(precedence, suspects);
        List<Node> inCycles = suspects.stream().filter(job -> !cycles.through(job).isEmpty()).toList();
        if (inCycles.isEmpty()) {
            return;
        }
        // Another transaction sees the graph as it was before this one.
        try (Transaction earlier = database.beginTx()) {
            PlanNodes earlierPlan = new PlanNodes(earlier);
            Precedence earlierPrecedence = new Precedence(earlierPlan::isJob);
            for (Node job : inCycles) {
                List<Node> same = find(earlier, job).stream().filter(earlierPlan::isJob).toList();
                if (same.isEmpty() || new Cycles(earlierPrecedence, same).through(same.get(0)).isEmpty()) {
                    throw new Refusal("That would close a cycle: " + inWords(cycles.through(job)) + ".");
                }
            }
        }
    }

    /** The same node in another transaction, or none if it is new. */
    private static List<Node> find(Transaction transaction, Node node) {
        try {
            return List.of(transaction.getNodeByElementId(node.getElementId()));
        } catch (NotFoundException isNew) {
            return List.of();
        }
    }

    /** Such as "'a' waits for 'b', which waits for 'a'". */
    private static String inWords(List<Node> cycle) {
        List<String> ids = new ArrayList<>(cycle.stream().map(job -> "'" + job.getProperty("id", "") + "'").toList());
        String first = ids.remove(0);
        if (ids.size() > MOST_NAMED) {
            List<String> middle = ids.subList(MOST_NAMED - 1, ids.size() - 1);
            int leftOut = middle.size();
            middle.clear();
            middle.add(leftOut + " more in a row");
        }
        ids.add(first);
        return first + " waits for " + String.join(", which waits for ", ids);
    }
}
