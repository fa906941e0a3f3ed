package dev.larder.safety.iceberg;

import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.plan.LarderNoteExec;
import dev.larder.spark.internal.scan.CachedScan;
import dev.larder.spark.internal.table.v1.V1ScanFunction;
import dev.larder.spark.testing.Hooks;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import net.bytebuddy.asm.Advice;

/**
 * What the cache did for the Iceberg scans of a suite. It leaves out the reads in advance, and the
 * plain Parquet tables that some tests compare with.
 *
 * @param scans those that opened a split through the cache
 * @param served those of them that had a hit
 */
public record ScanCounts(long scans, long served, long hits, long misses, long fallbacks) {
  private static final Map<Long, Map<String, Long>> METRICS_BY_SCAN = new ConcurrentHashMap<>();

  static void install() {
    Hooks.install(OnSplit.class, CachedScan.class.getName(), "open");
    Hooks.install(OnMetric.class, ScanMetrics.class.getName(), "add");
    Hooks.install(OnNote.class, LarderNoteExec.class.getName(), "postEvent");
  }

  /** Returns the counts since the last call. */
  static ScanCounts take() {
    Collection<Map<String, Long>> scans = METRICS_BY_SCAN.values();
    ScanCounts counts =
        new ScanCounts(
            scans.size(),
            scans.stream().filter(scan -> scan.getOrDefault(ScanMetrics.HITS, 0L) > 0).count(),
            sum(ScanMetrics.HITS),
            sum(ScanMetrics.MISSES),
            sum(ScanMetrics.FALLBACKS));
    METRICS_BY_SCAN.clear();
    return counts;
  }

  public static void beforeSplit(ScanMetrics metrics, Object split) {
    if (isReported(metrics)
        && !split.getClass().getPackage().equals(V1ScanFunction.class.getPackage())) {
      METRICS_BY_SCAN.putIfAbsent(idOf(metrics), new ConcurrentHashMap<>());
    }
  }

  public static void beforeMetric(ScanMetrics metrics, String key, long amount) {
    Map<String, Long> scan = isReported(metrics) ? METRICS_BY_SCAN.get(idOf(metrics)) : null;
    if (scan != null && !AdvanceReads.isUnderWay()) {
      scan.merge(key, amount, Long::sum);
    }
  }

  private static long sum(String key) {
    return METRICS_BY_SCAN.values().stream().mapToLong(scan -> scan.getOrDefault(key, 0L)).sum();
  }

  private static boolean isReported(ScanMetrics metrics) {
    return metrics.byKey().containsKey(ScanMetrics.HITS);
  }

  private static long idOf(ScanMetrics metrics) {
    return metrics.byKey().get(ScanMetrics.HITS).id();
  }

  static final class OnSplit {
    @Advice.OnMethodEnter
    static void enter(
        @Advice.FieldValue("metrics") ScanMetrics metrics, @Advice.Argument(0) Object split) {
      beforeSplit(metrics, split);
    }
  }

  /** Puts into the test's output why a scan is not counted. */
  static final class OnNote {
    @Advice.OnMethodEnter
    static void enter(@Advice.This LarderNoteExec note) {
      System.out.println("Not cached: " + note.whyNotCached());
    }
  }

  static final class OnMetric {
    @Advice.OnMethodEnter
    static void enter(
        @Advice.This ScanMetrics metrics,
        @Advice.Argument(0) String key,
        @Advice.Argument(1) long amount) {
      beforeMetric(metrics, key, amount);
    }
  }
}
