package dev.larder.internal.integration;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.integration.console.Console;
import dev.larder.internal.integration.console.Reply;
import dev.larder.internal.integration.process.Exit;
import dev.larder.internal.integration.process.Loopback;
import dev.larder.internal.integration.process.SparkHome;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.Test;

/** Spark's own master and worker, with {@code larder serve} beside them. */
public class StandaloneIT {
  @Test
  public void twoApplicationsShareTheCacheUntilItIsEvicted() throws Exception {
    try (WorkFolder scratch = new WorkFolder()) {
      Path dir = scratch.folder("cache");
      Path log = scratch.folder("serve").resolve("log");
      Process serve =
          scratch.start(
              Exit.larder("serve", "--dir", dir, "--size", "1 GB", "--set", "reserve=1m", "--json")
                  .redirectErrorStream(true)
                  .redirectOutput(log.toFile()));
      Loopback.awaitLine(serve, log, "{\"socket\":\"" + dir);
      Exit second = Exit.of(Exit.larder("serve", "--dir", dir));
      assertTrue(
          second.output(),
          second.status() == 1 && second.output().contains("Another service already uses"));

      Path embedded = dir.resolve("embedded");
      SparkHome spark = startCluster(scratch, dir, embedded);
      Path data = scratch.folder("data").resolve("t");
      String query = "SELECT k, sum(id) FROM parquet.`" + data + "` GROUP BY k";
      Reply expected;
      try (Console first = Console.submit(spark)) {
        first.run(
            "stock",
            "INSERT OVERWRITE DIRECTORY '"
                + data
                + "' USING parquet SELECT id, id % 7 AS k FROM range(100000)");
        expected = first.run("stock", query);
        Reply cold = first.run("counted", query);
        assertEquals(expected.rows(), cold.rows());
        assertTrue(cold.toString(), cold.misses() > 0 && cold.sourceBytes() > 0);
      }
      try (Console next = Console.submit(spark)) {
        next.run(
            "stock",
            "CREATE TEMPORARY VIEW t (id BIGINT, k BIGINT) USING parquet OPTIONS (path '"
                + data
                + "')");
        Reply warm = next.run("counted", "SELECT k, sum(id) FROM t GROUP BY k");
        assertEquals(expected.rows(), warm.rows());
        assertTrue(
            warm.toString(), warm.hits() > 0 && warm.misses() == 0 && warm.sourceBytes() == 0);

        assertTrue(
            next.run("larder", "LARDER SHOW TABLE t").rows().get(0).contains(data.toString()));
        // The commands are to find the service by Spark's settings, and none of the machine's
        // caches.
        String nowhereElse = "-Dlarder.places=" + embedded;
        ProcessBuilder status = Exit.larder("status", "--spark-conf", spark.path().resolve("conf"));
        status.environment().put("LARDER_JAVA_OPTS", nowhereElse);
        assertTrue(Exit.of(status).success().contains("file:" + data));
        ProcessBuilder doctor = Exit.larder("doctor");
        doctor.environment().put("LARDER_JAVA_OPTS", nowhereElse);
        doctor.environment().put("SPARK_HOME", spark.path().toString());
        assertTrue(Exit.of(doctor).success().contains("The cache in " + dir));
        Exit.of(Exit.larder("evict", "--dir", dir, "--path", data)).success();
        assertEquals(0, next.run("counted", "SELECT sum(id) FROM t").hits());
      }
      assertFalse("Spark hosted a cache itself", Files.exists(embedded));
    }
  }

  private static SparkHome startCluster(WorkFolder scratch, Path dir, Path embedded)
      throws Exception {
    SparkHome spark =
        SparkHome.of(SparkVersion.SPARK_4_1, scratch)
            .with(Checkout.current().pluginJar(SparkVersion.SPARK_4_1));
    int port = Loopback.freePort();
    String master = "spark://127.0.0.1:" + port;
    Files.writeString(
        spark.path().resolve("conf/spark-defaults.conf"),
        Files.readString(Checkout.current().home().resolve("conf/spark-defaults.conf.template"))
            + """
          spark.larder.service.dir %s
          spark.larder.cache.dir %s
          spark.master %s
          spark.master.rest.enabled false
          spark.ui.enabled false
          spark.executor.cores 2
          spark.hadoop.parquet.hadoop.vectored.io.enabled false
          """
                .formatted(dir, embedded, master));
    spark.daemon(
        "ALIVE",
        "org.apache.spark.deploy.master.Master",
        "--host",
        "127.0.0.1",
        "--port",
        port,
        "--webui-port",
        0);
    spark.daemon(
        "Successfully registered",
        "org.apache.spark.deploy.worker.Worker",
        "--host",
        "127.0.0.1",
        "--webui-port",
        0,
        "--cores",
        2,
        "--memory",
        "2g",
        master);

    return spark;
  }
}
