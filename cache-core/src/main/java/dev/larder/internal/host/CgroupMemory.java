package dev.larder.internal.host;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;

/**
 * Finds the tightest memory limit of this process's cgroup and of those above it, in v1 and v2. A
 * batch scheduler or systemd often limits a job or a slice, and not the process's own cgroup.
 */
final class CgroupMemory {
  private CgroupMemory() {}

  /** The limit, or {@code Long.MAX_VALUE} if none is found below {@code root}. */
  static long limitBytes(Path root) {
    Path mounts = root.resolve("sys/fs/cgroup");
    long least = Long.MAX_VALUE;
    try {
      for (String line : Files.readAllLines(root.resolve("proc/self/cgroup"), ISO_8859_1)) {
        // The fields are a hierarchy's number, its controllers (none in v2) and the cgroup's path.
        String[] fields = line.split(":", 3);
        if (fields.length == 3 && fields[1].isEmpty()) {
          least = Math.min(least, leastAlong(mounts, fields[2], "memory.max"));
          least = Math.min(least, leastAlong(mounts, fields[2], "memory.high"));
        } else if (fields.length == 3 && List.of(fields[1].split(",", -1)).contains("memory")) {
          Path mount = mounts.resolve(fields[1]);
          least = Math.min(least, leastAlong(mount, fields[2], "memory.limit_in_bytes"));
        }
      }
      return least;
    } catch (IOException | InvalidPathException noCgroups) {
      return least;
    }
  }

  /** A container may have its own cgroup at the mount point, whatever path it is told. */
  private static long leastAlong(Path mount, String cgroup, String file) {
    Path folder = mount;
    long least = read(folder.resolve(file));
    for (Path name : Path.of(cgroup)) {
      folder = folder.resolve(name);
      least = Math.min(least, read(folder.resolve(file)));
    }
    return least;
  }

  private static long read(Path file) {
    try {
      return Long.parseLong(Files.readString(file, ISO_8859_1).strip());
    } catch (IOException | NumberFormatException absentOrMax) {
      return Long.MAX_VALUE;
    }
  }
}
