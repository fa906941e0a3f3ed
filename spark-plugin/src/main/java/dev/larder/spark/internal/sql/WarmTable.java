package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.index.catalog.Definition;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.plan.AboveScan;
import dev.larder.spark.internal.plan.LarderNoteExec;
import dev.larder.spark.internal.plan.LarderScan;
import dev.larder.spark.internal.scan.RunningTask;
import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.spark.internal.shim.AnalysisErrors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** LARDER WARM: reads a table's columns whole, which caches them where queries will look. */
record WarmTable(TableReference target, List<String> columns) implements Statement {
  @Override
  public StructType schema() {
    return new StructType()
        .add("rows", DataTypes.LongType)
        .add("already_cached", DataTypes.LongType)
        .add("newly_cached", DataTypes.LongType)
        .add("refused", DataTypes.LongType)
        .add("left_to_spark", DataTypes.LongType);
  }

  @Override
  public List<Row> run(SparkSession spark, LarderDriver driver) throws AnalysisException {
    CachedTable table = CachedTable.of(spark, target);
    Dataset<Row> selected = table.rows(spark);
    List<StructField> wanted = wanted(selected);
    if (!target.isWhole() && table.paths().isEmpty()) {
      return List.of(RowFactory.create(0L, 0L, 0L, 0L, 0L));
    }
    List<SparkPlan> scans = new ArrayList<>();
    long rows = 0;
    for (List<StructField> reading : table.readings(wanted)) {
      QueryExecution query =
          selected
              .select(
                  reading.stream()
                      .map(field -> CachedTable.column(field.name()))
                      .toArray(Column[]::new))
              .queryExecution();
      scans.add(scanOf(query.executedPlan()));
      rows = count(spark.sparkContext(), query);
    }
    ToLongFunction<String> metric =
        key -> scans.stream().mapToLong(scan -> scan.metrics().apply(key).value()).sum();
    long refused = metric.applyAsLong(ScanMetrics.REFUSALS);
    return List.of(
        RowFactory.create(
            rows,
            metric.applyAsLong(ScanMetrics.HITS),
            Math.max(0, metric.applyAsLong(ScanMetrics.MISSES) - refused),
            refused,
            metric.applyAsLong(ScanMetrics.FALLBACKS)));
  }

  private static long count(SparkContext context, QueryExecution query) {
    context.setLocalProperty(RunningTask.WARMING, "true");
    try {
      return query.toRdd().count();
    } finally {
      context.setLocalProperty(RunningTask.WARMING, null);
    }
  }

  private List<StructField> wanted(Dataset<Row> rows) throws AnalysisException {
    List<StructField> wanted = new ArrayList<>();
    for (String name : columns) {
      StructField field =
          Definition.field(rows.schema(), name, rows.sparkSession().sessionState().conf());
      if (field == null) {
        throw AnalysisErrors.of(
            "`%s` is not a column of %s, which has %s.",
            name, target, Arrays.toString(rows.columns()));
      }
      wanted.add(field);
    }
    return wanted.isEmpty() ? List.of(rows.schema().fields()) : wanted;
  }

  private SparkPlan scanOf(SparkPlan plan) throws AnalysisException {
    SparkPlan node =
        plan.find(each -> each instanceof AboveScan || each.children().isEmpty()).get();
    String whyNot =
        node instanceof LarderScan scan
            ? scan.whyNotCached()
            : node instanceof LarderNoteExec note ? note.whyNotCached() : null;
    if (whyNot == null) {
      throw AnalysisErrors.of(
          "%s cannot be cached: either %s is false, or Spark reads it in another way (%s).",
          target, SparkSettings.ENABLED.key(), node.nodeName());
    } else if (!whyNot.isEmpty()) {
      throw AnalysisErrors.of("%s cannot be cached, as %s.", target, whyNot);
    }
    return node;
  }
}
