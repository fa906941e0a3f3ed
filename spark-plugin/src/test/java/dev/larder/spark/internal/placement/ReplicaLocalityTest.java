package dev.larder.spark.internal.placement;

import static dev.larder.spark.testing.Messages.assertSays;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.testing.Drivers;
import dev.larder.spark.testing.LocalSpark;
import dev.larder.spark.testing.RemoteFileSystem;
import dev.larder.spark.testing.TableFormat;
import dev.larder.spark.testing.TableFormat.Stored;
import dev.larder.spark.testing.Twins;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ExecutorAllocationClient;
import org.apache.spark.ExecutorAllocationManager;
import org.apache.spark.Partition;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.rdd.RDD;
import org.apache.spark.scheduler.LiveListenerBus;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.TaskLocation;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.util.ManualClock;
import org.junit.AfterClass;
import org.junit.Before;
import org.junit.Test;
import scala.Option;

/**
 * Real scans of files that have replicas on 100 hosts, as Spark's scheduler submits them, and what
 * Spark's allocation manager then asks of the cluster. Only the executors are made up.
 */
public class ReplicaLocalityTest {
  private static final int HOSTS = 100;
  private static final int BLOCK_BYTES = 1024;
  private static final AtomicInteger LOOKUPS = new AtomicInteger();

  private Twins twins;
  private ExecutorTracker executors;

  /** The remote file system, with three replicas of each block. */
  public static final class Replicated extends FilterFileSystem {
    public Replicated() {
      super(new RemoteFileSystem());
    }

    @Override
    public String getScheme() {
      return "remote";
    }

    @Override
    public BlockLocation[] getFileBlockLocations(FileStatus file, long start, long length) {
      LOOKUPS.incrementAndGet();
      long size = file.getLen() > 100 * BLOCK_BYTES ? BLOCK_BYTES : file.getLen();
      List<BlockLocation> blocks = new ArrayList<>();
      for (long at = start - start % size; at < start + length; at += size) {
        String[] hosts = replicas(file.getPath(), at).toArray(String[]::new);
        blocks.add(new BlockLocation(hosts, hosts, at, size));
      }
      return blocks.toArray(BlockLocation[]::new);
    }
  }

  private static List<String> replicas(Path file, long offset) {
    return new Random(Rendezvous.hash(file.getName() + offset))
        .ints(0, HOSTS)
        .distinct()
        .limit(3)
        .mapToObj(host -> "host" + host)
        .toList();
  }

  @Before
  public void start() throws Exception {
    Map<String, String> settings = new HashMap<>(TableFormat.SETTINGS);
    settings.put("spark.dynamicAllocation.enabled", "true");
    settings.put("spark.hadoop.fs.remote.impl", Replicated.class.getName());
    settings.put("spark.hadoop.fs.remote.impl.disable.cache", "true");
    twins = new Twins(LocalSpark.with(settings)).set("spark.sql.adaptive.enabled", false);
    executors = Drivers.of(twins.larder).executors();
  }

  @AfterClass
  public static void stop() {
    LocalSpark.stop();
  }

  private void runOn(int hosts) {
    for (int host = 0; host < HOSTS; host++) {
      executors.remove("" + host);
      if (host < hosts) {
        executors.locate("" + host, new ExecutorLocation("/cache", ""));
        executors.add("" + host, "host" + host, 4);
      }
    }
  }

  @Test
  public void twoExecutorsSoFarAskForTheHostsThatStockSparkAsksFor() throws Exception {
    java.nio.file.Path folder =
        twins.table("t", "parquet", "SELECT xxhash64(id) AS h FROM range(640000)");
    twins.view("t", "parquet", RemoteFileSystem.uri(folder));
    twins.set("spark.sql.files.maxPartitionBytes", BLOCK_BYTES);
    runOn(2);
    for (String sql : List.of("SELECT h FROM t", "SELECT count(h) FROM t GROUP BY h % 7")) {
      SparkListenerStageSubmitted stock = firstStage(twins.stock.sql(sql));
      Dataset<Row> query = twins.larder.sql(sql);
      SparkListenerStageSubmitted larder = firstStage(query);
      assertSays(query.queryExecution().executedPlan().toString(), "LarderScan");
      assertTrue(hostsOfTasks(stock).size() >= 5000);
      assertEquals(hostsOfTasks(stock), hostsOfTasks(larder));
      assertEquals(HOSTS, requestedHosts(stock).size());
      assertEquals(requestedHosts(stock), requestedHosts(larder));
    }
  }

