package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.column.KeyColumn;
import dev.larder.spark.internal.shim.AnalysisErrors;
import dev.larder.spark.internal.shim.Scala;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.objects.StaticInvoke;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.SubqueryAlias;
import org.apache.spark.sql.catalyst.plans.logical.View;
import org.jspecify.annotations.Nullable;

/**
 * The table that a statement names.
 *
 * @param partition the values of its PARTITION clause, by the columns' names as they were typed
 * @param predicate the text of its WHERE clause, or null
 */
record TableReference(
    List<String> name, List<Map.Entry<String, Expression>> partition, @Nullable String predicate) {
  TableReference where(@Nullable String text) {
    return new TableReference(name, partition, text);
  }

  /** Whether no clause narrows the table to some of its partitions. */
  boolean isWhole() {
    return partition.isEmpty() && predicate == null;
  }

  @Override
  public String toString() {
    return name.stream()
        .map(part -> "`" + part.replace("`", "``") + "`")
        .collect(Collectors.joining("."));
  }

  /**
   * The table's plan, less any view that only gives it a name. An unknown one gets Spark's error.
   */
  LogicalPlan resolve(SparkSession spark) {
    return unwrap(spark.table(toString()).queryExecution().analyzed());
  }

  /**
   * Throws if a PARTITION clause has selected none of the table's files. A WHERE clause may select
   * none, as it may in a query.
   */
  void requireFiles(List<?> selected) throws AnalysisException {
    if (selected.isEmpty() && !partition.isEmpty() && predicate == null) {
      throw AnalysisErrors.of(
          "%s has no files in the partition %s. SELECT DISTINCT on its partition columns lists the"
              + " partitions that have rows.",
          this, partition);
    }
  }

  private static LogicalPlan unwrap(LogicalPlan plan) {
    if (plan instanceof SubqueryAlias
        || plan instanceof View
        || (plan instanceof Project project
            && Scala.toJava(project.projectList()).stream().allMatch(TableReference::isAsStored))) {
      return unwrap(plan.children().head());
    }
    return plan;
  }

  /** Views cast their columns to the types they have, and Spark pads those of type CHAR. */
  private static boolean isAsStored(NamedExpression output) {
    Expression value = output instanceof Alias alias ? alias.child() : (Expression) output;
    if (value instanceof Cast || value instanceof StaticInvoke) {
      value = value.children().head();
    }
    return (value instanceof Attribute column && column.name().equalsIgnoreCase(output.name()))
        || KeyColumn.of(value.dataType()) == null;
  }
}
