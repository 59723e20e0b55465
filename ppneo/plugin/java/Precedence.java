package ppneo;

import static org.neo4j.graphdb.Direction.INCOMING;
import static org.neo4j.graphdb.Direction.OUTGOING;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterable;

/** What waits for what, written or implied: the graph of ppneo/scheduling/precedence.py, read as it is needed. */
final class Precedence {
    static final RelationshipType DEPENDS_ON = RelationshipType.withName("DEPENDS_ON");
    static final RelationshipType[] INSIDE = {
        RelationshipType.withName("PRODUCES"), RelationshipType.withName("PART_OF")
    };

    private static final int MOST_LINKS_READ = 200_000;
    private static final int DEEPEST_NESTING = 200;
    private static final Set<String> TRUE = Set.of("true", "yes", "1");
    private static final Comparator<Node> IN_SEQUENCE = Comparator
            .comparingDouble((Node step) -> number(step, "position", Double.POSITIVE_INFINITY))
            .thenComparing(step -> step.getProperty("id", "").toString());

    /** An activity is a single event, its finish. All that is inside a deliverable first passes its gate. */
    enum Moment {
        GATE,
        BEGINNING,
        FINISH
    }

    record Event(Node job, Moment moment) {}

    /** The search would hold up the commit for too long. */
    static final class TooLarge extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** A deliverable's open contents: those that run side by side, and after them the steps of its sequence. */
    private record Contents(List<Node> parallel, List<Node> steps, boolean isEmpty, boolean hasBegun) {
        boolean isDone() {
            return !isEmpty && parallel.isEmpty() && steps.isEmpty();
        }

        List<Node> openers() {
            return parallel.isEmpty() && !steps.isEmpty() ? steps.subList(0, 1) : parallel;
        }
    }

    private final Predicate<Node> isJob;
    private final Map<Node, Contents> contentsOf = new HashMap<>();
    private final Map<Node, Node> previousStep = new HashMap<>();
    private int linksRead;
    private int nesting;

    Precedence(Predicate<Node> isJob) {
        this.isJob = isJob;
    }

    static boolean isDeliverable(Node job) {
        return job.hasLabel(Label.label("Deliverable"));
    }

    static List<Event> eventsOf(Node job) {
        List<Moment> moments = isDeliverable(job) ? List.of(Moment.values()) : List.of(Moment.FINISH);
        return moments.stream().map(moment -> new Event(job, moment)).toList();
    }

    /** The events that must come just before this one. Done work waits for nothing. */
    List<Event> awaitedBy(Event event) {
        Node job = event.job();
        if (isDone(job)) {
            return List.of();
        }
        if (event.moment() == Moment.BEGINNING) {
            return contents(job).openers().stream().map(this::beginningOf).toList();
        }
        List<Event> awaited = dependencies(event);
        if (isDeliverable(job) && event.moment() == Moment.FINISH) {
            awaited.addAll(endOfContents(job));
        } else {
            linked(job, OUTGOING, INSIDE).forEach(parent -> awaited.addAll(before(job, parent)));
        }
        return awaited;
    }

    /** The plan's jobs at the other end of these relationships. */
    List<Node> linked(Node job, Direction direction, RelationshipType... types) {
        return links(job, direction, types).stream().map(link -> link.getOtherNode(job)).toList();
    }

    private List<Event> dependencies(Event event) {
        List<Event> awaited = new ArrayList<>();
        for (Relationship link : links(event.job(), OUTGOING, DEPENDS_ON)) {
            String type = text(link.getProperty("type", "FS"));
            boolean fromStart = type.startsWith("s");
            Moment waiting = type.endsWith("f") || !isDeliverable(event.job()) ? Moment.FINISH : Moment.GATE;
            Node other = link.getEndNode();
            boolean isMet = fromStart ? hasBegun(other) : isDone(other);
            if (waiting == event.moment() && !isMet) {
                awaited.add(fromStart ? beginningOf(other) : new Event(other, Moment.FINISH));
            }
        }
        return awaited;
    }

