package harness;

import java.nio.file.Path;
import java.util.logging.LogManager;
import org.jboss.weld.bootstrap.spi.BeanDiscoveryMode;
import org.jboss.weld.environment.se.Weld;
import org.jboss.weld.environment.se.WeldContainer;

/**
 * Times the boot of an unchanged Weld SE, with its default settings.
 *
 * <p>{@code compile SOURCES CLASSES} prepares the classes. {@code boot CLASSES COUNT} boots on all
 * of them that many times, and prints the nanoseconds of each boot on a line.
 */
public final class BootTimer {
    private BootTimer() {}

    public static void main(String[] arguments) throws Exception {
        if (arguments[0].equals("compile")) {
            Sources.compile(Path.of(arguments[1]), Path.of(arguments[2]));
        } else {
            boot(Path.of(arguments[1]), Integer.parseInt(arguments[2]));
        }
    }

    private static void boot(Path classes, int count) throws Exception {
        LogManager.getLogManager().reset();

        try (var loader = Sources.loader(classes)) {
            Thread.currentThread().setContextClassLoader(loader);
            var names = Sources.classNames(classes, classes);

            for (int round = 0; round < count; round++) {
                long start = System.nanoTime();
                Weld weld = new Weld().setClassLoader(loader).disableDiscovery().skipShutdownHook();
                weld.setBeanDiscoveryMode(BeanDiscoveryMode.ALL);
                for (String name : names) {
                    weld.addBeanClass(loader.loadClass(name));
                }
                WeldContainer container = weld.initialize();
                System.out.println(System.nanoTime() - start);
                container.close();
            }
        }
    }
}
