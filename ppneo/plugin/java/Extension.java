package ppneo;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;
import org.neo4j.logging.internal.LogService;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Procedure;

/** Where Neo4j enters the jar: it gives each database a listener before the database takes its first commit. */
public final class Extension extends ExtensionFactory<Extension.Dependencies> {
    private static final Map<String, Listener> BY_DATABASE = new ConcurrentHashMap<>();

    public interface Dependencies {
        GraphDatabaseService database();

        DatabaseManagementService server();

        LogService logs();
    }

    public Extension() {
        super(ExtensionType.DATABASE, "ppneo");
    }

    @Override
    public Lifecycle newInstance(ExtensionContext context, Dependencies given) {
        String name = given.database().databaseName();
        return new LifecycleAdapter() {
            @Override
            public void start() {
                if (!name.equals("system")) {
                    Listener listener = new Listener(given.logs().getUserLog(Listener.class));
                    given.server().registerTransactionEventListener(name, listener);
                    BY_DATABASE.put(name, listener);
                }
            }

            @Override
            public void stop() {
                Listener listener = BY_DATABASE.remove(name);
                if (listener != null) {
                    given.server().unregisterTransactionEventListener(name, listener);
                }
            }
        };
    }

    /** How the service learns that the listener is there. It sweeps whenever the answer changes. */
    public static final class Procedures {
        @Context
        public GraphDatabaseService database;

        @Procedure("ppneo.listener")
        @Description("The state of ppneo's listener on this database.")
        public Stream<State> listener() {
            return Stream.ofNullable(BY_DATABASE.get(database.databaseName())).map(State::new);
        }
    }

    public static final class State {
        public final String version = Declared.VERSION;
        public final String instance;
        public final long lapses;

        State(Listener listener) {
            instance = listener.instance;
            lapses = listener.lapses.get();
        }
    }
}
