package dev.larder.internal.integration;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import dev.larder.internal.integration.console.Console;
import dev.larder.internal.integration.console.Reply;
import dev.larder.internal.integration.hadoop.StockNodeManager;
import dev.larder.internal.integration.process.Loopback;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.CommonSparkConf;
import dev.larder.internal.launch.MiniCluster;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.internal.launch.YarnSpark;
import dev.larder.internal.launch.YarnSpark.DeployMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.After;
import org.junit.Test;

/**
 * NodeManagers on older Javas than Spark's. The system properties {@code larder.java8} and {@code
 * larder.java11} name their homes, and a test without its Java is skipped.
 */
public class Java8NodeManagerIT {
  private static final String REASON =
      "the NodeManager runs on Java 1.8, and Larder's service needs Java 11 or later";
  private static final String OWN_LOADER = "yarn.nodemanager.aux-services.larder.classpath";
  private static final String QUERY = "SELECT count(*), sum(id) FROM t";

  private final WorkFolder scratch = new WorkFolder();
  private final Path embedded = scratch.folder("tmp").resolve("embedded");
  private MiniCluster cluster;

  public Java8NodeManagerIT() throws Exception {}

  @After
  public void stopCluster() {
    scratch.close();
  }

  @Test
  public void onJava8ItSaysWhyItHasNoCacheAndSparkUsesItsOwn() throws Exception {
    StockNodeManager node = nodeOn("larder.java8").start();
    assertTrue(node.log(), node.log().contains(REASON));
    node.kill();
    node.set(OWN_LOADER, Checkout.current().yarnServiceJar().toString()).start();
    assertTrue(node.log(), node.log().contains(REASON));
    assertEquals(200, Loopback.get(node.url("/node")).statusCode());

    assertSecondQueryHits();
    assertTrue(Files.exists(embedded));
    assertTrue(node.containerLogs(), node.containerLogs().contains(REASON));
    assertFalse(node.log(), node.log().contains("The auxService name is"));
  }

  @Test
  public void onJava11ItServesTheCacheAndThePageWithHadoopsJna() throws Exception {
    StockNodeManager node = nodeOn("larder.java11").start();
    assertTrue(node.log().contains("java = 11.") && node.log().contains("/jna-5.2.0.jar"));
    assertSecondQueryHits();
    assertFalse(Files.exists(embedded));
    String page = Loopback.get(node.url("/larder")).body();
    assertTrue(page, page.contains("/user/alice/t"));
  }

  private StockNodeManager nodeOn(String property) throws Exception {
    String home = System.getProperty(property, "");
    assumeTrue("-D" + property + " names a Java home", !home.isEmpty());
    cluster = MiniCluster.withoutNodeManagers(Checkout.current(), scratch);
    return new StockNodeManager(scratch, cluster).on(Path.of(home));
  }

  private void assertSecondQueryHits() throws Exception {
    YarnSpark spark = new YarnSpark(Checkout.current(), scratch, cluster, SparkVersion.SPARK_4_1);
    Map<String, String> settings = Map.of(CommonSparkConf.CACHE_DIR, embedded.toString());
    try (Console alice =
        new Console(spark, cluster, scratch, DeployMode.CLIENT, "alice", settings)) {
      alice.createTableOfIds("t", "/user/alice/t");
      List<String> expected = alice.run("stock", QUERY).rows();
      assertEquals(expected, alice.run("counted", QUERY).rows());
      Reply warm = alice.run("counted", QUERY);
      assertEquals(expected, warm.rows());
      assertTrue(warm.toString(), warm.hits() > 0 && warm.misses() == 0);
    }
  }
}
