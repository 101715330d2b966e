package harness;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.logging.LogManager;

/**
 * Answers with Weld's verdict on generated wirings, so that one JVM serves a whole run.
 *
 * <p>A request is one line: a folder of sources, and then the package of each wiring in it, parted
 * by tabs. The answer is one line for each package.
 */
public final class Comparison {
    private Comparison() {}

    public static void main(String[] arguments) throws Exception {
        LogManager.getLogManager().reset();
        var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));

        for (String request; (request = requests.readLine()) != null; ) {
            String[] fields = request.split("\t");
            Path folder = Path.of(fields[0]);
            Sources.compile(folder, folder);

            for (int index = 1; index < fields.length; index++) {
                System.out.println(new Trial(folder, fields[index]).verdict());
            }
        }
    }
}
