package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.predicate.Predicates;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.StringRegexExpression;
import org.apache.spark.sql.catalyst.expressions.UserDefinedExpression;
import org.apache.spark.sql.catalyst.optimizer.BuildLeft$;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.ExpandExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.InputAdapter;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.execution.aggregate.SortAggregateExec;
import org.apache.spark.sql.execution.joins.BroadcastHashJoinExec;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/**
 * A Larder scan and the operators above it that a pipeline can stand for, from the bottom up:
 * filters, projections and the probe sides of broadcast joins, and at the top perhaps a partial
 * aggregate with its sort and its expansion.
 *
 * @param isGenerated whether Spark has put the top operator in generated code
 */
record OperatorChain(LarderScan scan, List<SparkPlan> operators, boolean isGenerated) {
  private static final int MAX_METHOD_BYTES = 65_535;

  /** Expressions with this many nodes in all stay well below the JVM's limit for a method. */
  private static final int NODES_THAT_COMPILE = 1000;

  /** The chain that ends in a node, or null if something else lies between that and a scan. */
  static @Nullable OperatorChain endingIn(SparkPlan top) {
    Deque<SparkPlan> operators = new ArrayDeque<>();
    SparkPlan node = unwrap(top);
    if (AggregatePlanner.isPartial(node)) {
      boolean isSorted = node instanceof SortAggregateExec;
      node = descend(node, operators);
      if (isSorted && node instanceof SortExec sort && !sort.global()) {
        node = descend(node, operators);
      }
      if (node instanceof ExpandExec) {
        node = descend(node, operators);
      }
    }
    while (streams(node)) {
      node = descend(node, operators);
    }
    return node instanceof LarderScan scan && scan.columnsForKernels() >= 0
        ? new OperatorChain(scan, List.copyOf(operators), top instanceof WholeStageCodegenExec)
        : null;
  }

  /** Whether an operator passes its rows on one by one, in the same stage. */
  static boolean streams(SparkPlan operator) {
    return operator instanceof FilterExec
        || operator instanceof ProjectExec
        || operator instanceof BroadcastHashJoinExec;
  }

  /** Whether Spark would surely compile these operators, and not fall back to slower ways. */
  boolean isSureToCompile() {
    SQLConf conf = scan.node().conf();
    return conf.hugeMethodLimit() >= MAX_METHOD_BYTES
        && !conf.getConfString("spark.sql.codegen.factoryMode", "FALLBACK")
            .equalsIgnoreCase("NO_CODEGEN")
        && Predicates.haveAtMost(
            NODES_THAT_COMPILE,
            operators.stream()
                .flatMap(operator -> Scala.toJava(operator.expressions()).stream())
                .toList());
  }

  /** What the chain does, for EXPLAIN. */
  List<String> jobs() {
    List<String> jobs = new ArrayList<>();
    for (SparkPlan operator : operators) {
      if (operator instanceof FilterExec) {
        jobs.add("filter");
      } else if (operator instanceof BroadcastHashJoinExec) {
        jobs.add("join");
      } else if (operator instanceof BaseAggregateExec) {
        jobs.add("aggregate");
      } else if (operator instanceof ExpandExec) {
        jobs.add("expand");
      }
    }
    return jobs;
  }

  /** Whether an operator makes a string of one string column, or matches one with a pattern. */
  boolean hasStringFunction() {
    return !operators.stream()
        .flatMap(operator -> Scala.toJava(operator.expressions()).stream())
        .allMatch(expression -> Predicates.everyNode(expression, node -> !isStringFunction(node)));
  }

  private static boolean isStringFunction(Expression node) {
    List<Attribute> columns = Scala.toJava(node.references());
    boolean isCostly =
        node instanceof StringRegexExpression
            || node instanceof UserDefinedExpression
            || (node.dataType() instanceof StringType && !(node instanceof NamedExpression));
    return isCostly && columns.size() == 1 && columns.get(0).dataType() instanceof StringType;
  }

  private static SparkPlan descend(SparkPlan node, Deque<SparkPlan> operators) {
    operators.push(node);
    boolean probesRight =
        node instanceof BroadcastHashJoinExec join && join.buildSide() instanceof BuildLeft$;
    return unwrap(probesRight ? node.children().last() : node.children().head());
  }

  /** Passes over the nodes that only say how Spark would run the others. */
  static SparkPlan unwrap(SparkPlan node) {
    SparkPlan inner = node;
    while (inner instanceof WholeStageCodegenExec
        || inner instanceof InputAdapter
        || inner instanceof ColumnarToRowExec) {
      inner = inner.children().head();
    }
    return inner;
  }
}
