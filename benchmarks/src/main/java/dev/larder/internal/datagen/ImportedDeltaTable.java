package dev.larder.internal.datagen;

import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A Delta table that is known by its path, and made by {@code CONVERT TO DELTA}. */
record ImportedDeltaTable(SparkSession spark, Path dataFolder) implements ImportedTable {
  @Override
  public String name() {
    return "delta." + ImportedTable.quoted(dataFolder.toString());
  }

  @Override
  public void create(StructType schema, @Nullable StructField partition) {
    spark.sql(
        "CONVERT TO DELTA parquet."
            + ImportedTable.quoted(dataFolder.toString())
            + (partition == null ? "" : " PARTITIONED BY (" + partition.toDDL() + ")"));
  }

  @Override
  public Deletion delete(String condition) {
    spark.sql("ALTER TABLE " + name() + " SET TBLPROPERTIES (delta.enableDeletionVectors = true)");
    spark.sql("DELETE FROM " + name() + " WHERE " + condition);
    Map<String, String> metrics =
        spark
            .sql("DESCRIBE HISTORY " + name() + " LIMIT 1")
            .select("operationMetrics")
            .first()
            .getJavaMap(0);
    return new Deletion(
        Long.parseLong(metrics.getOrDefault("numDeletionVectorsAdded", "0")),
        Long.parseLong(metrics.getOrDefault("numAddedFiles", "0")));
  }
}
