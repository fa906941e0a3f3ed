package dev.larder.internal.suite;

import java.util.List;
import java.util.Locale;

/** How tables are stored: as plain files, or in a table format over Parquet files. */
public enum DataFormat {
  PARQUET("Parquet"),
  ORC("ORC"),
  DELTA("Delta Lake"),
  ICEBERG("Iceberg");

  private final String title;

  DataFormat(String title) {
    this.title = title;
  }

  /** The formats that Spark reads with no further library. */
  public static List<DataFormat> fileFormats() {
    return List.of(PARQUET, ORC);
  }

  public boolean isTableFormat() {
    return !fileFormats().contains(this);
  }

  public String title() {
    return title;
  }

  /** The name of Spark's data source, which also names the format's folder. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
