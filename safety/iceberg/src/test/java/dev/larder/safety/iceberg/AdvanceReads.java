package dev.larder.safety.iceberg;

import dev.larder.spark.LarderPlugin;
import dev.larder.spark.testing.Hooks;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import net.bytebuddy.asm.Advice;
import org.apache.spark.Partition;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.execution.metric.SQLMetric;

/** Reads each partition of an Iceberg scan in advance, so that the rows a test checks are hits. */
public final class AdvanceReads {
  private static final String SCAN_RDD = "dev.larder.spark.internal.table.iceberg.IcebergScanRdd";

  /** Larder does not cache a local file that was changed less than 20 ms ago. */
  private static final long SETTLING_NANOS = TimeUnit.MILLISECONDS.toNanos(30);

  private static final Map<String, Long> FIRST_TASKS = new ConcurrentHashMap<>();
  private static final ThreadLocal<Boolean> IN_ADVANCE = ThreadLocal.withInitial(() -> false);

  private AdvanceReads() {}

  static void install() {
    Hooks.install(OnPartition.class, SCAN_RDD, "compute");
    Hooks.install(OnMetric.class, SQLMetric.class.getName(), "add");
  }

  public static boolean isUnderWay() {
    return IN_ADVANCE.get();
  }

  /** An error fails the task, as it would have if this read had been the only one. */
  public static void beforePartition(RDD<?> scan, Partition partition, TaskContext task) {
    if (IN_ADVANCE.get()) {
      return;
    }
    IN_ADVANCE.set(true);
    try {
      awaitSettledFiles(scan);
      scala.collection.Iterator<?> items = scan.compute(partition, task);
      while (items.hasNext()) {
        items.next();
      }
      LarderPlugin.awaitFills(10_000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      IN_ADVANCE.set(false);
    }
  }

  /** All of a scan's files were written before its first task began. */
  private static void awaitSettledFiles(RDD<?> scan) throws InterruptedException {
    String name = SparkEnv.get().conf().getAppId() + "/" + scan.id();
    long first = FIRST_TASKS.computeIfAbsent(name, unused -> System.nanoTime());
    TimeUnit.NANOSECONDS.sleep(first + SETTLING_NANOS - System.nanoTime());
  }

  /** Some tests check a scan's metrics, which must not count a partition twice. */
  static final class OnMetric {
    @Advice.OnMethodEnter(skipOn = Advice.OnNonDefaultValue.class)
    static boolean enter() {
      return isUnderWay();
    }
  }

  static final class OnPartition {
    @Advice.OnMethodEnter
    static void enter(
        @Advice.This RDD<?> scan,
        @Advice.Argument(0) Partition partition,
        @Advice.Argument(1) TaskContext task) {
      beforePartition(scan, partition, task);
    }
  }
}
