package dev.larder.safety.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** The folder of a fault run. Its processes see what phase it is in by the files there. */
record Stage(Path folder) {
  static final double FAILING_SHARE = 0.05;

  /** A file system of its own, which has both pools. */
  Path disk() {
    return folder.resolve("disk");
  }

  /** While it exists, I/O fails. */
  Path faults() {
    return folder.resolve("faults");
  }

  /** Once it exists, so do the tables. */
  Path created() {
    return folder.resolve("created");
  }

  /** While it exists, readers go on. */
  Path running() {
    return folder.resolve("running");
  }

  Path log(String process) {
    return folder.resolve(process + ".log");
  }

  /** Has the {@link RunCounts} of each query. */
  Path reads(String user) {
    return folder.resolve(user + ".reads");
  }

  /** Has whatever went wrong in a reader. */
  Path failures() {
    return folder.resolve("failures");
  }

  static void append(Path file, String line) {
    try {
      Files.writeString(file, line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
