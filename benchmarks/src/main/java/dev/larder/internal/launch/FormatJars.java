package dev.larder.internal.launch;

import dev.larder.internal.suite.DataFormat;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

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
    Path list = checkout.home().resolve("benchmarks/table-formats").resolve(name);
    // The list names jars in Maven's local repository, which may have been emptied since.
    if (!Files.exists(list) || !jarsIn(list).stream().allMatch(Files::isRegularFile)) {
      new MavenFetch(checkout, workFolder, progress)
          .run(
              format.title(),
              list,
              List.of(
                  "-f",
                  "benchmarks/table-formats/pom.xml",
                  "dependency:build-classpath",
                  "-Dformat.group=" + artifact.group(),
                  "-Dformat.artifact=" + artifact.name(),
                  "-Dformat.version=" + artifact.version(),
                  "-DincludeGroupIds=" + OWN_GROUPS,
                  "-Dmdep.outputFile=" + name));
    }
    return jarsIn(list);
  }

  private static List<Path> jarsIn(Path list) throws IOException {
    return Stream.of(Files.readString(list).strip().split(File.pathSeparator, -1))
        .map(Path::of)
        .toList();
  }
}
