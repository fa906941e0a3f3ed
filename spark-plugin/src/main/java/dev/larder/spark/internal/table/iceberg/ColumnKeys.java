package dev.larder.spark.internal.table.iceberg;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.source.UncacheableException;
import dev.larder.spark.internal.stock.ReaderSettings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** Names what a column of one task depends on, beyond what holds for the whole scan. */
final class ColumnKeys {
  private final IcebergScan scan;
  private final IcebergFiles files;
  private @Nullable Configuration lastConf;
  private @Nullable ReaderSettings lastSettings;
  private String lastDigest = "";

  ColumnKeys(IcebergScan scan, IcebergFiles files) {
    this.scan = scan;
    this.files = files;
  }

  /** The only settings that the reader of a task's fills gets. */
  @SuppressWarnings("ReferenceEquality") // A scan's files share one, which has no other equality.
  ReaderSettings settingsOf(FileTask task) {
    Configuration conf = files.confOf(task.dataFile());
    if (lastSettings == null || conf != lastConf) {
      lastSettings = ReaderSettings.ofParquet(conf);
      lastDigest = lastSettings.digest();
      lastConf = conf;
    }
    return lastSettings;
  }

  /**
   * The keys of a task's columns, and then that of its marks of deleted rows if it has deletes.
   *
   * @throws IOException if the task must be left to Iceberg, which reports any fault itself
   */
  List<String> of(FileTask task) throws IOException {
    settingsOf(task);
    Map<?, ?> constants =
        (Map<?, ?>)
            Reflection.call(
                IcebergRelease.classOf(task.task(), "util.PartitionUtil"),
                "constantsMap",
                task.task());
    List<String> keys = new ArrayList<>();
    List<Projection.Field> fields = scan.readers().fields();
    for (int i = 0; i < fields.size() - (task.deletes().isEmpty() ? 1 : 0); i++) {
      List<String> facts = new ArrayList<>(List.of(scan.columnKeys().get(i), lastDigest));
      List<Integer> ids = fields.get(i).ids();
      if (ids.get(0) == Projection.DELETED_ID) {
        facts.addAll(deletesOf(task, constants));
      } else if (ids.get(0) == Projection.PARTITION_ID) {
        facts.addAll(partitionOf(task));
      } else {
        ids.forEach(id -> addConstant(id, constants, facts));
      }
      keys.add(Digest.of(facts).text());
    }
    return keys;
  }

  /** Such a value comes from the manifest, and overrides what the file holds. */
  private static void addConstant(Object id, Map<?, ?> constants, List<String> facts) {
    if (constants.containsKey(id)) {
      facts.add(id + textOf(constants.get(id)));
    }
  }

  private List<String> partitionOf(FileTask task) {
    Object table = scan.readers().partitions().table();
    Object values = Reflection.call(task.dataFile(), "partition");
    List<String> facts = new ArrayList<>();
    facts.add(Reflection.call(task.task(), "spec").toString());
    facts.add(
        Reflection.call(IcebergRelease.classOf(table, "Partitioning"), "partitionType", table)
            .toString());
    for (int i = 0; i < (Integer) Reflection.call(values, "size"); i++) {
      facts.add(textOf(Reflection.callNullable(values, "get", i, Object.class)));
    }
    return facts;
  }

  private List<String> deletesOf(FileTask task, Map<?, ?> constants) throws IOException {
    List<String> deletes = new ArrayList<>();
    for (Object file : task.deletes()) {
      // A file of position deletes names data files as the manifest spells them.
      List<String> facts =
          new ArrayList<>(
              List.of(task.location(), FileTask.locationOf(file), files.versionOf(file)));
      for (String fact : List.of("content", "format", "contentOffset", "contentSizeInBytes")) {
        facts.add(textOf(Reflection.callNullable(file, fact)));
      }
      if (Reflection.call(file, "content").toString().equals("EQUALITY_DELETES")) {
        addComparedFields((List<?>) Reflection.call(file, "equalityFieldIds"), constants, facts);
      }
      deletes.add(Digest.of(facts).text());
    }
    return deletes.stream().sorted().toList();
  }

  /** Iceberg compares a field in the type that the table's newest schema gives it. */
  private void addComparedFields(List<?> ids, Map<?, ?> constants, List<String> facts)
      throws UncacheableException {
    if (ids.size() > 1 && !scan.release().ordersEqualityFields()) {
      throw new UncacheableException(
          "it has equality deletes on several fields, before Iceberg 1.10.2");
    }
    Object columns =
        Reflection.call(Reflection.call(scan.readers().partitions().table(), "schema"), "asStruct");
    for (Object id : ids) {
      Object field = Reflection.callNullable(columns, "field", id);
      if (field == null) {
        throw new UncacheableException("it has equality deletes on a nested or a dropped field");
      }
      facts.add(id + textOf(Reflection.call(field, "type")));
      facts.add(textOf(Reflection.callNullable(field, "initialDefault")));
      addConstant(id, constants, facts);
    }
  }

  private static String textOf(@Nullable Object value) {
    if (value instanceof ByteBuffer buffer) {
      byte[] bytes = new byte[buffer.remaining()];
      buffer.duplicate().get(bytes);
      return textOf(bytes);
    }
    return value == null
        ? " null"
        : "=" + (value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : value);
  }
}
