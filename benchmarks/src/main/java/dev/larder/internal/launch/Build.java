package dev.larder.internal.launch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.larder.internal.suite.DataFormat;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** The versions and JVM options that Maven wrote into this jar's resources. */
public final class Build {
  /** A library's coordinates in Maven. */
  public record Artifact(String group, String name, String version) {}

  private Build() {}

  public static String version() {
    return resource("version.txt");
  }

  public static String cometVersion() {
    return resource("comet-version.txt");
  }

  /** The library that gives this line of Spark a table format. */
  public static Artifact artifactOf(DataFormat format, SparkVersion line) {
    String key = format + "." + line + "=";
    String entry =
        resource("table-formats.properties")
            .lines()
            .filter(each -> each.startsWith(key))
            .findFirst()
            .orElseThrow();
    String[] parts = entry.substring(key.length()).split(":", -1);
    return new Artifact(parts[0], parts[1], parts[2]);
  }

  static List<String> sparkJvmOptions() {
    return List.of(resource("spark-jvm-options.txt").split("\\s+", -1));
  }

  static String resource(String name) {
    try (InputStream in = requireNonNull(Build.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
