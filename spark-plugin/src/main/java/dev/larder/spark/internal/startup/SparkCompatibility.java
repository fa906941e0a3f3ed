package dev.larder.spark.internal.startup;

import dev.larder.spark.internal.shim.ReadRdds;
import dev.larder.spark.internal.shim.SparkLine;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.util.Properties;

/**
 * Decides whether this jar fits the running Spark, before any class that depends on that is loaded.
 */
public final class SparkCompatibility {
  private static final Logger LOG = LoggerFactory.getLogger(SparkCompatibility.class);
  private static final AtomicBoolean WARNED = new AtomicBoolean();

  private SparkCompatibility() {}

  static boolean fits() {
    String spark = org.apache.spark.package$.MODULE$.SPARK_VERSION();
    return Stream.of(SparkLine.VERSIONS.split(", ", -1))
            .anyMatch(line -> spark.startsWith(line + "."))
        && Properties.versionNumberString().startsWith(SparkLine.SCALA + ".")
        && ReadRdds.isAvailable();
  }

  /** Returns whether the jar fits, and warns once if it does not. */
  public static boolean check(SparkContext context) {
    boolean fits = fits();
    if (!fits && !WARNED.getAndSet(true)) {
      LOG.warn(
          "Larder is off: this jar is for Spark {} with Scala {}, and this is Spark {} with Scala {}. docs/compatibility.md lists the jars",
          SparkLine.VERSIONS,
          SparkLine.SCALA,
          context.version(),
          Properties.versionNumberString());
    }
    return fits;
  }
}
