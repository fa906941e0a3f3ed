package dev.larder.internal.integration.formats;

import static org.junit.Assert.assertFalse;

import dev.larder.internal.integration.console.Console;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.CommonSparkConf;
import dev.larder.internal.launch.MiniCluster;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.internal.launch.YarnSpark;
import dev.larder.internal.launch.YarnSpark.DeployMode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.Test;

/**
 * One application fills the NodeManager's cache from Delta and Iceberg tables, and the next reads
 * only the cache. Larder is on the system class path, from where it cannot see the formats' jars.
 */
public class FormatsOnYarnIT {
  private static final Checkout CHECKOUT = Checkout.current();
  private static final SparkVersion LINE = SparkVersion.SPARK_4_1;

  @Test
  public void aSecondApplicationReadsNoDataFile() throws Exception {
    try (WorkFolder scratch = new WorkFolder()) {
      MiniCluster cluster = MiniCluster.hdfsAndYarn(CHECKOUT, scratch, List.of());
      YarnSpark spark = new YarnSpark(CHECKOUT, scratch, cluster, LINE);
      FormatTables tables = new FormatTables(cluster.inHdfs("/tables"));
      Path embedded = scratch.newFolder(null).resolve("embedded");
      Map<String, String> settings = new HashMap<>(tables.settings());
      settings.putAll(classPaths(scratch.folder("jars")));
      settings.put(CommonSparkConf.CACHE_DIR, embedded.toString());
      String user = System.getProperty("user.name");

      // Only in cluster mode does the driver's JVM start after these settings have been read.
      DeployMode mode = DeployMode.CLUSTER;
      List<String> answer;
      try (Console first = new Console(spark, cluster, scratch, mode, user, settings)) {
        Loader.SYSTEM.assertHasLarder(first);
        Loader.CHILD.assertHasFormats(first);
        answer = tables.write(first);
        tables.assertReadFromTheSource(first, answer);
      }
      try (Console second = new Console(spark, cluster, scratch, mode, user, settings)) {
        tables.assertReadFromTheCache(second, answer);
      }
      assertFalse("Spark hosted a cache itself", Files.exists(embedded));
    }
  }

  private static Map<String, String> classPaths(Path folder) throws IOException {
    String larder = staged(CHECKOUT.pluginJar(LINE), folder);
    List<String> jars = new ArrayList<>(List.of(staged(CHECKOUT.workloadJar(), folder)));
    for (Path jar : FormatTables.jars(LINE)) {
      jars.add(staged(jar, folder));
    }
    return Map.of(
        "spark.driver.extraClassPath", larder,
        "spark.executor.extraClassPath", larder,
        "spark.jars", String.join(",", jars));
  }

  /** Copies a jar, as spark-submit misreads some characters that a checkout's path may hold. */
  private static String staged(Path jar, Path folder) throws IOException {
    return Files.copy(jar, folder.resolve(jar.getFileName())).toString();
  }
}
