package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.index.catalog.Definition;
import dev.larder.spark.internal.index.catalog.Index;
import dev.larder.spark.internal.index.lookup.EnabledIndexes;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * SHOW OINDEX: a row for each column of each index. An index is shown as enabled if queries can use
 * it.
 */
record ShowIndexes(TableReference target) implements Statement {
  @Override
  public StructType schema() {
    return new StructType()
        .add("table", DataTypes.StringType)
        .add("key_name", DataTypes.StringType)
        .add("seq_in_index", DataTypes.IntegerType)
        .add("column_name", DataTypes.StringType)
        .add("collation", DataTypes.StringType)
        .add("index_type", DataTypes.StringType)
        .add("enabled", DataTypes.BooleanType);
  }

  @Override
  public List<Row> run(SparkSession spark, LarderDriver driver)
      throws AnalysisException, IOException {
    IndexedTable table = new IndexedTable(spark, driver, target);
    String tableName = target.name().get(target.name().size() - 1);
    List<Row> rows = new ArrayList<>();
    for (Index index : table.folder.indexes().values()) {
      driver.indexNames().add(Definition.fold(index.name()));
      Definition definition = index.definition();
      if (definition == null) {
        rows.add(RowFactory.create(tableName, index.name(), null, null, null, null, false));
        continue;
      }
      boolean enabled = isUsable(table, index, definition);
      for (int i = 0; i < definition.columns().size(); i++) {
        Definition.Column column = definition.columns().get(i);
        String order = column.ascending() ? "A" : "D";
        rows.add(
            RowFactory.create(
                tableName,
                index.name(),
                i,
                column.name(),
                order,
                definition.kind().name(),
                enabled));
      }
    }
    return rows;
  }

  private static boolean isUsable(IndexedTable table, Index index, Definition definition)
      throws AnalysisException, IOException {
    List<StructField> fields = definition.fieldsIn(table.relation.dataSchema(), table.conf);
    if (fields == null
        || !EnabledIndexes.isOn(table.conf, index.name())
        || !SessionSettings.of(table.conf).get(SparkSettings.ENABLED)) {
      return false;
    }
    int files = table.files().size();
    return files == 0 || new IndexAudit(table, index, fields, false).lacking.size() < files;
  }
}
