package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.column.KeyColumn;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.index.catalog.Definition;
import dev.larder.spark.internal.index.catalog.Index;
import dev.larder.spark.internal.index.catalog.IndexPart;
import dev.larder.spark.internal.shim.AnalysisErrors;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** CREATE OINDEX. With a PARTITION clause it may extend an index that covers none of it yet. */
record CreateIndex(TableReference target, Definition typed, boolean ifNotExists)
    implements Statement {

  @Override
  public StructType schema() {
    return IndexedTable.LEFT_OUT;
  }

  @Override
  public List<Row> run(SparkSession spark, LarderDriver driver)
      throws AnalysisException, IOException {
    String name = checkedName(typed.name());
    IndexedTable table = new IndexedTable(spark, driver, target);
    Definition definition = new Definition(name, typed.kind(), columns(table));
    List<FileStatus> files = table.files();
    driver.indexNames().add(Definition.fold(name));
    Index before = table.folder.indexes().get(Definition.fold(name));
    Definition existing = before == null ? null : before.definition();
    List<IndexPart> kept = before == null ? List.of() : List.copyOf(before.parts().values());
    if (existing != null
        && (target.partition().isEmpty()
            || !existing.isLike(definition)
            || kept.stream().anyMatch(table.inScope(files)))) {
      if (ifNotExists) {
        return List.of();
      }
      throw AnalysisErrors.of(
          "%s already has an index `%s`, a %s on %s. Drop it, or run REFRESH OINDEX.",
          target, existing.name(), existing.kind(), existing.columnNames());
    }
    return table.update(definition, before, kept, files);
  }

  static String checkedName(String name) throws AnalysisException {
    int bytes = Definition.fold(name).getBytes(StandardCharsets.UTF_8).length;
    if (bytes == 0
        || bytes > Definition.MAX_NAME_BYTES
        || name.contains(",")
        || !name.equals(name.strip())) {
      throw AnalysisErrors.of(
          "`%s` cannot name an index. Give 1 to %s bytes, with no comma and no space at either end.",
          name, Definition.MAX_NAME_BYTES);
    }
    return name;
  }

  /** Checks the index's columns, and returns them as the table spells them. */
  private List<Definition.Column> columns(IndexedTable table) throws AnalysisException {
    if (typed.columns().size() > Definition.MAX_COLUMNS) {
      throw AnalysisErrors.of(
          "The index `%s` has %s columns; the limit is %s.",
          typed.name(), typed.columns().size(), Definition.MAX_COLUMNS);
    }
    List<Definition.Column> columns = new ArrayList<>();
    for (Definition.Column column : typed.columns()) {
      String name = column.name();
      StructField field = Definition.field(table.relation.dataSchema(), name, table.conf);
      if (Definition.field(table.relation.partitionSchema(), name, table.conf) != null) {
        throw AnalysisErrors.of(
            "`%s` is a partition column of %s, which needs no index: Spark prunes by it.",
            name, target);
      } else if (field == null) {
        throw AnalysisErrors.of(
            "%s has no column `%s`. It has %s.",
            target, name, Arrays.toString(table.relation.dataSchema().fieldNames()));
      } else if (KeyColumn.of(field.dataType()) == null) {
        throw AnalysisErrors.of(
            "The column `%s` cannot be indexed, as its type is %s. An index takes atomic types that"
                + " have an order, and strings only with the default collation.",
            name, field.dataType().sql());
      } else if (columns.stream().anyMatch(earlier -> earlier.name().equals(field.name()))) {
        throw AnalysisErrors.of("The index `%s` names the column `%s` twice.", typed.name(), name);
      }
      columns.add(new Definition.Column(field.name(), column.ascending()));
    }
    return columns;
  }
}
