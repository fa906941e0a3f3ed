package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.spark.internal.shim.Reflection;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.CommandExecutionMode;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.datasources.DataSourceStrategy$;
import org.apache.spark.sql.functions;

/** Deals with the part of a predicate that Iceberg leaves for Spark to apply to each row. */
final class IcebergResiduals {
  private IcebergResiduals() {}

  /** The conditions that remain above a query's scan. */
  static List<Expression> of(Dataset<Row> rows) {
    List<Expression> left = new ArrayList<>();
    LogicalPlan plan = rows.queryExecution().optimizedPlan();
    for (; !plan.children().isEmpty(); plan = plan.children().head()) {
      if (plan instanceof Filter filter) {
        left.add(filter.condition());
      }
    }
    return left;
  }

  /** Whether a condition only compares columns with constants, so that Iceberg prunes by it. */
  static boolean isComparison(Expression condition) {
    return DataSourceStrategy$.MODULE$.translateFilter(condition, true).isDefined();
  }

  /** Some columns' distinct values. They are read with Larder off, so that nothing is cached. */
  static List<Row> distinct(Dataset<Row> rows, List<String> columns, int limit) {
    Dataset<Row> values =
        rows.select(columns.stream().map(CachedTable::column).toArray(Column[]::new))
            .distinct()
            .limit(limit);
    SparkSession stock = (SparkSession) Reflection.call(rows.sparkSession(), "cloneSession");
    stock.conf().set(SparkSettings.ENABLED.key(), "false");
    QueryExecution query =
        stock
            .sessionState()
            .executePlan(values.queryExecution().analyzed(), CommandExecutionMode.ALL());
    return List.of(query.executedPlan().executeCollectPublic());
  }

  /** A condition that holds for just these values of the columns. */
  static Column anyOf(List<Row> values, List<String> columns) {
    return anyOf(values, columns, 0);
  }

  private static Column anyOf(List<Row> values, List<String> columns, int from) {
    Column column = CachedTable.column(columns.get(from));
    Map<Optional<Object>, List<Row>> byValue = new LinkedHashMap<>();
    for (Row row : values) {
      byValue
          .computeIfAbsent(Optional.ofNullable(row.get(from)), value -> new ArrayList<>())
          .add(row);
    }
    List<Column> options = new ArrayList<>();
    if (from + 1 < columns.size()) {
      byValue.forEach(
          (value, rest) ->
              options.add(
                  column.eqNullSafe(value.orElse(null)).and(anyOf(rest, columns, from + 1))));
    } else {
      options.add(column.isin(byValue.keySet().stream().flatMap(Optional::stream).toArray()));
      if (byValue.containsKey(Optional.empty())) {
        options.add(column.isNull());
      }
    }
    return either(options);
  }

  /** Joins the options in a balanced tree, as Spark walks expressions by recursion. */
  private static Column either(List<Column> options) {
    int half = options.size() / 2;
    if (half == 0) {
      return options.isEmpty() ? functions.lit(false) : options.get(0);
    }
    return either(options.subList(0, half)).or(either(options.subList(half, options.size())));
  }
}
