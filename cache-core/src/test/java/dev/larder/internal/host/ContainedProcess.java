package dev.larder.internal.host;

import static dev.larder.internal.host.Fixtures.key;

import dev.larder.internal.client.NodeCache;
import java.nio.file.Path;
import java.util.OptionalLong;

/**
 * An executor's cache in a container. Its arguments are the folder and the size, each of which may
 * be empty, and how many entries of 128 KiB it wants. It lasts until its input ends.
 */
public final class ContainedProcess {
  private ContainedProcess() {}

  public static void main(String[] args) throws Exception {
    Path dir = args[0].isEmpty() ? null : Path.of(args[0]);
    OptionalLong size =
        args[1].isEmpty() ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(args[1]));
    try (NodeCache cache = NodeCaches.connect(null, dir, size)) {
      int hits = 0;
      int stored = 0;
      for (int i = 0; i < Integer.parseInt(args[2]); i++) {
        if (Fixtures.get(cache, key(i)) != null) {
          hits++;
        } else if (cache.put(key(i), new byte[128 << 10])) {
          stored++;
        }
      }
      System.out.printf("%d hits, %d stored at '%s'%n", hits, stored, cache.identity());
      System.in.read();
    }
  }
}
