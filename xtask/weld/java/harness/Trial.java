package harness;

import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.BeanManager;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jboss.weld.Container;
import org.jboss.weld.bootstrap.Validator;
import org.jboss.weld.bootstrap.api.CDI11Bootstrap;
import org.jboss.weld.bootstrap.spi.BeanDiscoveryMode;
import org.jboss.weld.bootstrap.spi.BeansXml;
import org.jboss.weld.bootstrap.spi.Deployment;
import org.jboss.weld.context.bound.BoundLiteral;
import org.jboss.weld.context.bound.BoundRequestContext;
import org.jboss.weld.context.bound.BoundSessionContext;
import org.jboss.weld.environment.se.Weld;
import org.jboss.weld.environment.se.WeldContainer;
import org.jboss.weld.resources.spi.ResourceLoader;
import org.jboss.weld.xml.BeansXmlStreamParser;

/** One boot of Weld SE on the classes and the beans.xml of one package. */
final class Trial extends Weld {
    private final Path root;
    private final String packageName;
    private final URL descriptor;
    private final Set<String> classNames;
    private Deployment deployment;

    Trial(Path root, String packageName) throws IOException {
        super(packageName);
        Path folder = root.resolve(packageName.replace('.', '/'));

        this.root = root;
        this.packageName = packageName;
        this.descriptor = folder.resolve("beans.xml").toUri().toURL();
        this.classNames = new LinkedHashSet<>(Sources.classNames(root, folder));
    }

    @Override
    protected Set<String> scanPackages() {
        return classNames;
    }

    @Override
    protected BeansXml buildSyntheticBeansXml() {
        return new BeansXmlStreamParser(descriptor).parse();
    }

    @Override
    protected Deployment createDeployment(ResourceLoader loader, CDI11Bootstrap bootstrap) {
        deployment = super.createDeployment(loader, bootstrap);
        return deployment;
    }

    /** The line that `verdict.rs` reads. */
    String verdict() throws Exception {
        var findings = new Findings();

        // A loader for each trial, so that no proxy class outlives its container.
        try (var loader = Sources.loader(root)) {
            Thread.currentThread().setContextClassLoader(loader);
            Class<?> main = loader.loadClass(packageName + ".Main");

            setClassLoader(loader).disableDiscovery().skipShutdownHook();
            setBeanDiscoveryMode(BeanDiscoveryMode.ALL);
            addPackages(main).addExtension(new NoInheritance());
            addExtension(new BeforeValidation(
                    () -> deployment.getServices().add(Validator.class, new PatientValidator(findings))));
            property("org.jboss.weld.bootstrap.concurrentDeployment", false);
            property("org.jboss.weld.bootstrap.preloaderThreadPoolSize", 0);

            try (WeldContainer container = initialize()) {
                if (findings.isValid()) {
                    findings.calls(calls(container, main));
                }
            } catch (RuntimeException refusal) {
                findings.problem(refusal);
            } catch (StackOverflowError endless) {
                // At shutdown, in a cycle that Weld does not look for. The calls have shown it.
                findings.calls("failed=StackOverflowError");
            }
            if (Container.isSet(packageName)) {
                Container.instance(packageName).cleanup();
            }
        }
        return findings.toString();
    }

    private static String calls(WeldContainer container, Class<?> main) {
        var request = container.select(BoundRequestContext.class, BoundLiteral.INSTANCE).get();
        var session = container.select(BoundSessionContext.class, BoundLiteral.INSTANCE).get();
        var requestStore = new HashMap<String, Object>();
        var sessionStore = new HashMap<String, Object>();
        request.associate(requestStore);
        session.associate(sessionStore);
        request.activate();
        session.activate();

        try {
            BeanManager manager = container.getBeanManager();
            Bean<?> bean = manager.resolve(manager.getBeans(main));
            ((Runnable) manager.getReference(bean, main, manager.createCreationalContext(bean))).run();
            return vocabulary.Trace.take();
        } catch (RuntimeException | StackOverflowError failure) {
            vocabulary.Trace.take();
            return "failed=" + failure.getClass().getSimpleName();
        } finally {
            request.deactivate();
            session.deactivate();
            request.dissociate(requestStore);
            session.dissociate(sessionStore);
        }
    }
}
