package dev.larder.spark;

import dev.larder.spark.internal.startup.LinePlugin;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.SparkPlugin;

/**
 * Sends an application's Parquet and ORC scans through the node cache. Turn it on with {@code
 * spark.plugins=dev.larder.spark.LarderPlugin}.
 */
public final class LarderPlugin implements SparkPlugin {
  private static final LinePlugin LINE = LinePlugin.choose();

  /**
   * Waits until this process has finished the background fills that its queries left behind. That
   * covers a whole application only in local mode.
   *
   * @return whether nothing is pending; false if the time ran out first
   */
  public static boolean awaitFills(long timeoutMillis) {
    return LINE.awaitFills(timeoutMillis);
  }

  @Override
  public DriverPlugin driverPlugin() {
    return LINE.driverPlugin();
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return LINE.executorPlugin();
  }
}
