package dev.larder.internal.worker;

import dev.larder.internal.objectstore.StoreTraffic;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.GlobalStorageStatistics;
import org.apache.hadoop.fs.StorageStatistics;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/**
 * Reads a Spark process's CPU time and Hadoop's byte counters, which do not depend on Larder's own
 * metrics. The traffic to an S3 server is counted by the proxy in front of it. On a cluster it
 * reads them in a task, and so expects one executor.
 */
final class ProcessCounters {
  private static final String PLUGIN = "dev.larder.spark.LarderPlugin";
  private static final long FILL_LIMIT_MILLIS = TimeUnit.MINUTES.toMillis(10);

  private final JavaSparkContext context;
  private final List<String> schemes;
  private final boolean larderIsOn;
  private final String storeProxy;

  /** Totals since the process started, except for the time this reading waited for fills. */
  record Reading(long fillNanos, long cpuNanos, long sourceBytes, long sourceRequests)
      implements Serializable {}

  ProcessCounters(SparkSession spark, Set<String> schemes) {
    this.schemes = List.copyOf(schemes);
    context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    larderIsOn = context.getConf().get("spark.plugins", "").contains(PLUGIN);
    storeProxy = context.getConf().get(StoreTraffic.PROXY, "");
  }

  Reading readAfterFills() throws IOException {
    if (!storeProxy.isEmpty()) {
      Reading own = read(List.of(), larderIsOn);
      StoreTraffic traffic = StoreTraffic.at(storeProxy);
      return new Reading(own.fillNanos(), own.cpuNanos(), traffic.bytes(), traffic.requests());
    } else if (context.isLocal()) {
      return read(schemes, larderIsOn);
    }
    Reading executor = readInTask(context, schemes, larderIsOn);
    Reading driver = read(schemes, false);
    return new Reading(
        executor.fillNanos(),
        executor.cpuNanos(),
        executor.sourceBytes() + driver.sourceBytes(),
        executor.sourceRequests() + driver.sourceRequests());
  }

  private static Reading readInTask(JavaSparkContext context, List<String> schemes, boolean wait) {
    return context.parallelize(List.of(0), 1).map(unused -> read(schemes, wait)).collect().get(0);
  }

  private static Reading read(List<String> schemes, boolean wait) {
    long fillNanos = wait ? awaitFills() : 0;
    return new Reading(
        fillNanos,
        ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toNanos(),
        sum(schemes, "bytesRead"),
        sum(schemes, "readOps"));
  }

  private static long sum(List<String> schemes, String counter) {
    long sum = 0;
    for (String scheme : schemes) {
      StorageStatistics statistics = GlobalStorageStatistics.INSTANCE.get(scheme);
      // A process that never opened the file system has no counters for it.
      if (statistics != null) {
        sum += statistics.getLong(counter);
      }
    }
    return sum;
  }

  /** Waits for Larder's fills. It uses reflection, as stock runs have no Larder to link to. */
  private static long awaitFills() {
    try {
      Class<?> plugin = Class.forName(PLUGIN, true, Thread.currentThread().getContextClassLoader());
      long start = System.nanoTime();
      if (!(Boolean) plugin.getMethod("awaitFills", long.class).invoke(null, FILL_LIMIT_MILLIS)) {
        throw new IllegalStateException("Larder was still filling its cache after ten minutes");
      }
      return System.nanoTime() - start;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Cannot wait for Larder's fills: " + e, e);
    }
  }
}
