package dev.larder.internal.job;

import java.util.List;

/**
 * The SQL metrics of a query's file scans, summed.
 *
 * @param operators the kinds of scan in the plan, such as {@code LarderScan}
 * @param fallbacks the reads that a scan of Larder's left to Spark
 */
public record ScanFigures(
    List<String> operators,
    long scanMillis,
    long hits,
    long misses,
    long cacheBytes,
    long sourceBytes,
    long rowsSkipped,
    long fallbacks) {}
