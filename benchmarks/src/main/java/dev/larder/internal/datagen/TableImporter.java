package dev.larder.internal.datagen;

import dev.larder.internal.job.Progress;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.Tables;
import dev.larder.internal.suite.Variant;
import java.io.IOException;
import java.util.Locale;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * Makes a Delta or Iceberg table from a copy of the Parquet table's files. Nothing is encoded
 * again, so the files, row groups and codec are the same, and times on the two can be compared.
 */
record TableImporter(SparkSession spark, DataSet data) {
  /** Replaces whatever is in the table's folder. The Parquet table must be finished. */
  void write(String stored) throws IOException {
    Configuration conf = spark.sparkContext().hadoopConfiguration();
    Path source = new Path(data.in(DataFormat.PARQUET).table(stored));
    Path folder = new Path(data.table(stored));
    ImportedTable table =
        data.format() == DataFormat.DELTA
            ? new ImportedDeltaTable(spark, folder)
            : new ImportedIcebergTable(spark, folder);
    FileSystem fileSystem = folder.getFileSystem(conf);
    if (fileSystem.exists(folder) && !fileSystem.delete(folder, true)) {
      throw new IOException("Cannot delete " + folder + ". Check the folder's permissions.");
    }
    if (!FileUtil.copy(fileSystem, source, fileSystem, table.dataFolder(), false, conf)) {
      throw new IOException("Cannot copy " + source + " to " + folder + ". Check its permissions.");
    }

    Dataset<Row> parquet = spark.read().option("__globPaths__", "false").parquet(source.toString());
    StructType schema = parquet.schema();
    String original = Variant.originalOf(stored);
    String day =
        stored.equals(Variant.BY_DAY.of(original)) ? data.suite().partitionColumn(original) : null;
    table.create(schema, day == null ? null : schema.apply(day));
    long rows = parquet.count();
    long imported = spark.table(table.name()).count();
    if (imported != rows) {
      throw new IOException(
          folder + " has " + imported + " of the " + rows + " rows of " + source + ".");
    }

    if (data.deletedPercent() > 0 && Tables.isFact(original)) {
      Deletion deletion = table.delete(Deletion.condition(schema, data.deletedPercent()));
      long deleted = rows - spark.table(table.name()).count();
      deletion.requireVectors(stored, deleted);
      Progress.report(
          String.format(
              Locale.ROOT,
              "deleted %d of %d rows of %s, by vectors for %d of %d files",
              deleted,
              rows,
              stored,
              deletion.vectors(),
              parquet.inputFiles().length));
    }
  }
}
