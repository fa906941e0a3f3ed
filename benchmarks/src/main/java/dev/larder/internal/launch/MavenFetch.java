package dev.larder.internal.launch;

import dev.larder.internal.job.UserError;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Has Maven fetch a library that no module depends on, so that no build downloads it. */
record MavenFetch(Path directory, WorkFolder workFolder, Consumer<String> progress) {
  /**
   * The jars of some groups among a pom's dependencies. A file keeps their list for the next run.
   */
  List<Path> classPath(String library, Path pom, Path list, String groups, List<String> options)
      throws IOException, InterruptedException {
    // The list names jars in Maven's local repository, which may have been emptied since.
    if (!Files.exists(list) || !jarsIn(list).stream().allMatch(Files::isRegularFile)) {
      List<String> arguments =
          new ArrayList<>(List.of("-f", pom.toString(), "dependency:build-classpath"));
      arguments.addAll(options);
      arguments.addAll(List.of("-DincludeGroupIds=" + groups, "-Dmdep.outputFile=" + list));
      run(library, list, arguments);
    }
    return jarsIn(list);
  }

  /** Runs Maven in the directory, with arguments that make it write the missing file. */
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
              + directory
              + ".");
    }
    progress.accept("fetching " + library);
    ProcessBuilder maven = new ProcessBuilder(command).directory(directory.toFile());
    Path log = workFolder.folder("maven").resolve("maven.log");
    Child child;
    try {
      child = Child.start("Maven", maven, log, workFolder);
    } catch (IOException e) {
      throw new UserError(
          "Maven is needed to fetch "
              + library
              + ", and does not start ("
              + e.getMessage()
              + "). Install it, and put mvn on the PATH.");
    }
    child.finish(progress);
  }

  private static List<Path> jarsIn(Path list) throws IOException {
    return Stream.of(Files.readString(list).strip().split(File.pathSeparator, -1))
        .map(Path::of)
        .toList();
  }
}
