package dev.larder.spark.internal.metrics;

import java.io.Serializable;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;

/** The SQL metrics that a Larder scan adds to Spark's. Their keys are public names. */
public record ScanMetrics(Map<String, SQLMetric> byKey) implements Serializable {
  public static final String HITS = "larderHits";
  public static final String MISSES = "larderMisses";
  public static final String CACHE_BYTES = "larderCacheBytes";
  public static final String SOURCE_BYTES = "larderSourceBytes";
  public static final String ROWS_SKIPPED = "larderRowsSkipped";
  public static final String FALLBACKS = "larderFallbacks";
  public static final String SAVED_BYTES = "larderSavedBytes";
  public static final String REFUSALS = "larderRefusals";
  public static final String TIME = "larderScanTime";

  public static Map<String, SQLMetric> create(SparkContext context) {
    return Map.of(
        HITS,
        SQLMetrics.createMetric(context, "Larder hits"),
        MISSES,
        SQLMetrics.createMetric(context, "Larder misses"),
        CACHE_BYTES,
        SQLMetrics.createSizeMetric(context, "bytes read from Larder", -1),
        SOURCE_BYTES,
        SQLMetrics.createSizeMetric(context, "bytes read from the source", -1),
        SAVED_BYTES,
        SQLMetrics.createSizeMetric(context, "source bytes saved (estimate)", -1),
        REFUSALS,
        SQLMetrics.createMetric(context, "fills that Larder refused"),
        ROWS_SKIPPED,
        SQLMetrics.createMetric(context, "rows skipped by Larder"),
        FALLBACKS,
        SQLMetrics.createMetric(context, "reads that Larder left to Spark"),
        TIME,
        SQLMetrics.createNanoTimingMetric(context, "Larder scan time", -1));
  }

  /** Metrics that count nothing, for a job that is not the scan itself. */
  public static ScanMetrics unreported() {
    return new ScanMetrics(Map.of());
  }

  /** Whether the scan has run and was served by the cache alone. Only the driver can tell. */
  public boolean isAllHits() {
    return get(HITS).value() > 0 && get(MISSES).value() == 0 && get(FALLBACKS).value() == 0;
  }

  /** Counts a block of raw bytes that came from the cache. */
  public void countRawHit(int bytes) {
    add(HITS, 1);
    add(CACHE_BYTES, bytes);
    add(SAVED_BYTES, bytes);
  }

  /** Counts a block of raw bytes that came from the source. */
  public void countRawMiss(boolean wasRefused) {
    add(MISSES, 1);
    add(REFUSALS, wasRefused ? 1 : 0);
  }

  public void add(String key, long amount) {
    if (!byKey.isEmpty()) {
      get(key).add(amount);
    }
  }

  private SQLMetric get(String key) {
    return Objects.requireNonNull(byKey.get(key));
  }
}
