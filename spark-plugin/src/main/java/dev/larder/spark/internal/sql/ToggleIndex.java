package dev.larder.spark.internal.sql;

import dev.larder.internal.settings.Spelling;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.index.lookup.EnabledIndexes;
import dev.larder.spark.internal.settings.SparkSettings;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * ENABLE OINDEX and DISABLE OINDEX. They name no table, and may come before the index does, so a
 * name that cannot be found takes effect all the same, and gets a warning.
 */
record ToggleIndex(String name, boolean enables) implements Statement {
  private static final Logger LOG = LoggerFactory.getLogger(ToggleIndex.class);

  @Override
  public StructType schema() {
    return new StructType().add("warning", DataTypes.StringType);
  }

  @Override
  public List<Row> run(SparkSession spark, LarderDriver driver) throws AnalysisException {
    CreateIndex.checkedName(name);
    SQLConf conf = spark.sessionState().conf();
    EnabledIndexes.set(conf, name, enables);
    IndexSearch search = new IndexSearch(spark, driver);
    String warning;
    if (!search.finds(name)) {
      warning = unknown(search);
    } else if (enables && !EnabledIndexes.isOn(conf, name)) {
      warning =
          "The index `%s` stays unused while %s is false. Set that to true."
              .formatted(name, SparkSettings.INDEXES);
    } else {
      return List.of();
    }
    LOG.warn(warning);
    return List.of(RowFactory.create(warning));
  }

  private String unknown(IndexSearch search) {
    Set<String> others = search.names();
    return "Larder found no index `%s` on %s.%s SHOW OINDEX FROM table lists a table's indexes. Any index of that name is %s all the same."
        .formatted(
            name,
            search.searched(),
            others.isEmpty() ? "" : " Did you mean `" + Spelling.nearest(name, others) + "`?",
            enables ? "enabled" : "disabled");
  }
}
