package ppneo;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Node;
import ppneo.Precedence.Event;

/** The cycles among all that some jobs wait for. Where there is none, that takes O(n + E) for all the jobs together. */
final class Cycles {
    private static final int MOST_STEPS = 2_000_000;

    /** What each event waits for. Once built, it holds only the events that a cycle waits for, or is made of. */
    private final Map<Event, List<Event>> awaited = new HashMap<>();

    private int steps;

    Cycles(Precedence precedence, Collection<Node> jobs) {
        Deque<Event> unread = new ArrayDeque<>();
        jobs.forEach(job -> unread.addAll(Precedence.eventsOf(job)));
        Map<Event, Integer> waiters = new HashMap<>();
        while (!unread.isEmpty()) {
            Event event = unread.pop();
            if (!awaited.containsKey(event)) {
                awaited.put(event, precedence.awaitedBy(event));
                awaited.get(event).forEach(other -> waiters.merge(other, 1, Integer::sum));
                unread.addAll(awaited.get(event));
            }
        }
        dropWhatNothingWaitsFor(waiters);
    }

    /** The jobs of a shortest cycle through this one, from it on, each waiting for the next. Empty if there is none. */
    List<Node> through(Node job) {
        return Precedence.eventsOf(job).stream()
                .filter(awaited::containsKey)
                .map(this::shortestThrough)
                .filter(cycle -> !cycle.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    /** Kahn's topological sort, which takes away everything unless there is a cycle. */
    private void dropWhatNothingWaitsFor(Map<Event, Integer> waiters) {
        Deque<Event> free = new ArrayDeque<>(awaited.keySet());
        free.removeIf(waiters::containsKey);
        while (!free.isEmpty()) {
            for (Event other : awaited.remove(free.pop())) {
                if (waiters.merge(other, -1, Integer::sum) == 0) {
                    free.add(other);
                }
            }
        }
    }

    private List<Node> shortestThrough(Event start) {
        Map<Event, Event> waiterOf = new HashMap<>();
        Deque<Event> queue = new ArrayDeque<>(List.of(start));
        while (!queue.isEmpty() && !waiterOf.containsKey(start)) {
            Event event = queue.pop();
            if (++steps > MOST_STEPS) {
                throw new Precedence.TooLarge();
            }
            for (Event other : awaited.get(event)) {
                if (waiterOf.putIfAbsent(other, event) == null) {
                    queue.add(other);
                }
            }
        }
        return waiterOf.containsKey(start) ? jobsAround(start, waiterOf) : List.of();
    }

    /** A deliverable is several events, and is named once where they follow each other. */
    private static List<Node> jobsAround(Event start, Map<Event, Event> waiterOf) {
        List<Node> backwards = new ArrayList<>(List.of(start.job()));
        Event event = start;
        do {
            event = waiterOf.get(event);
            if (!event.job().equals(backwards.get(backwards.size() - 1))) {
                backwards.add(event.job());
            }
        } while (!event.equals(start));
        Collections.reverse(backwards);
        // The first job is there again at the end, unless it is the only one.
        return backwards.subList(0, Math.max(backwards.size() - 1, 1));
    }
}
