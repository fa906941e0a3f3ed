package dev.larder.internal.setup;

import java.util.Locale;

/** A configuration of Spark that the benchmark measures, each in a JVM of its own. */
public enum Mode {
  STOCK,
  LARDER,
  /** Larder, caching the files' own bytes. */
  RAW,
  /** Larder, with B-trees on some columns of {@code store_sales}. */
  INDEX,
  /** Apache DataFusion Comet, a native engine. */
  COMET,
  /** Stock Spark on 0.1% of the largest table: about what a query costs if that scan is free. */
  LIMIT,
  /** Stock Spark on the plain Parquet tables that those of a table format were made from. */
  STOCK_PARQUET,
  /** Larder on those Parquet tables. */
  LARDER_PARQUET;

  public boolean hasLarder() {
    return this == LARDER || this == RAW || this == INDEX || this == LARDER_PARQUET;
  }

  /** Whether the mode reads plain Parquet in place of a table format. */
  public boolean isParquetBaseline() {
    return this == STOCK_PARQUET || this == LARDER_PARQUET;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
