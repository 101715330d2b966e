package vocabulary;

import static java.lang.annotation.RetentionPolicy.RUNTIME;

import jakarta.enterprise.util.Nonbinding;
import jakarta.inject.Inject;
import jakarta.inject.Qualifier;
import jakarta.interceptor.InterceptorBinding;
import java.io.Serializable;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;

/** What all generated wirings share. `rust/vocabulary.rs` says the same in Rust. */
public final class Vocabulary {
    private Vocabulary() {}

    public interface Left {
        void left();
    }

    public interface Right {
        void right();
    }

    public interface Sub extends Left {
        void sub();
    }

    /**
     * A trait that is no `#[interface]`. The final method makes it unproxyable, as it does each
     * generated class. Being an initializer, it does not stand in the way of interceptors.
     */
    public abstract static class Plain {
        @Inject
        public final void sealPlain() {}
    }

    public static final class Value implements Serializable {}

    /** A concrete product with an interface among its bean types. */
    public record Widget(String label) implements Right, Serializable {
        @Override
        public void right() {
            Trace.reached(label);
        }
    }

    /** What the producers of traits return. */
    public static final class Product extends Plain implements Sub, Right, Serializable {
        private final String label;

        public Product(String label) {
            this.label = label;
        }

        @Override
        public void left() {
            Trace.reached(label);
        }

        @Override
        public void right() {
            Trace.reached(label);
        }

        @Override
        public void sub() {
            Trace.reached(label);
        }
    }

    public interface News {}

    public static final class Saved implements News {}

    public static final class Deleted {}

    @Qualifier @Retention(RUNTIME)
    public @interface Fast {}

    @Qualifier @Retention(RUNTIME)
    public @interface Safe {}

    @Qualifier @Retention(RUNTIME) @Repeatable(Regions.class)
    public @interface Region {
        int code();

        @Nonbinding int note();
    }

    @Retention(RUNTIME)
    public @interface Regions {
        Region[] value();
    }

    @InterceptorBinding @Retention(RUNTIME)
    public @interface Logged {}

    @InterceptorBinding @Retention(RUNTIME) @Logged
    public @interface Audited {}

    @InterceptorBinding @Retention(RUNTIME)
    public @interface Guarded {
        int level();

        @Nonbinding int note();
    }
}
