package harness;

import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.spi.AnnotatedParameter;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.InjectionPoint;
import java.lang.annotation.Annotation;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jboss.weld.bean.AbstractClassBean;
import org.jboss.weld.bean.AbstractProducerBean;
import org.jboss.weld.injection.producer.AbstractMemberProducer;
import org.jboss.weld.manager.BeanManagerImpl;

/** What Weld made of one wiring. */
final class Findings {
    static final String UNPROXYABLE = "1410";

    private static final String IN_DISABLED_BEAN = "disabled";

    private static final Pattern CODE = Pattern.compile("(?m)^(?:[\\w.]+: )?WELD-0*(\\d+)");

    private final Set<String> problems = new TreeSet<>();
    private final Set<String> beans = new TreeSet<>();
    private final Set<String> points = new TreeSet<>();
    private final Set<Class<?>> enabledClasses = new HashSet<>();
    private boolean reachedValidation;
    private String calls = "";

    boolean isValid() {
        return problems.stream().allMatch(IN_DISABLED_BEAN::equals);
    }

    /** Whether this is a bean, interceptor or decorator that is not in use. Weld validates parts of those. */
    boolean isDisabled(Class<?> type) {
        return isGenerated(type) && !enabledClasses.contains(type);
    }

    void problemInDisabledBean() {
        problems.add(IN_DISABLED_BEAN);
    }

    /** Notes a problem, or a list of them, by the numbers of Weld's messages. */
    Set<String> problem(Throwable problem) {
        var codes = new TreeSet<String>();
        CODE.matcher(String.valueOf(problem.getMessage())).results().forEach(it -> codes.add(it.group(1)));
        if (codes.isEmpty()) {
            problem.printStackTrace();
            codes.add(problem.getClass().getSimpleName());
        }
        problems.addAll(codes);
        return codes;
    }

    void beans(BeanManagerImpl manager) {
        reachedValidation = true;
        Stream.<Bean<?>>concat(manager.getDecorators().stream(), manager.getInterceptors().stream())
                .filter(manager::isBeanEnabled)
                .forEach(it -> enabledClasses.add(it.getBeanClass()));

        for (Bean<?> bean : manager.getBeans()) {
            List<Class<?>> wrappers = List.of();
            if (bean instanceof AbstractClassBean<?> managed) {
                wrappers = wrappers(managed, manager);
                enabledClasses.add(bean.getBeanClass());
                enabledClasses.addAll(wrappers);
            }
            if (isGenerated(bean.getBeanClass()) && manager.isBeanEnabled(bean) && !label(bean).equals("Free")) {
                String scope = bean.getScope().getSimpleName().replace("Scoped", "");
                String name = Objects.toString(bean.getName(), "");
                var around = wrappers.stream().map(Class::getSimpleName).sorted().distinct().toList();
                beans.add(String.join("/", label(bean), scope, name, String.join("+", around), disposer(bean)));
            }
        }
    }

    void point(InjectionPoint point, boolean isUnproxyable, BeanManagerImpl manager) {
        String name = point.getAnnotated() instanceof AnnotatedParameter<?> parameter
                ? parameter.getJavaParameter().getName()
                : point.getMember().getName();
        if (!isGenerated(point.getMember().getDeclaringClass()) || !name.matches("p\\d+")) {
            return;
        }

        Type type = point.getType();
        if (type instanceof ParameterizedType generic && generic.getRawType() == Instance.class) {
            type = generic.getActualTypeArguments()[0];
        }
        var eligible = manager.getBeans(type, point.getQualifiers().toArray(Annotation[]::new));

        var labels = new TreeSet<String>();
        manager.getBeanResolver().<Object>resolve(eligible).forEach(bean -> labels.add(label(bean)));
        points.add(name + "=" + String.join("+", labels) + (isUnproxyable ? "!" : ""));
    }

    void calls(String trace) {
        calls = trace;
    }

    private static boolean isGenerated(Class<?> type) {
        return type.getName().startsWith("app.");
    }

    /** `Free` holds what are free functions in Rust. */
    private static String label(Bean<?> bean) {
        String owner = bean.getBeanClass().getSimpleName();
        if (bean instanceof AbstractProducerBean<?, ?, ?> producer) {
            String member = producer.getAnnotated().getJavaMember().getName();
            return owner.equals("Free") ? member : owner + "::" + member;
        }
        return owner;
    }

    private static String disposer(Bean<?> bean) {
        if (bean instanceof AbstractProducerBean<?, ?, ?> declared
                && declared.getProducer() instanceof AbstractMemberProducer<?, ?> producer
                && producer.getDisposalMethod() != null) {
            return producer.getDisposalMethod().getAnnotated().getJavaMember().getName();
        }
        return "";
    }

    private static List<Class<?>> wrappers(AbstractClassBean<?> bean, BeanManagerImpl manager) {
        var classes = new ArrayList<Class<?>>();
        bean.getDecorators().forEach(it -> classes.add(it.getBeanClass()));
        var model = manager.getInterceptorModelRegistry().get(bean.getAnnotated());
        if (model != null) {
            model.getAllInterceptors().forEach(it -> classes.add(it.getJavaClass()));
        }
        return classes;
    }

    @Override
    public String toString() {
        String codes = String.join(" ", problems);
        return reachedValidation
                ? String.join("|", codes, String.join(" ", beans), String.join(" ", points), calls)
                : codes;
    }
}
