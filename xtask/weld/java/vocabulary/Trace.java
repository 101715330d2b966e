package vocabulary;

import java.lang.reflect.Method;

/** What calls passed through, in the format of `rust/vocabulary.rs`. */
public final class Trace {
    private static final StringBuilder TEXT = new StringBuilder();

    private Trace() {}

    /** Producers and disposers are business methods in Java alone. */
    public static boolean follows(Method method) {
        return !method.getName().matches("(make|dispose)\\d+");
    }

    public static void step(String name) {
        TEXT.append(' ').append(name).append('=');
    }

    public static void through(String wrapper) {
        TEXT.append(wrapper).append('>');
    }

    public static void reached(String target) {
        TEXT.append(target).append(',');
    }

    public static String take() {
        String text = TEXT.toString().trim();
        TEXT.setLength(0);
        return text;
    }
}
