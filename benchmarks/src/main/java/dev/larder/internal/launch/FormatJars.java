package dev.larder.internal.launch;

import dev.larder.internal.suite.DataFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Fetches Delta Lake or Iceberg on first use. The release holds neither. */
public record FormatJars(
    Installation installation, WorkFolder workFolder, Consumer<String> progress) {
  /** The formats' other dependencies are ones that Spark has, and Spark's versions must win. */
  private static final String OWN_GROUPS = "io.delta,io.unitycatalog,org.apache.iceberg";

  /** The jars that Spark lacks to read and write a format, which are none for a file format. */
  public List<Path> of(DataFormat format, SparkVersion line)
      throws IOException, InterruptedException {
    if (!format.isTableFormat()) {
      return List.of();
    }
    Checkout checkout = installation.checkout("--format " + format);
    Build.Artifact artifact = Build.artifactOf(format, line);
    String name = "target/" + artifact.name() + "-" + artifact.version() + ".classpath";
    Path module = checkout.home().resolve("benchmarks/table-formats");
    return new MavenFetch(checkout.home(), workFolder, progress)
        .classPath(
            format.title(),
            module.resolve("pom.xml"),
            module.resolve(name),
            OWN_GROUPS,
            List.of(
                "-Dformat.group=" + artifact.group(),
                "-Dformat.artifact=" + artifact.name(),
                "-Dformat.version=" + artifact.version()));
  }
}
