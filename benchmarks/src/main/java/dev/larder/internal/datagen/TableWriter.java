package dev.larder.internal.datagen;

import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.DataSet;
import dev.larder.internal.suite.Variant;
import io.trino.tpcds.Table;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/**
 * Writes the tables that a data set lacks. It converts a table from the other file format if that
 * has it, which is faster than generating it.
 */
final class TableWriter {
  private static final double SAMPLE_FRACTION = 0.001;
  private static final long SAMPLE_SEED = 1;

  private final SparkSession spark;
  private final DataSet data;
  private final FileSystem fileSystem;

  TableWriter(SparkSession spark, DataSet data) throws IOException {
    this.spark = spark;
    this.data = data;
    fileSystem = new Path(data.folder()).getFileSystem(spark.sparkContext().hadoopConfiguration());
    if (!data.format().isTableFormat()) {
      // One task, and so one output file, for each file that is converted.
      spark.conf().set("spark.sql.files.maxPartitionBytes", "1t");
      spark.conf().set("spark.sql.files.minPartitionNum", "1");
    }
  }

  boolean isFinished(String table) throws IOException {
    return isFinished(data, table);
  }

  void write(String table) throws IOException {
    Path marker = new Path(data.unfinishedMarker(table));
    fileSystem.create(marker, true).close();
    if (data.format().isTableFormat()) {
      new TableImporter(spark, data).write(table);
    } else {
      writerOf(table)
          .mode(SaveMode.Overwrite)
          .format(data.format().toString())
          .save(data.table(table));
    }
    if (!fileSystem.delete(marker, false)) {
      throw new IOException("Cannot delete " + marker + ". Check the folder's permissions.");
    }
  }

  private boolean isFinished(DataSet copy, String table) throws IOException {
    return fileSystem.exists(new Path(copy.table(table)))
        && !fileSystem.exists(new Path(copy.unfinishedMarker(table)));
  }

  private DataFrameWriter<Row> writerOf(String table) throws IOException {
    for (String source : data.suite().tables()) {
      String day = data.suite().partitionColumn(source);
      if (day != null && table.equals(Variant.BY_DAY.of(source))) {
        // All rows of a day go to one task, which writes them to one file.
        Dataset<Row> rows = readInOrder(data, source);
        return rows.repartition(rows.inputFiles().length, functions.col(day))
            .write()
            .partitionBy(day);
      }
    }
    return rowsOf(table).write();
  }

  private Dataset<Row> rowsOf(String table) throws IOException {
    for (DataFormat format : DataFormat.fileFormats()) {
      if (format != data.format() && isFinished(data.in(format), table)) {
        return readInOrder(data.in(format), table);
      }
    }
    String largest = data.suite().largestTable();
    if (table.equals(Variant.SAMPLE.of(largest))) {
      return readInOrder(data, largest).sample(SAMPLE_FRACTION, SAMPLE_SEED);
    }
    if (table.equals(Variant.SHUFFLED.of(largest))) {
      Dataset<Row> rows = readInOrder(data, largest);
      Column scattered =
          functions.xxhash64(
              Arrays.stream(rows.columns()).map(functions::col).toArray(Column[]::new));
      return rows.repartition(rows.inputFiles().length, scattered).sortWithinPartitions(scattered);
    }
    return generate(
        switch (data.suite()) {
          case TPCDS, TPCDS_BY_DAY -> new TpcdsRows(Table.getTable(table), data.scale());
          case TPCH -> new TpchRows(table, data.scale());
          case EVENTS -> new EventRows(data.scale());
        });
  }

  /** Reads file by file, since a scan of the folder would order the files by size. */
  private Dataset<Row> readInOrder(DataSet copy, String table) throws IOException {
    Path folder = new Path(copy.table(table));
    return Arrays.stream(fileSystem.listStatus(folder))
        .filter(file -> !file.getPath().getName().matches("[._].*"))
        .map(file -> file.getPath().toString())
        .sorted()
        .map(file -> spark.read().format(copy.format().toString()).load(file))
        .reduce(Dataset::union)
        .orElseThrow(() -> new IOException(folder + " holds no data. Delete it and run again."));
  }

  private Dataset<Row> generate(GeneratedRows table) {
    JavaRDD<Row> rows =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.range(0, table.files()).boxed().toList(), table.files())
            .flatMap(table::rowsOf);
    return spark.createDataFrame(rows, table.schema());
  }
}