  @Test
  public void icebergsFilesGoToOneOfTheirReplicasHoweverTheyArePacked() throws Exception {
    Stored table =
        TableFormat.ICEBERG.create(
            twins,
            "PARTITIONED BY (k)",
            "",
            1000,
            "SELECT id, id % 40 AS k FROM range(0, 400, 1, 1)");
    runOn(HOSTS);
    Map<String, List<String>> homes = new HashMap<>();
    List<Integer> lookups = new ArrayList<>();
    for (int splitSize : List.of(1 << 20, 32 << 20, 32 << 20)) {
      Dataset<Row> rows =
          twins
              .larder
              .read()
              .option("locality", true)
              .option("split-size", splitSize)
              .table(table.name());
      LOOKUPS.set(0);
      RDD<?> scan = rows.groupBy("id").count().queryExecution().toRdd();
      while (!scan.dependencies().isEmpty()) {
        scan = scan.dependencies().head().rdd();
      }
      lookups.add(LOOKUPS.get());
      for (Partition task : scan.partitions()) {
        List<String> hosts = Scala.toJava(scan.preferredLocations(task));
        for (PartitionedFile split : ((FilePartition) task).files()) {
          assertEquals(1, hosts.size());
          assertTrue(replicas(split.toPath(), 0).containsAll(hosts));
          assertEquals(homes.computeIfAbsent(split.urlEncodedPath(), file -> hosts), hosts);
        }
      }
    }
    assertEquals(40, homes.size());
    // Larder asks once about each file that shares a task, besides Iceberg's own asking.
    assertEquals(List.of(lookups.get(0), lookups.get(0) + 40, lookups.get(0)), lookups);

    runOn(2);
    Function<SparkSession, Dataset<Row>> read =
        spark ->
            spark.read().option("locality", true).option("split-size", 1 << 20).table(table.name());
    Map<String, Object> requested = requestedHosts(firstStage(read.apply(twins.larder)));
    requestedHosts(firstStage(read.apply(twins.stock)))
        .forEach(
            (host, tasks) -> {
              if (!Set.of("host0", "host1").contains(host)) {
                assertEquals(host, tasks, requested.get(host));
              }
            });
  }

  /** Submits a query, and cancels it once the scheduler has its first stage. */
  private static SparkListenerStageSubmitted firstStage(Dataset<Row> query) throws Exception {
    SparkContext context = query.sparkSession().sparkContext();
    CompletableFuture<SparkListenerStageSubmitted> first = new CompletableFuture<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onStageSubmitted(SparkListenerStageSubmitted stage) {
            first.complete(stage);
          }
        };
    RDD<?> rows = query.queryExecution().toRdd();
    context.listenerBus().waitUntilEmpty();
    context.addSparkListener(listener);
    JavaFutureAction<Long> job = rows.toJavaRDD().countAsync();
    try {
      return first.get(2, TimeUnit.MINUTES);
    } finally {
      job.cancel(true);
      context.removeSparkListener(listener);
    }
  }

  private static List<Set<String>> hostsOfTasks(SparkListenerStageSubmitted stage) {
    return Scala.toJava(stage.stageInfo().taskLocalityPreferences()).stream()
        .map(
            task -> Scala.toJava(task).stream().map(TaskLocation::host).collect(Collectors.toSet()))
        .toList();
  }

  /** The tasks for each host, as Spark's allocation manager hands them to the cluster manager. */
  @SuppressWarnings("unchecked")
  private Map<String, Object> requestedHosts(SparkListenerStageSubmitted stage) {
    Map<String, Object> requested = new ConcurrentHashMap<>();
    Object cluster =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {ExecutorAllocationClient.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("requestTotalExecutors")) {
                Scala.toJavaMap(
                        (scala.collection.Map<Object, scala.collection.Map<String, Object>>)
                            arguments[2])
                    .values()
                    .forEach(hosts -> requested.putAll(Scala.toJavaMap(hosts)));
              }
              return true;
            });
    SparkConf conf = new SparkConf(false).set("spark.shuffle.service.enabled", "true");
    ExecutorAllocationManager manager =
        new ExecutorAllocationManager(
            (ExecutorAllocationClient) cluster,
            new LiveListenerBus(conf),
            conf,
            Option.empty(),
            new ManualClock(),
            twins.stock.sparkContext().resourceProfileManager(),
            false);
    manager.listener().onStageSubmitted(stage);
    manager.start();
    manager.stop();
    return requested;
  }
}
