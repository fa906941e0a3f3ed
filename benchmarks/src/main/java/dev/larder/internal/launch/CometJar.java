package dev.larder.internal.launch;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Fetches Apache DataFusion Comet on first use. No module depends on it, so no build does. */
public final class CometJar {
  private CometJar() {}

  public static Path of(
      Checkout checkout, SparkVersion line, WorkFolder workFolder, Consumer<String> progress)
      throws IOException, InterruptedException {
    String name = "comet-spark-spark" + line.artifactSuffix() + "-" + Build.cometVersion() + ".jar";
    Path jar = checkout.home().resolve("benchmarks/target/comet/" + name);
    if (!Files.exists(jar)) {
      new MavenFetch(checkout.home(), workFolder, progress)
          .run(
              "Comet",
              jar,
              List.of(
                  "-f",
                  "benchmarks/pom.xml",
                  "dependency:copy@comet",
                  "-Dcomet.line=" + line.artifactSuffix()));
    }
    return jar;
  }
}
