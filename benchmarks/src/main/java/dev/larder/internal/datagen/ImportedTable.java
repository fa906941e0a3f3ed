package dev.larder.internal.datagen;

import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** One table in a table format, made of Parquet files that exist already. */
interface ImportedTable {
  /** The table's name in SQL. */
  String name();

  /** Where the Parquet files must be before {@link #create}. */
  Path dataFolder();

  /** Writes the format's metadata for the files, with statistics, and changes none of them. */
  void create(StructType schema, @Nullable StructField partition);

  /** Deletes rows by deletion vectors, and returns the format's own record of that commit. */
  Deletion delete(String condition);

  static String quoted(String identifier) {
    return "`" + identifier.replace("`", "``") + "`";
  }
}
