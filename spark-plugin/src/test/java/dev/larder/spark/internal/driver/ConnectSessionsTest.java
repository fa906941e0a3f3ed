package dev.larder.spark.internal.driver;

import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.util.List;
import org.apache.spark.SparkConf;
import org.junit.Test;

/** Which installations hide Larder from a Spark Connect session's tasks. */
public class ConnectSessionsTest {
  private static final String JAR = "/opt/larder/jars/larder-spark-3.5_2.12-0.1.0.jar";

  private final SparkConf conf = new SparkConf(false);

  @Test
  public void onlyTheReleasesBeforeTheFixHideAJar() {
    for (String version : List.of("3.5.0", "3.5.5", "3.5.1-amzn-0")) {
      assertTrue(version, ConnectSessions.hideLarder(version, conf, false));
    }
    for (String version : List.of("3.5.6", "3.5.10", "4.0.0")) {
      assertFalse(version, ConnectSessions.hideLarder(version, conf, false));
    }
  }

  @Test
  public void theDriversClassPathSpeaksForExecutorsUnlessTheJarIsShipped() {
    assertFalse(ConnectSessions.hideLarder("3.5.5", conf, true));
    assertTrue(ConnectSessions.hideLarder("3.5.5", conf.set("spark.jars", JAR), true));
    assertFalse(
        ConnectSessions.hideLarder("3.5.5", conf.set("spark.executor.extraClassPath", JAR), true));
  }
}
