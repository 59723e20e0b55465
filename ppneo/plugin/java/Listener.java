package ppneo;

import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListenerAdapter;
import org.neo4j.logging.Log;

/**
 * Leaves a mark for the service in every commit that touches the plan, and refuses cycles if asked to.
 *
 * <p>A commit either has a mark that names all that it touched, or is counted as a lapse, after which the service reads
 * the whole plan. The listener takes no lock that another commit could hold, and no fault of its own reaches the user.
 */
final class Listener extends TransactionEventListenerAdapter<Listener.Outcome> {
    enum Outcome {
        COMPLETE,
        LAPSE
    }

    /** ppneo gives this metadata to its transactions that change nothing of the plan. */
    private static final String RESULTS_ONLY = "ppneo_results_only";

    /** Differs after every restart, in between which the server may have run without the jar. */
    final String instance = UUID.randomUUID().toString();

    final AtomicLong lapses = new AtomicLong();
    private final AtomicBoolean hasLoggedFault = new AtomicBoolean();
    private final Settings.Finder settingsFinder = new Settings.Finder();
    private final Log log;

    Listener(Log log) {
        this.log = log;
    }

    @Override
    public Outcome beforeCommit(TransactionData data, Transaction transaction, GraphDatabaseService database) {
        try {
            return data.metaData().containsKey(RESULTS_ONLY) ? Outcome.COMPLETE : inspect(data, transaction, database);
        } catch (CycleCheck.Refusal refusal) {
            throw refusal;
        } catch (RuntimeException | LinkageError fault) {
            if (!hasLoggedFault.getAndSet(true)) {
                log.warn("ppneo's listener left a commit unmarked. This is logged once; the service sweeps.", fault);
            }
            return Outcome.LAPSE;
        }
    }

    /** A lapse counts only now, so that the sweep which it starts can see the commit. */
    @Override
    public void afterCommit(TransactionData data, Outcome outcome, GraphDatabaseService database) {
        if (outcome == Outcome.LAPSE) {
            lapses.incrementAndGet();
        }
    }

    private Outcome inspect(TransactionData data, Transaction transaction, GraphDatabaseService database) {
        Settings settings = settingsFinder.find(transaction);
        if (settings == null) {
            return Outcome.COMPLETE; // ppneo does not use this database.
        }
        PlanNodes plan = new PlanNodes(transaction, settings, data);
        if (settings.refusesCycles()) {
            CycleCheck.refuseNewCycle(data, plan, database);
        }
        Mark mark = new Mark(transaction);
        new Changes(data, plan, mark).collect();
        return mark.store() ? Outcome.COMPLETE : Outcome.LAPSE;
    }
}
