package dev.larder.spark.internal.startup;

import dev.larder.spark.internal.executor.LarderExecutor;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.sql.SparkSessionExtensions;
import scala.Option;

/** The plugin in this jar. {@link LinePlugin#choose} creates it by name, on any Spark. */
public final class ThisLine implements LinePlugin {
  @Override
  public boolean fits() {
    return SparkCompatibility.fits();
  }

  @Override
  public DriverPlugin driverPlugin() {
    return new LarderDriverPlugin();
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return new LarderExecutorPlugin();
  }

  @Override
  public void extend(SparkSessionExtensions extensions) {
    Option<SparkContext> context = SparkContext$.MODULE$.getActive();
    // Spark applies the configured extensions once it has a context.
    if (context.isDefined() && SparkCompatibility.check(context.get())) {
      RunningDriver.startWithoutPlugin(context.get());
      new LarderExtensions().apply(extensions);
    }
  }

  @Override
  public boolean awaitFills(long timeoutMillis) {
    return LarderExecutor.ifStarted()
        .map(executor -> executor.awaitFills(timeoutMillis))
        .orElse(true);
  }
}
