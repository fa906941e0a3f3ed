package dev.larder.internal.integration;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.compare.Agreement;
import dev.larder.internal.compare.Comparison;
import dev.larder.internal.job.Execution;
import dev.larder.internal.job.FolderSize;
import dev.larder.internal.job.Job;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.job.Phase;
import dev.larder.internal.job.Round;
import dev.larder.internal.launch.Checkout;
import dev.larder.internal.launch.CommonSparkConf;
import dev.larder.internal.launch.LocalSpark;
import dev.larder.internal.launch.Locations;
import dev.larder.internal.launch.MiniCluster;
import dev.larder.internal.launch.SparkVersion;
import dev.larder.internal.launch.WorkFolder;
import dev.larder.internal.launch.YarnSpark;
import dev.larder.internal.launch.YarnSpark.DeployMode;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.Query;
import dev.larder.internal.suite.Suite;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;

/**
 * One application fills the NodeManager's cache from HDFS, and the next one reads only the cache.
 */
public class YarnCacheIT {
  private static final Checkout CHECKOUT = Checkout.current();
  private static final Consumer<String> LOG = System.out::println;

  /** Given to Spark so that it reads no footer to infer it, and every byte read is the scan's. */
  private static final Map<String, String> SCHEMAS =
      Map.of(
          "store_sales", "ss_item_sk INT, ss_quantity INT, ss_net_paid DECIMAL(7,2)",
          "item", "i_item_sk INT, i_category STRING, i_rec_start_date DATE");

  private static final List<Query> QUERIES =
      DataFormat.fileFormats().stream()
          .map(
              format ->
                  new Query(
                      format.toString(),
                      String.format(
                          "SELECT i_category, count(*), sum(ss_net_paid), max(i_rec_start_date)"
                              + " FROM store_sales_%1$s JOIN item_%1$s ON ss_item_sk = i_item_sk"
                              + " WHERE ss_quantity > 10 GROUP BY i_category ORDER BY i_category",
                          format)))
          .toList();

  private static WorkFolder scratch;
  private static MiniCluster cluster;
  private static String root;
  private static JobReport stock;

  @Rule public final Timeout timeout = new Timeout(15, TimeUnit.MINUTES);

  @BeforeClass
  public static void startCluster() throws Exception {
    scratch = new WorkFolder();
    root = scratch.folder("data").toString();
    LocalSpark local = new LocalSpark(CHECKOUT, scratch);
    for (DataFormat format : DataFormat.fileFormats()) {
      local.generate(
          new DataSet(Suite.TPCDS, root, 0.01, format),
          List.copyOf(SCHEMAS.keySet()),
          Map.of(),
          LOG);
    }
    LocalSpark.Jvm plain =
        new LocalSpark.Jvm(SparkVersion.SPARK_4_1, List.of(), List.of(), Map.of());
    stock = local.run(job(Locations.qualify(root), "stock"), plain, scratch.folder("stock"), LOG);
    cluster = MiniCluster.hdfsAndYarn(CHECKOUT, scratch, List.of(root));
  }

  @AfterClass
  public static void stopCluster() {
    scratch.close();
  }

  @Test
  public void inClientMode() throws Exception {
    assertSecondApplicationReadsNothing(
        SparkVersion.SPARK_4_1, DeployMode.CLIENT, DeployMode.CLIENT);
  }

  @Test
  public void inClusterMode() throws Exception {
    assertSecondApplicationReadsNothing(
        SparkVersion.SPARK_4_1, DeployMode.CLUSTER, DeployMode.CLUSTER);
  }

  @Test
  public void onSpark35FromClientModeToClusterMode() throws Exception {
    assertSecondApplicationReadsNothing(
        SparkVersion.SPARK_3_5, DeployMode.CLIENT, DeployMode.CLUSTER);
  }

  /** With no links, the mount table sends every path on to the NameNode that it stands for. */
  @Test
  public void hdfsBehindAMountTableOfTheSameSchemeIsCached() throws Exception {
    Map<String, String> settings = new HashMap<>(CommonSparkConf.LARDER_ON);
    settings.put(CommonSparkConf.CACHE_DIR, scratch.newFolder(null).toString());
    settings.put(
        "spark.hadoop.fs.hdfs.impl", "org.apache.hadoop.fs.viewfs.ViewFileSystemOverloadScheme");
    SparkVersion line = SparkVersion.SPARK_4_1;
    Job twice =
        new Job(
            job(cluster.inHdfs(root), "").tables(),
            QUERIES,
            List.of(new Round(Phase.FIRST, ""), new Round(Phase.TIMED, "")));
    JobReport report =
        new LocalSpark(CHECKOUT, scratch)
            .run(
                twice,
                new LocalSpark.Jvm(line, List.of(CHECKOUT.pluginJar(line)), List.of(), settings),
                scratch.newFolder(null),
                LOG);
    for (Query query : QUERIES) {
      assertEquals(new Comparison(Agreement.SAME, ""), Comparison.of(query.name(), stock, report));
      Execution warm = report.executionsOf(query.name(), Phase.TIMED).get(0);
      assertEquals(warm.toString(), 0, warm.sourceBytes());
      assertTrue(warm.toString(), warm.scans().hits() > 0 && warm.scans().misses() == 0);
    }
  }

  private static void assertSecondApplicationReadsNothing(
      SparkVersion line, DeployMode firstMode, DeployMode secondMode) throws Exception {
    // Each test has entries of its own, and so starts cold.
    Job job = job(cluster.inHdfs(root), line.name() + firstMode);
    // runWithLarder throws if any Spark process hosts a cache itself.
    YarnSpark spark = new YarnSpark(CHECKOUT, scratch, cluster, line);
    long cachedBefore = FolderSize.of(cluster.cacheFolder());

    JobReport first = spark.runWithLarder(job, firstMode, LOG);
    assertTrue("the NodeManager's cache grew", FolderSize.of(cluster.cacheFolder()) > cachedBefore);
    JobReport second = spark.runWithLarder(job, secondMode, LOG);

    assertTrue(second.sparkVersion(), second.sparkVersion().startsWith(line.toString()));
    for (Query query : QUERIES) {
      String name = query.name();
      assertTrue(stock.answersOf(name).get(0).rows().size() > 1);
      assertEquals(name, new Comparison(Agreement.SAME, ""), Comparison.of(name, stock, first));
      assertEquals(name, new Comparison(Agreement.SAME, ""), Comparison.of(name, stock, second));

      Execution cold = first.executionsOf(name, Phase.FIRST).get(0);
      assertTrue(cold.toString(), cold.sourceBytes() > 0 && cold.scans().misses() > 0);
      Execution warm = second.executionsOf(name, Phase.FIRST).get(0);
      assertEquals(warm.toString(), 0, warm.sourceBytes());
      assertTrue(warm.toString(), warm.scans().hits() > 0 && warm.scans().misses() == 0);
    }
    assertEquals("bytes that the whole second application read", 0, second.totalSourceBytes());
  }

  private static Job job(String dataRoot, String isolation) {
    List<Job.Table> tables = new ArrayList<>();
    for (DataFormat format : DataFormat.fileFormats()) {
      DataSet data = new DataSet(Suite.TPCDS, dataRoot, 0.01, format);
      SCHEMAS.forEach(
          (name, schema) ->
              tables.add(new Job.Table(name + "_" + format, data.table(name), format, schema)));
    }
    return new Job(tables, QUERIES, List.of(new Round(Phase.FIRST, isolation)));
  }
}
