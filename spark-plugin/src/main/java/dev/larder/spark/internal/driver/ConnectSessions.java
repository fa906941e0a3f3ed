package dev.larder.spark.internal.driver;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.apache.spark.JobArtifactSet;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Knows whether the tasks of a Spark Connect session can use Larder. Before Spark 3.5.6
 * (SPARK-51537), an executor gives each session a class loader that does not inherit from the one
 * with {@code --jars}. A task then lacks Larder's classes, or on YARN gets a second copy of them.
 */
public final class ConnectSessions {
  private static final Logger LOG = LoggerFactory.getLogger(ConnectSessions.class);

  private static final String OBSTACLE =
      "Larder is off in Spark Connect's sessions, because Spark before 3.5.6 hides --jars from"
          + " their tasks. Put Larder's jar in Spark's jars/ folder instead, or upgrade Spark";

  private final boolean hideLarder;
  private final AtomicBoolean hasWarned = new AtomicBoolean();

  ConnectSessions(SparkContext context) {
    boolean isBesideSpark = getClass().getClassLoader() == SparkContext.class.getClassLoader();
    hideLarder = !context.isLocal() && hideLarder(context.version(), context.conf(), isBesideSpark);
  }

  /**
   * Whether executors hide Larder from sessions.
   *
   * @param isBesideSpark whether the driver has Larder on Spark's own class path
   */
  static boolean hideLarder(String sparkVersion, SparkConf conf, boolean isBesideSpark) {
    boolean isShipped =
        Stream.of("spark.jars", "spark.yarn.dist.jars").anyMatch(key -> namesLarder(conf, key));
    return sparkVersion.matches("3\\.5\\.[0-5](\\D.*)?")
        && (isShipped || !isBesideSpark)
        && !namesLarder(conf, "spark.executor.extraClassPath");
  }

  private static boolean namesLarder(SparkConf conf, String key) {
    return conf.get(key, "").contains("larder-spark");
  }

  /** Why the calling thread's jobs cannot use Larder, with the remedy; or null if they can. */
  public @Nullable String obstacle() {
    if (!hideLarder || JobArtifactSet.getCurrentJobArtifactState().isEmpty()) {
      return null;
    }
    if (hasWarned.compareAndSet(false, true)) {
      LOG.warn(OBSTACLE);
    }
    return OBSTACLE;
  }
}
