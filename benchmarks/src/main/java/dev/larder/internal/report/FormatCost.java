package dev.larder.internal.report;

import dev.larder.internal.job.ScanFigures;
import dev.larder.internal.launch.QueryCatalog;
import dev.larder.internal.setup.Mode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a table format costs Larder, against Larder on the same files as plain Parquet.
 *
 * @param geometricMean the means of the queries' ratios, without the lookups
 */
public record FormatCost(Ratios geometricMean, Map<String, OfQuery> queries) {
  /**
   * Ratios of times, in which 1.1 is 10% slower.
   *
   * @param warmVersusParquet Larder's median on the format over its median on Parquet
   * @param warmLessPlanningVersusParquet the same, once the format's planning is off the first
   * @param coldVersusStock Larder's cold time with its fills over stock's time, both on the format
   */
  public record Ratios(
      @Nullable Double warmVersusParquet,
      @Nullable Double warmLessPlanningVersusParquet,
      @Nullable Double coldVersusStock) {}

  /**
   * One query's figures.
   *
   * @param stockExtraDriverMillis stock Spark's driver time on the format, less that on Parquet
   * @param larderExtraDriverMillis the same for Larder
   * @param formatPlanningMillis the smaller of the two, and at least 0
   * @param servedFromCache whether the cache alone served every scan of the last timed round
   */
  public record OfQuery(
      @Nullable Double stockExtraDriverMillis,
      @Nullable Double larderExtraDriverMillis,
      double formatPlanningMillis,
      Ratios ratios,
      boolean servedFromCache) {}

  /** Returns null unless Larder ran on both the format and Parquet. */
  static @Nullable FormatCost of(Map<Mode, ModeResult> modes) {
    ModeResult onFormat = modes.get(Mode.LARDER);
    ModeResult onParquet = modes.get(Mode.LARDER_PARQUET);
    if (onFormat == null || onParquet == null) {
      return null;
    }
    Map<String, OfQuery> queries = new LinkedHashMap<>();
    onFormat
        .queries()
        .forEach(
            (name, query) -> {
              QueryResult plain = onParquet.queries().get(name);
              if (plain != null) {
                queries.put(name, compare(name, query, plain, modes));
              }
            });
    List<Ratios> averaged =
        queries.entrySet().stream()
            .filter(entry -> !QueryCatalog.isLookup(entry.getKey()))
            .map(entry -> entry.getValue().ratios())
            .toList();
    return new FormatCost(
        new Ratios(
            Means.geometric(averaged.stream().map(Ratios::warmVersusParquet)),
            Means.geometric(averaged.stream().map(Ratios::warmLessPlanningVersusParquet)),
            Means.geometric(averaged.stream().map(Ratios::coldVersusStock))),
        queries);
  }

  private static OfQuery compare(
      String name, QueryResult format, QueryResult parquet, Map<Mode, ModeResult> modes) {
    Double stock = extraDriverMillis(name, modes.get(Mode.STOCK), modes.get(Mode.STOCK_PARQUET));
    Double larder = extraDriverMillis(name, modes.get(Mode.LARDER), modes.get(Mode.LARDER_PARQUET));
    // What Larder's driver spends beyond stock Spark's is Larder's cost, and not the format's.
    double planning =
        Math.max(
            0, Stream.of(stock, larder).filter(Objects::nonNull).min(Double::compare).orElse(0.0));
    double warm = format.millis().median();
    double plain = parquet.millis().median();
    return new OfQuery(
        stock,
        larder,
        planning,
        new Ratios(
            warm / plain,
            (warm - planning) / plain,
            format.cold() == null ? null : format.cold().timeVersusStock()),
        isServed(format.lastScans()));
  }

  private static @Nullable Double extraDriverMillis(
      String query, @Nullable ModeResult onFormat, @Nullable ModeResult onParquet) {
    Double format = driverMillis(query, onFormat);
    Double parquet = driverMillis(query, onParquet);
    return format == null || parquet == null ? null : format - parquet;
  }

  private static @Nullable Double driverMillis(String query, @Nullable ModeResult mode) {
    QueryResult timed = mode == null ? null : mode.queries().get(query);
    return timed == null ? null : timed.driverMillis();
  }

  /** A scan that is left to Spark counts no miss, so it shows only by its operator's name. */
  private static boolean isServed(ScanFigures scans) {
    return scans.hits() > 0
        && scans.misses() == 0
        && scans.fallbacks() == 0
        && !scans.operators().contains("Scan")
        && !scans.operators().contains("BatchScan");
  }
}
