package harness;

import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;
import java.lang.reflect.Member;

/**
 * Java needs a subclass in order to specialize, and Rust has none. This takes away what the
 * subclass would get by inheritance alone: its parent's scope, injection points and observers.
 */
public final class NoInheritance implements Extension {
    <T> void disinherit(@Observes ProcessAnnotatedType<T> event) {
        Class<T> type = event.getAnnotatedType().getJavaClass();
        Class<?> parent = type.getSuperclass();
        if (parent == null || !type.getName().startsWith("app.") || !parent.getName().startsWith("app.")) {
            return;
        }

        var configurator = event.configureAnnotatedType();
        configurator.remove(it -> type.getDeclaredAnnotationsByType(it.annotationType()).length == 0);
        configurator.filterFields(it -> isInherited(it.getJavaMember(), type)).forEach(it -> it.removeAll());
        configurator.filterMethods(it -> isInherited(it.getJavaMember(), type)).forEach(method -> {
            method.removeAll();
            method.params().forEach(it -> it.removeAll());
        });
    }

    private static boolean isInherited(Member member, Class<?> type) {
        return member.getDeclaringClass() != type && !member.getName().startsWith("seal");
    }
}