    private List<Event> endOfContents(Node deliverable) {
        Contents contents = contents(deliverable);
        if (contents.isEmpty()) {
            return List.of(new Event(deliverable, Moment.GATE));
        }
        List<Node> steps = contents.steps();
        return finishes(steps.isEmpty() ? contents.parallel() : steps.subList(steps.size() - 1, steps.size()));
    }

    /** What a job waits for by being inside a deliverable. */
    private List<Event> before(Node job, Node parent) {
        Contents contents = contents(parent);
        if (previousStep.containsKey(job)) {
            return finishes(List.of(previousStep.get(job)));
        }
        boolean followsParts = contents.steps().indexOf(job) == 0 && !contents.parallel().isEmpty();
        return followsParts ? finishes(contents.parallel()) : List.of(new Event(parent, Moment.GATE));
    }

    private Event beginningOf(Node job) {
        boolean hasContents = isDeliverable(job) && !contents(job).isEmpty();
        return new Event(job, hasContents ? Moment.BEGINNING : Moment.FINISH);
    }

    private static List<Event> finishes(List<Node> jobs) {
        return jobs.stream().map(job -> new Event(job, Moment.FINISH)).toList();
    }

    private boolean isDone(Node job) {
        return isDeliverable(job) ? contents(job).isDone() : flag(job, "done", job.hasProperty("actual_finish"));
    }

    private boolean hasBegun(Node job) {
        if (isDeliverable(job)) {
            return contents(job).hasBegun();
        }
        return isDone(job) || job.hasProperty("actual_start") || number(job, "spent_hours", 0) > 0;
    }

    private Contents contents(Node deliverable) {
        if (!contentsOf.containsKey(deliverable)) {
            // A deliverable that is inside itself is met again below. It then counts as open, with nothing in it.
            contentsOf.put(deliverable, new Contents(List.of(), List.of(), true, false));
            if (++nesting > DEEPEST_NESTING) {
                throw new TooLarge();
            }
            contentsOf.put(deliverable, readContents(deliverable));
            nesting--;
        }
        return contentsOf.get(deliverable);
    }

    private Contents readContents(Node deliverable) {
        List<Node> children = linked(deliverable, INCOMING, INSIDE);
        boolean isSequential = flag(deliverable, "sequential", true);
        List<Node> parallel = new ArrayList<>();
        List<Node> steps = new ArrayList<>();
        for (Node child : children) {
            if (!isDone(child)) {
                (isSequential && !isDeliverable(child) ? steps : parallel).add(child);
            }
        }
        steps.sort(IN_SEQUENCE);
        for (int place = 1; place < steps.size(); place++) {
            previousStep.put(steps.get(place), steps.get(place - 1));
        }
        return new Contents(parallel, steps, children.isEmpty(), children.stream().anyMatch(this::hasBegun));
    }

    private List<Relationship> links(Node job, Direction direction, RelationshipType... types) {
        List<Relationship> found = new ArrayList<>();
        try (ResourceIterable<Relationship> all = job.getRelationships(direction, types)) {
            for (Relationship link : all) {
                if (++linksRead > MOST_LINKS_READ) {
                    throw new TooLarge();
                }
                if (isJob.test(link.getOtherNode(job)) && fitsItsEnds(link)) {
                    found.add(link);
                }
            }
        }
        return found;
    }

    /** A relationship between the wrong kinds of node is a problem, and orders nothing. */
    private static boolean fitsItsEnds(Relationship link) {
        if (link.isType(DEPENDS_ON)) {
            return true;
        }
        boolean isPart = link.getType().name().equals("PART_OF");
        return isDeliverable(link.getEndNode()) && isDeliverable(link.getStartNode()) == isPart;
    }

    private static boolean flag(Node job, String name, boolean otherwise) {
        return job.hasProperty(name) ? TRUE.contains(text(job.getProperty(name))) : otherwise;
    }

    /** A number may be stored as text. */
    private static double number(Node job, String name, double otherwise) {
        Object value = job.getProperty(name, otherwise);
        try {
            return value instanceof Number number ? number.doubleValue() : Double.parseDouble(value.toString());
        } catch (NumberFormatException unreadable) {
            return otherwise;
        }
    }

    private static String text(Object value) {
        return value.toString().strip().toLowerCase(Locale.ROOT);
    }
}
