package dev.larder.internal.launch;

import dev.larder.internal.job.UserError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Has Maven fetch a library that no module depends on, so that no build downloads it. */
record MavenFetch(Checkout checkout, WorkFolder workFolder, Consumer<String> progress) {
  /** Runs Maven in the checkout, with arguments that make it write the missing file. */
  void run(String library, Path missing, List<String> arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("mvn", "-B", "-ntp", "-q"));
    command.addAll(arguments);
    if ("1".equals(System.getenv("LARDER_NO_BUILD"))) {
      throw new UserError(
          missing
              + " is missing and LARDER_NO_BUILD is set. Run '"
              + String.join(" ", command)
              + "' in "
              + checkout.home()
              + ".");
    }
    progress.accept("fetching " + library);
    ProcessBuilder maven = new ProcessBuilder(command).directory(checkout.home().toFile());
    Child.start("Maven", maven, workFolder.folder("maven").resolve("maven.log"), workFolder)
        .finish(progress);
  }
}
