package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.shim.AnalysisErrors;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.DataSourceStrategy$;
import org.apache.spark.sql.internal.SQLConf;

/** The WHERE clause of a LARDER statement, once it is known to depend on partitions alone. */
final class PartitionPredicate {
  private final CachedTable table;
  private final String text;
  private final Dataset<Row> rows;
  private final List<String> columns = new ArrayList<>();

  /** Applies the table's clause to these rows of it. An unknown name gets Spark's own error. */
  PartitionPredicate(CachedTable table, Dataset<Row> all) throws AnalysisException {
    this.table = table;
    text = Objects.requireNonNull(table.target().predicate());
    rows = all.where(text);
    LogicalPlan plan = rows.queryExecution().analyzed();
    Expression condition = ((Filter) plan.find(node -> node instanceof Filter).get()).condition();
    if (condition.exists(part -> part instanceof SubqueryExpression)) {
      throw refusal("has a subquery. Run that first, and put its result in the predicate");
    } else if (!condition.deterministic()) {
      throw refusal("is not deterministic. Leave out rand() and functions like it");
    }
    SQLConf conf = all.sparkSession().sessionState().conf();
    List<String> allowed = table.prunableColumns();
    for (Attribute used : Scala.toJava(condition.references())) {
      Optional<String> column =
          allowed.stream()
              .filter(name -> (Boolean) conf.resolver().apply(name, used.name()))
              .findFirst();
      if (column.isEmpty()) {
        throw refusal(
            "uses `%s`, which is not a partition column. Larder caches whole files, so %s"
                .formatted(
                    used.name(),
                    allowed.isEmpty()
                        ? "leave the clause out for a table with no partitions"
                        : "select them by " + allowed));
      }
      columns.add(column.get());
    }
  }

  Dataset<Row> rows() {
    return rows;
  }

  /** The columns that it uses, as the table spells them. */
  List<String> columns() {
    return columns;
  }

  /**
   * The filters by which Spark lists a file table's selected partitions. They come from the
   * optimised plan, since many functions, such as current_date(), have no value before.
   */
  List<Expression> forListing() throws AnalysisException {
    LogicalPlan plan =
        rows.sparkSession().sessionState().optimizer().execute(rows.queryExecution().analyzed());
    List<Expression> filters = new ArrayList<>();
    for (; !plan.children().isEmpty(); plan = plan.children().head()) {
      if (plan instanceof Filter filter) {
        filters.add(filter.condition());
      }
    }
    if (plan instanceof LocalRelation) {
      return List.of(Literal.FalseLiteral());
    }
    List<Expression> named =
        Scala.toJava(DataSourceStrategy$.MODULE$.normalizeExprs(Scala.seq(filters), plan.output()));
    for (Expression filter : named) {
      if (filter.references().exists(used -> !table.prunableColumns().contains(used.name()))) {
        throw refusal(
            "has a function that Spark cannot apply to partitions, such as a Python UDF. Use"
                + " built-in functions, or list the values with IN");
      }
    }
    return named;
  }

  AnalysisException refusal(String why) {
    return AnalysisErrors.of("The predicate (%s) on %s %s.", text, table.target(), why);
  }
}
