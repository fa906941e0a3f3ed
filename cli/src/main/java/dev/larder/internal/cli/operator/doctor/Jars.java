package dev.larder.internal.cli.operator.doctor;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds jars by name in what a class path lists. */
final class Jars {
  private Jars() {}

  /** The artifact that serves the Spark with this {@code spark-core} jar, or null if none does. */
  static @Nullable String pluginFor(String coreJar) {
    if (coreJar.matches("spark-core_2.13-4\\.[012]\\..*")) {
      return "larder-spark-4.1_2.13";
    }
    return coreJar.matches("spark-core_2.12-3\\.5\\..*") ? "larder-spark-3.5_2.12" : null;
  }

  /**
   * The names of the jars with this prefix among class path entries, whose last part may be a glob.
   */
  static List<String> named(String prefix, List<String> entries) throws IOException {
    List<String> names = new ArrayList<>();
    for (String entry : entries) {
      Path path = Path.of(entry.replaceFirst("^(file|local):/*", "/"));
      Path folder = path.toAbsolutePath().getParent();
      String last = String.valueOf(path.getFileName());
      if (last.contains("*") && !isRemote(entry) && folder != null && Files.isDirectory(folder)) {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, last)) {
          files.forEach(file -> names.add(String.valueOf(file.getFileName())));
        }
      } else if (isRemote(entry) || Files.isRegularFile(path)) {
        names.add(last);
      }
    }
    return names.stream()
        .filter(name -> name.startsWith(prefix) && name.endsWith(".jar"))
        .distinct()
        .sorted()
        .toList();
  }

  /** A remote jar is assumed to exist, because the doctor opens no network connection. */
  private static boolean isRemote(String entry) {
    return entry.matches("(?!file:|local:)[a-z0-9]+://.*");
  }
}
