package dev.larder.internal.integration;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.larder.internal.integration.console.Console;
import dev.larder.internal.integration.console.Reply;
import dev.larder.internal.integration.hadoop.StockNodeManager;
import dev.larder.internal.integration.process.Loopback;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.MiniCluster;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.internal.launch.YarnSpark;
import dev.larder.internal.launch.YarnSpark.DeployMode;
import java.util.List;
import java.util.Map;
import org.junit.Test;

/** A NodeManager restarts while an executor's container waits in its queue. */
public class QueuedContainerIT {
  private static final String QUERY = "SELECT count(*), sum(id) FROM t";

  @Test
  public void theExecutorsEntriesAreItsUsers() throws Exception {
    Checkout checkout = Checkout.current();
    try (WorkFolder scratch = new WorkFolder()) {
      MiniCluster cluster = MiniCluster.withoutNodeManagers(checkout, scratch);
      // The scheduler counts only memory, so it sends a third container to a node of two cores.
      StockNodeManager node =
          new StockNodeManager(scratch, cluster)
              .set("yarn.nodemanager.opportunistic-containers-max-queue-length", "1")
              .set("yarn.nodemanager.resource.cpu-vcores", "2")
              .start();
      YarnSpark spark = new YarnSpark(checkout, scratch, cluster, SparkVersion.SPARK_4_1);
      // YARN does not link a recovered container's shipped files into its folder, so the plugin's
      // jar is on the node.
      Map<String, String> settings =
          Map.of(
              "spark.executor.extraClassPath",
                  checkout.pluginJar(SparkVersion.SPARK_4_1).toString(),
              "spark.executor.instances", "2",
              "spark.executor.cores", "1",
              "spark.scheduler.minRegisteredResourcesRatio", "0.5");
      try (Console alice =
          new Console(spark, cluster, scratch, DeployMode.CLIENT, "alice", settings)) {
        alice.createTableOfIds("t", "/user/alice/t");
        List<String> expected = alice.run("stock", QUERY).rows();
        node.await("no sufficient resources to start guaranteed");
        node.kill();
        node.start();
        assertTrue(node.log(), node.log().contains("in state QUEUED"));
        // Room comes only now, since YARN fails a container that it launches while it recovers.
        alice.run("release");

        assertEquals(expected, alice.run("larder", QUERY).rows());
        Reply warm = alice.run("larder", QUERY);
        assertEquals(expected, warm.rows());
        assertTrue(warm.toString(), warm.hits() > 0);

        assertEquals(
            "YARN announced only the two containers that were running",
            2,
            node.log().lines().filter(line -> line.contains("Got event CONTAINER_INIT")).count());
        JsonNode report =
            new ObjectMapper().readTree(Loopback.get(node.url("/larder/json")).body());
        assertEquals(List.of("alice"), report.path("users").findValuesAsText("user"));
        assertEquals(List.of("alice", "alice"), report.path("containers").findValuesAsText("user"));
        assertTrue(
            report.toString(), report.path("containers").findValuesAsText("cores").contains("0"));
      }
    }
  }
}
