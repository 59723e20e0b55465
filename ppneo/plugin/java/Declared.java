package ppneo;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Properties;
import java.util.Set;

/** The names that ppneo's Python declares. The build puts them into the jar, so that the two cannot disagree. */
final class Declared {
    private static final Properties FILE = load();

    static final String VERSION = FILE.getProperty("version");
    static final Set<String> INPUTS = words("inputs");
    /** Properties and labels alike. */
    static final Set<String> RESULTS = words("results");
    static final Set<String> LINKS = words("links");
    static final Set<String> LINK_INPUTS = words("link_inputs");

    private Declared() {}

    private static Set<String> words(String key) {
        return Set.copyOf(List.of(FILE.getProperty(key).split(" ")));
    }

    private static Properties load() {
        try (InputStream file = Declared.class.getResourceAsStream("declared.properties")) {
            Properties properties = new Properties();
            properties.load(file);
            return properties;
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }
}
