package dev.larder.spark.internal.table.iceberg;

import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Makes a scan's readers with Iceberg's own factory.
 *
 * @param isColumnar whether those readers give batches. They give rows if any column is nested
 * @param fields the scan's columns, and then the one that marks deleted rows
 * @param types the same columns as Spark sees them
 */
record IcebergReaders(
    PartitionReaderFactory factory,
    PartitionTemplate partitions,
    boolean isColumnar,
    List<Projection.Field> fields,
    StructType types)
    implements Serializable {
  /** The position of the column that marks deleted rows. */
  int deletedColumn() {
    return fields.size() - 1;
  }

  /** The reader that the scan would have without Larder, on a partition of the scan's columns. */
  RowGroupReader stock(InputPartition partition, boolean inBatches, LongConsumer deleted) {
    RowGroupReader reader = open(partition, deleted);
    return inBatches && !isColumnar
        ? new BatchedReader(
            reader, typesOf(IntStream.range(0, deletedColumn()).boxed().toList()), List.of())
        : reader;
  }

  /** A reader of batches that hold every row of some columns. Deleted rows are marked and kept. */
  RowGroupReader whole(
      FileTask task, List<Integer> columns, List<RowGroup> groups, Object dataFile) {
    InputPartition partition =
        partitions.with(
            task.narrowed(groups, false, columns.contains(deletedColumn())),
            Projection.jsonOf(columns.stream().map(fields::get).toList()),
            dataFile);
    RowGroupReader reader = open(partition, rows -> {});
    return isColumnar ? reader : new BatchedReader(reader, typesOf(columns), groups);
  }

  /**
   * Whether the scan's filters make Iceberg skip all of some row groups. It decides that as it
   * opens a file, from statistics, dictionaries and Bloom filters, and no row is read here.
   */
  boolean skips(FileTask task, List<RowGroup> groups, Object dataFile) throws IOException {
    Object member = task.task();
    Object range = task.narrowed(groups, true, false);
    Object unused =
        Reflection.override(
            IcebergRelease.classOf(member, "parquet.ParquetValueReader"),
            member,
            (method, none) -> null);
    Function<Object, Object> noValues = type -> unused;
    String mapping = partitions.nameMapping();
    Object read =
        Reflection.call(IcebergRelease.classOf(member, "parquet.Parquet"), "read", dataFile);
    Reflection.call(
        read,
        "project",
        Reflection.call(
            IcebergRelease.classOf(member, "SchemaParser"), "fromJson", Projection.jsonOf(fields)));
    Reflection.call(
        read, "split", Reflection.call(range, "start"), Reflection.call(range, "length"));
    Reflection.call(read, "filter", task.residual());
    Reflection.call(read, "caseSensitive", partitions.isCaseSensitive());
    Reflection.call(read, "createReaderFunc", noValues);
    if (mapping != null) {
      Class<?> parser = IcebergRelease.classOf(member, "mapping.NameMappingParser");
      Reflection.call(read, "withNameMapping", Reflection.call(parser, "fromJson", mapping));
    }
    try (Closeable rows = (Closeable) Reflection.call(read, "build")) {
      return !((Iterable<?>) rows).iterator().hasNext();
    }
  }

  private RowGroupReader open(InputPartition partition, LongConsumer deleted) {
    return new IcebergReader(
        isColumnar ? factory.createColumnarReader(partition) : factory.createReader(partition),
        deleted);
  }

  private StructType typesOf(List<Integer> columns) {
    return new StructType(columns.stream().map(types::apply).toArray(StructField[]::new));
  }
}
