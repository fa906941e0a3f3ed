package dev.larder.internal.integration.process;

import dev.larder.internal.launch.Build;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.SparkVersion;
import java.io.IOException;
import java.nio.file.Path;

/** The binary release, unpacked away from the checkout. */
public record Release(Path home) {
  public static Release unpackIn(Path folder) throws IOException, InterruptedException {
    String name = "larder-" + Build.version();
    String archive = Checkout.current().home() + "/release/target/" + name + "-bin.tar.gz";
    Exit.of(new ProcessBuilder("tar", "-xzf", archive, "-C", folder.toString())).success();
    return new Release(folder.resolve(name));
  }

  public Path plugin(SparkVersion line) {
    return home.resolve(
        "jars/larder-spark-" + line.artifactSuffix() + "-" + Build.version() + ".jar");
  }

  /** The plugin that is not for this line. */
  public Path otherPlugin(SparkVersion line) {
    return plugin(line == SparkVersion.SPARK_4_1 ? SparkVersion.SPARK_3_5 : SparkVersion.SPARK_4_1);
  }
}
