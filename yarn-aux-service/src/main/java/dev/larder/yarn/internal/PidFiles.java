package dev.larder.yarn.internal;

import dev.larder.internal.numa.Container;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/**
 * The files in which the NodeManager notes each container's first process, before that runs any of
 * the user's code. They are in its private folder.
 */
final class PidFiles {
  private static final String PRIVATE = "nmPrivate";

  /** The kernel gives the time of the boot, and so of a process's start, only to a second. */
  private static final Duration CLOCK_ERROR = Duration.ofSeconds(2);

  private final List<Path> localDirs;

  PidFiles(List<Path> localDirs) {
    this.localDirs = localDirs;
  }

  /** The id of a container's first process, or empty until the container has been launched. */
  OptionalInt of(Container container) {
    for (Path dir : localDirs) {
      OptionalInt pid =
          read(dir.resolve(PRIVATE).resolve(container.application()).resolve(container.id()));
      if (pid.isPresent()) {
        return pid;
      }
    }
    return OptionalInt.empty();
  }

  /** Every container whose first process still runs, by that process's id. None has a size. */
  Map<Integer, Container> launched() {
    Map<Integer, Container> launched = new HashMap<>();
    for (Path dir : localDirs) {
      for (File application : children(dir.resolve(PRIVATE).toFile())) {
        for (File folder : children(application)) {
          OptionalInt pid = read(folder.toPath());
          if (pid.isPresent() && isStillItsProcess(pid.getAsInt(), folder.toPath())) {
            launched.put(
                pid.getAsInt(), new Container(folder.getName(), application.getName(), 0, 0));
          }
        }
      }
    }
    return launched;
  }

  /** A file may outlive its container, and a process that is younger has only inherited the id. */
  private static boolean isStillItsProcess(int pid, Path folder) {
    try {
      Instant latest = Files.getLastModifiedTime(fileIn(folder)).toInstant().plus(CLOCK_ERROR);
      return ProcessHandle.of(pid)
          .flatMap(process -> process.info().startInstant())
          .filter(start -> start.isBefore(latest))
          .isPresent();
    } catch (IOException gone) {
      return false;
    }
  }

  private static File[] children(File folder) {
    File[] children = folder.listFiles();
    return children == null ? new File[0] : children;
  }

  private static Path fileIn(Path folder) {
    return folder.resolve(folder.getFileName() + ".pid");
  }

  private static OptionalInt read(Path folder) {
    try {
      int pid = Integer.parseInt(Files.readString(fileIn(folder)).strip());
      return pid > 1 ? OptionalInt.of(pid) : OptionalInt.empty();
    } catch (IOException | NumberFormatException e) {
      return OptionalInt.empty();
    }
  }
}
