package dev.larder.internal.suite;

import java.util.Map;

/** The Spark settings that install a table format, with no metastore. */
public final class FormatSettings {
  /** The catalog through which Iceberg loads a table by its path. Left unset, it is Hive's. */
  public static final String ICEBERG_CATALOG = "default_iceberg";

  private static final String EXTENSIONS = "spark.sql.extensions";

  private FormatSettings() {}

  /** The settings for a data set whose root is a URI. A file format needs none. */
  public static Map<String, String> of(DataSet data, int cores) {
    String catalog = "spark.sql.catalog." + ICEBERG_CATALOG;
    return switch (data.format()) {
      case PARQUET, ORC -> Map.of();
      case DELTA ->
          Map.of(
              EXTENSIONS,
              "io.delta.sql.DeltaSparkSessionExtension",
              "spark.sql.catalog.spark_catalog",
              "org.apache.spark.sql.delta.catalog.DeltaCatalog",
              // The default suits a cluster: every query would start 50 tasks for each table.
              "spark.databricks.delta.snapshotPartitions",
              Integer.toString(cores));
      case ICEBERG ->
          Map.of(
              EXTENSIONS,
              "org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions",
              catalog,
              "org.apache.iceberg.spark.SparkCatalog",
              catalog + ".type",
              "hadoop",
              catalog + ".warehouse",
              data.folder());
    };
  }
}
