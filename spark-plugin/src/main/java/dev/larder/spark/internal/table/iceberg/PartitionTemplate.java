package dev.larder.spark.internal.table.iceberg;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.shim.DetachedSession;
import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.shim.Scala;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.connector.read.InputPartition;
import org.jspecify.annotations.Nullable;

/**
 * One of a scan's input partitions, without its tasks. Iceberg's readers are made from a partition,
 * so this makes copies of it that have another task, other columns or another way to the data file.
 */
final class PartitionTemplate implements Serializable {
  private static final long serialVersionUID = 1;

  /** A partition that has any other field may read in a way that the keys know nothing of. */
  private static final Set<String> KNOWN_FIELDS =
      Set.of(
          "groupingKeyType",
          "taskGroup",
          "tableBroadcast",
          "fileIOBroadcast",
          "branch",
          "projectionString",
          "expectedSchemaString",
          "caseSensitive",
          "preferredLocations",
          "cacheDeleteFilesOnExecutors");

  /** The fields that a partition's only constructor takes, in its order. */
  private static final ClassValue<List<Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          List<Field> fields =
              Stream.of(type.getDeclaredFields())
                  .filter(field -> !Modifier.isStatic(field.getModifiers()))
                  .filter(field -> !field.getType().getSimpleName().equals("Schema"))
                  .toList();
          for (Field field : fields) {
            if (!KNOWN_FIELDS.contains(field.getName())) {
              throw new IllegalStateException("its partitions have the field " + field.getName());
            }
            field.setAccessible(true);
          }
          return fields;
        }
      };

  private final InputPartition empty;
  private transient volatile @Nullable String nameForFills;

  PartitionTemplate(InputPartition partition) {
    empty = copy(partition, List.of(), null, UnaryOperator.identity());
  }

  /** Throws if Iceberg's class of partitions is not of a shape that Larder knows. */
  static void requireKnownShape(Class<?> partitions) {
    FIELDS.get(partitions);
  }

  /** The copy of the table that the scan's tasks get. */
  Object table() {
    return Reflection.call(empty, "table");
  }

  /** The scan's FileIO, which from Iceberg 1.11 on may have other credentials than the table's. */
  Object io() {
    boolean hasOwn =
        FIELDS.get(empty.getClass()).stream().anyMatch(f -> f.getName().equals("fileIOBroadcast"));
    return Reflection.call(hasOwn ? empty : table(), "io");
  }

  boolean isCaseSensitive() {
    return (Boolean) Reflection.call(empty, "isCaseSensitive");
  }

  /** The table's name mapping in JSON, by which a file without field ids is read, or null. */
  @Nullable String nameMapping() {
    return (String)
        ((Map<?, ?>) Reflection.call(table(), "properties")).get("schema.name-mapping.default");
  }

  /** A partition that Iceberg reads just as it would read this task without Larder. */
  InputPartition with(Object task) {
    return copy(empty, List.of(task), null, UnaryOperator.identity());
  }

  /**
   * A partition whose reader takes the data file from the given one of Iceberg's input files.
   *
   * @param schema the columns in JSON, or null for the scan's own
   */
  InputPartition with(Object task, @Nullable String schema, Object dataFile) {
    Object location = Reflection.call(dataFile, "location");
    Class<?> ioType = IcebergRelease.classOf(empty, "io.FileIO");
    Class<?> tableType = IcebergRelease.classOf(empty, "Table");
    Object io =
        Reflection.override(
            ioType,
            io(),
            (method, arguments) ->
                method.equals("newInputFile") && location.equals(arguments[0]) ? dataFile : null);
    String name = schema == null ? null : nameForFills();
    return copy(
        empty,
        List.of(task),
        schema,
        shared ->
            DetachedSession.held(
                ioType.isInstance(shared.value())
                    ? io
                    : Reflection.override(
                        tableType,
                        shared.value(),
                        (method, none) ->
                            method.equals("io") ? io : method.equals("name") ? name : null),
                Scala.classTag(Object.class)));
  }

  /**
   * An executor caches delete files under the table's name, in the types that its schema had then.
   * A fill must not take those of another schema, since it would store the wrong marks for good.
   */
  private String nameForFills() {
    String name = nameForFills;
    if (name == null) {
      Object table = table();
      name =
          Reflection.call(table, "name")
              + "#"
              + Digest.text(Reflection.call(table, "schema").toString());
      nameForFills = name;
    }
    return name;
  }

  private static InputPartition copy(
      InputPartition partition,
      List<Object> tasks,
      @Nullable String schema,
      UnaryOperator<Broadcast<?>> broadcasts) {
    List<Field> fields = FIELDS.get(partition.getClass());
    @Nullable Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      Object value;
      try {
        value = fields.get(i).get(partition);
      } catch (IllegalAccessException e) {
        throw new IllegalStateException(e);
      }
      values[i] =
          switch (fields.get(i).getName()) {
            case "taskGroup" ->
                Reflection.create(IcebergRelease.classOf(partition, "BaseScanTaskGroup"), tasks);
            case "projectionString", "expectedSchemaString" -> schema == null ? value : schema;
            default -> value instanceof Broadcast<?> shared ? broadcasts.apply(shared) : value;
          };
    }
    return (InputPartition) Reflection.create(partition.getClass(), values);
  }
}
