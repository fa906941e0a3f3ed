package dev.larder.spark.testing;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.startup.RunningDriver;
import java.lang.reflect.Method;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;

/** Reaches what Larder keeps on the driver, for tests that stand in for a cluster's executors. */
public final class Drivers {
  private Drivers() {}

  public static LarderDriver of(SparkSession spark) throws ReflectiveOperationException {
    Method of = RunningDriver.class.getDeclaredMethod("of", SparkContext.class);
    of.setAccessible(true);
    return (LarderDriver) of.invoke(null, spark.sparkContext());
  }
}
