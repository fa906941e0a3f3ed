package dev.larder.spark.internal.table.iceberg;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.larder.spark.internal.shim.Reflection;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The columns that an Iceberg scan reads. Unlike Spark's schema, these have the ids by which
 * Iceberg finds them in a file.
 */
record Projection(List<Field> fields) implements Serializable {
  /** The ids of Iceberg's metadata columns {@code _deleted} and {@code _partition}. */
  static final int DELETED_ID = Integer.MAX_VALUE - 3;

  static final int PARTITION_ID = Integer.MAX_VALUE - 5;

  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * One column.
   *
   * @param json as Iceberg writes it
   * @param shape all of that but the names, comments and writers' defaults, which change no value
   * @param ids its own, and then those of the fields in it
   */
  record Field(String json, String shape, List<Integer> ids) implements Serializable {}

  /** Reads a schema in Iceberg's JSON. */
  static Projection parse(String schema) {
    try {
      List<Field> fields = new ArrayList<>();
      for (JsonNode field : JSON.readTree(schema).path("fields")) {
        String json = field.toString();
        List<Integer> ids = new ArrayList<>();
        stripField((ObjectNode) field, ids);
        fields.add(new Field(json, field.toString(), ids));
      }
      return new Projection(fields);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The column {@code _deleted}, exactly as a release defines it. */
  static Field deletedOf(Object member) {
    Object field =
        Reflection.constant(IcebergRelease.classOf(member, "MetadataColumns"), "IS_DELETED");
    Object schema = Reflection.create(IcebergRelease.classOf(member, "Schema"), List.of(field));
    return of(schema).fields().get(0);
  }

  /** The columns of one of Iceberg's schemas. */
  static Projection of(Object schema) {
    return parse(
        (String) Reflection.call(IcebergRelease.classOf(schema, "SchemaParser"), "toJson", schema));
  }

  /** A schema of some columns, in Iceberg's JSON. */
  static String jsonOf(List<Field> fields) {
    return fields.stream()
        .map(Field::json)
        .collect(Collectors.joining(",", "{\"type\":\"struct\",\"fields\":[", "]}"));
  }

  boolean has(int id) {
    return fields.stream().anyMatch(field -> field.ids().get(0) == id);
  }

  private static void stripField(ObjectNode field, List<Integer> ids) {
    ids.add(field.path("id").asInt());
    field.remove(List.of("name", "doc", "write-default"));
    stripType(field.path("type"), ids);
  }

  private static void stripType(JsonNode type, List<Integer> ids) {
    type.path("fields").forEach(field -> stripField((ObjectNode) field, ids));
    for (String part : List.of("element", "key", "value")) {
      if (type.has(part)) {
        stripType(type.get(part), ids);
      }
    }
  }
}
