package dev.larder.internal.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The mount that holds a folder, and who is charged for its files. The JDK's {@code FileStore} does
 * not tell what a bind mount is of, and may name a mount that a later one hides.
 */
final class Volume {
  /** A line of mountinfo: the device, the folder of it that is mounted, where, and its type. */
  private static final Pattern LINE =
      Pattern.compile("\\d+ \\d+ (\\d+:\\d+) ([^ ]+) ([^ ]+) .*? - ([^ ]+) .*");

  private static final Set<String> IN_MEMORY = Set.of("tmpfs", "ramfs", "rootfs", "devtmpfs");

  private final String device;
  private final String origin;
  private final String point;
  private final String type;

  private Volume(Matcher line) {
    device = line.group(1);
    origin = line.group(2);
    point = line.group(3).replace("\\040", " ").replace("\\011", "\t").replace("\\134", "\\");
    type = line.group(4);
  }

  /** The volume of an existing folder, or none if Linux does not say. */
  static Optional<Volume> holding(Path folder) {
    try {
      String inside = folder.toRealPath() + "/";
      String device = deviceOf(folder);
      // A hidden mount is told by its device. Btrfs gives files other numbers than their mount's.
      Comparator<Volume> fit =
          Comparator.comparing((Volume volume) -> volume.device.equals(device))
              .thenComparingInt(volume -> volume.point.length());
      return new String(Files.readAllBytes(Path.of("/proc/self/mountinfo")), UTF_8)
          .lines()
          .map(LINE::matcher)
          .filter(Matcher::matches)
          .map(Volume::new)
          .filter(volume -> volume.point.equals("/") || inside.startsWith(volume.point + "/"))
          .reduce((earlier, later) -> BinaryOperator.maxBy(fit).apply(later, earlier));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** Splits a {@code dev_t} as the C library's {@code major} and {@code minor} do. */
  private static String deviceOf(Path folder) throws IOException {
    long number = (Long) Files.getAttribute(folder, "unix:dev");
    return ((number >>> 8) & 0xfff) + ":" + ((number & 0xff) | ((number >>> 12) & 0xffffff00L));
  }

  boolean isInMemory() {
    return IN_MEMORY.contains(type);
  }

  /** Whether it is a container's root, or a folder that the kubelet has made for an emptyDir. */
  boolean isEphemeral() {
    return point.equals("/") || origin.contains("/kubernetes.io~empty-dir/");
  }
}
