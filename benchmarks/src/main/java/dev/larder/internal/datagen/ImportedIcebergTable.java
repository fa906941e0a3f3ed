package dev.larder.internal.datagen;

import dev.larder.internal.suite.FormatSettings;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * An Iceberg table that is filled by {@code add_files}. Its folder is directly in the warehouse of
 * a Hadoop catalog, so the folder's name is the table's.
 */
record ImportedIcebergTable(SparkSession spark, Path folder) implements ImportedTable {
  @Override
  public String name() {
    return FormatSettings.ICEBERG_CATALOG + "." + ImportedTable.quoted(folder.getName());
  }

  @Override
  public Path dataFolder() {
    return new Path(folder, "data");
  }

  @Override
  public void create(StructType schema, @Nullable StructField partition) {
    spark.sql(
        "CREATE TABLE "
            + name()
            + " ("
            + schema.toDDL()
            + ") USING iceberg"
            + (partition == null ? "" : " PARTITIONED BY (" + partition.name() + ")"));
    spark.sql(
        "CALL "
            + FormatSettings.ICEBERG_CATALOG
            + ".system.add_files("
            + literal(name())
            + ", "
            + literal("parquet." + ImportedTable.quoted(dataFolder().toString()))
            + ")");
  }

  @Override
  public Deletion delete(String condition) {
    spark.sql(
        "ALTER TABLE "
            + name()
            + " SET TBLPROPERTIES ('format-version' = '3', 'write.delete.mode' = 'merge-on-read')");
    spark.sql("DELETE FROM " + name() + " WHERE " + condition);
    Map<String, String> summary =
        spark
            .table(name() + ".snapshots")
            .orderBy(functions.desc("committed_at"))
            .where("operation <> 'append'")
            .select("summary")
            .takeAsList(1)
            .stream()
            .map(row -> row.<String, String>getJavaMap(0))
            .findFirst()
            .orElse(Map.of());
    return new Deletion(
        Long.parseLong(summary.getOrDefault("added-dvs", "0")),
        Long.parseLong(summary.getOrDefault("added-data-files", "0")));
  }

  private static String literal(String text) {
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'";
  }
}
