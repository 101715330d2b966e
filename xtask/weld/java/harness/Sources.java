package harness;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Compiles and loads generated sources. */
final class Sources {
    private static final JavaCompiler COMPILER = ToolProvider.getSystemJavaCompiler();

    private Sources() {}

    static void compile(Path sources, Path classes) throws IOException {
        var options = List.of("-d", classes.toString(), "-parameters", "-proc:none", "-nowarn");

        try (StandardJavaFileManager files = COMPILER.getStandardFileManager(null, null, null)) {
            var units = files.getJavaFileObjectsFromPaths(filesBelow(sources, ".java"));
            if (!COMPILER.getTask(null, files, null, options, null, units).call()) {
                throw new IOException("the sources in " + sources + " do not compile");
            }
        }
    }

    /** The names of the classes below {@code folder}, which lies in {@code root}. */
    static List<String> classNames(Path root, Path folder) throws IOException {
        return filesBelow(folder, ".class").stream()
                .map(file -> root.relativize(file).toString().replaceFirst("\\.class$", ""))
                .map(name -> name.replace(File.separatorChar, '.'))
                .toList();
    }

    static URLClassLoader loader(Path classes) throws IOException {
        return new URLClassLoader(new URL[] {classes.toUri().toURL()}, Sources.class.getClassLoader());
    }

    private static List<Path> filesBelow(Path folder, String suffix) throws IOException {
        try (var files = Files.walk(folder)) {
            return files.filter(file -> file.toString().endsWith(suffix)).sorted().toList();
        }
    }
}
