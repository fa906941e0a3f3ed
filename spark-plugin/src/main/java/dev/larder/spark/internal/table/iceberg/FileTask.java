package dev.larder.spark.internal.table.iceberg;

import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.table.RowGroup;
import java.io.Serializable;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.paths.SparkPath;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.jspecify.annotations.Nullable;

/**
 * One of Iceberg's file scan tasks: a range of a data file, with its deletes and what is left of
 * the scan's filters. It poses as one of Spark's splits, so that it is placed and opened as those
 * are.
 */
final class FileTask extends PartitionedFile {
  private static final long serialVersionUID = 1;

  private final Serializable task;

  private FileTask(Object task, Object file) {
    super(
        InternalRow.empty(),
        SparkPath.fromPathString(locationOf(file)),
        (Long) Reflection.call(task, "start"),
        (Long) Reflection.call(task, "length"),
        new String[0],
        0,
        sizeOf(file),
        Scala.map(Map.of()));
    this.task = (Serializable) task;
  }

  /** The tasks of one of Iceberg's input partitions. */
  static Stream<FileTask> allOf(InputPartition partition) {
    return ofGroup(Reflection.call(partition, "taskGroup"));
  }

  static Stream<FileTask> ofGroup(Object taskGroup) {
    return ((Collection<?>) Reflection.call(taskGroup, "tasks"))
        .stream().map(task -> new FileTask(task, Reflection.call(task, "file")));
  }

  /** The location of a data file or a delete file, as the manifest spells it. */
  static String locationOf(Object file) {
    return (String) Reflection.call(file, "location");
  }

  static long sizeOf(Object file) {
    return (Long) Reflection.call(file, "fileSizeInBytes");
  }

  /** Iceberg's own object. */
  Object task() {
    return task;
  }

  Object dataFile() {
    return Reflection.call(task, "file");
  }

  String location() {
    return locationOf(dataFile());
  }

  List<?> deletes() {
    return (List<?>) Reflection.call(task, "deletes");
  }

  Object residual() {
    return Reflection.call(task, "residual");
  }

  /** Why the data file and its deletes must be left to Iceberg, going by the manifest, or null. */
  @Nullable String whyUncacheable() {
    Object format = Reflection.call(dataFile(), "format");
    if (!format.toString().equals("PARQUET")) {
      return "it is stored as " + format + ", and of Iceberg's files Larder caches only Parquet";
    }
    return Stream.concat(Stream.of(dataFile()), deletes().stream())
            .anyMatch(file -> Reflection.callNullable(file, "keyMetadata") != null)
        ? "it is encrypted"
        : null;
  }

  /** The task, narrowed to consecutive row groups unless none is given. */
  Object narrowed(List<RowGroup> groups, boolean keepsFilters, boolean keepsDeletes) {
    long from = groups.isEmpty() ? start() : groups.get(0).anchor();
    long bytes = groups.isEmpty() ? length() : groups.get(groups.size() - 1).anchor() + 1 - from;
    return Reflection.override(
        IcebergRelease.classOf(task, "FileScanTask"),
        task,
        (method, arguments) ->
            switch (method) {
              case "start" -> from;
              case "length" -> bytes;
              case "deletes" -> keepsDeletes ? null : List.of();
              case "residual" ->
                  keepsFilters
                      ? null
                      : Reflection.call(
                          IcebergRelease.classOf(task, "expressions.Expressions"), "alwaysTrue");
              default -> null;
            });
  }
}
