package dev.larder.spark.internal.startup;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.executor.LarderExecutor;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerApplicationEnd;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds the driver of this process's application. Spark makes the plugin and the session extension
 * separately, by reflection, so they can share the driver only through a static field.
 */
public final class RunningDriver {
  private static final Logger LOG = LoggerFactory.getLogger(RunningDriver.class);

  @GuardedBy("RunningDriver.class")
  private static @Nullable LarderDriver running;

  private RunningDriver() {}

  /** The driver of an application, or null if Larder does not run in it. */
  static synchronized @Nullable LarderDriver of(SparkContext context) {
    return running != null && running.context() == context ? running : null;
  }

  /** Starts Larder in an application, unless it already runs there. */
  static synchronized LarderDriver start(SparkContext context) {
    LarderDriver driver = of(context);
    if (driver == null) {
      driver = new LarderDriver(context);
      running = driver;
    }
    return driver;
  }

  /** Starts Larder from a session extension, which may be all that is configured. */
  public static synchronized void startWithoutPlugin(SparkContext context) {
    if (of(context) != null) {
      return;
    }
    LarderDriver driver = start(context);
    LOG.warn(
        "Larder caches and uses indexes. Binding executors to NUMA nodes, sending splits to"
            + " their nodes, metrics in Spark's registry and waiting for the last fills also need"
            + " spark.plugins=dev.larder.spark.LarderPlugin");
    // On this queue, nothing else writes to the event log while the last figures go there.
    context
        .listenerBus()
        .addToEventLogQueue(
            new SparkListener() {
              @Override
              public void onApplicationEnd(SparkListenerApplicationEnd end) {
                if (context.isLocal()) {
                  LarderExecutor.ifStarted().ifPresent(LarderExecutor::stop);
                }
                forget(context);
                driver.stop(false);
              }
            });
  }

  /** Ends Larder in an application, when Spark shuts the plugin down. */
  static void stop(SparkContext context) {
    LarderDriver driver = of(context);
    forget(context);
    if (driver != null) {
      driver.stop(true);
    }
  }

  private static synchronized void forget(SparkContext context) {
    if (of(context) != null) {
      running = null;
    }
  }
}
