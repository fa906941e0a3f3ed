package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.column.FlatType;
import dev.larder.spark.internal.predicate.Predicates;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.EquivalentExpressions;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.If;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.PlanExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.DeclarativeAggregate;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.jspecify.annotations.Nullable;

/**
 * The common subexpressions of one operator, which Spark's code evaluates first and for every row.
 * That shows in two ways. One may fail in a row that a FILTER or a null operand would have spared.
 * And Spark takes {@code (a + b) + c} and {@code a + (b + c)} for the same, so both get the value
 * of the one that it met first.
 */
final class SharedParts {
  private static final SharedParts NONE = new SharedParts();

  /** By their canonical forms. */
  private final Map<Expression, Expression> parts = new LinkedHashMap<>();

  private SharedParts() {}

  static SharedParts of(ProjectExec project, OperatorChain chain) {
    List<Expression> values = Scala.toJava(project.expressions());
    return project.conf().subexpressionEliminationEnabled() && canShow(values, chain)
        ? find(values, project)
        : NONE;
  }

  /**
   * A generated aggregate shares parts whatever the settings say, and before it tests a FILTER. In
   * any other, the conditions of FILTERs share parts too.
   */
  static SharedParts of(BaseAggregateExec aggregate, OperatorChain chain) {
    SparkPlan operator = (SparkPlan) aggregate;
    List<AggregateExpression> calls = Scala.toJava(aggregate.aggregateExpressions());
    List<Expression> arguments = new ArrayList<>();
    calls.forEach(call -> arguments.addAll(Scala.toJava(call.aggregateFunction().children())));
    if (!chain.isGenerated()) {
      calls.stream()
          .filter(call -> call.filter().isDefined())
          .forEach(call -> arguments.add(call.filter().get()));
    }
    boolean shares = chain.isGenerated() || operator.conf().subexpressionEliminationEnabled();
    if (!shares || !canShow(arguments, chain)) {
      return NONE;
    }
    List<Expression> updates = new ArrayList<>();
    for (AggregateExpression call : calls) {
      if (call.aggregateFunction() instanceof DeclarativeAggregate function) {
        boolean isGuarded = !chain.isGenerated() && call.filter().isDefined();
        for (int i = 0; i < function.updateExpressions().size(); i++) {
          Expression update = function.updateExpressions().apply(i);
          updates.add(
              isGuarded
                  ? new If(call.filter().get(), update, function.aggBufferAttributes().apply(i))
                  : update);
        }
      }
    }
    return find(updates, operator);
  }

  private static boolean canShow(List<Expression> expressions, OperatorChain chain) {
    return !expressions.stream().allMatch(SharedParts::isSameIfShared) && chain.isSureToCompile();
  }

  private static boolean isSameIfShared(Expression expression) {
    return Purity.isPure(expression)
        && Predicates.everyNode(
            expression, node -> !(node instanceof Add || node instanceof Multiply));
  }

  private static SharedParts find(List<Expression> expressions, SparkPlan operator) {
    EquivalentExpressions equivalent =
        new EquivalentExpressions(operator.conf().subexpressionEliminationSkipForShotcutExpr());
    for (Expression expression : expressions) {
      // Spark shares nothing of an expression with a subquery if it writes the code in a task.
      if (Predicates.everyNode(expression, node -> !(node instanceof PlanExpression))) {
        equivalent.addExprTree(expression, equivalent.addExprTree$default$2());
      }
    }
    AttributeSet inputs = operator.inputSet();
    SharedParts shared = new SharedParts();
    for (Expression part : Scala.toJava(equivalent.getCommonSubexpressions())) {
      if (part.references().subsetOf(inputs)
          && FlatType.isFlat(part.dataType())
          && !isWrapper(part)) {
        shared.parts.put(part.canonicalized(), part);
      }
    }
    return shared;
  }

  /** Whether an expression counts as the same as its child, which it must never replace. */
  private static boolean isWrapper(Expression part) {
    return Scala.toJava(part.children()).stream().anyMatch(part::semanticEquals);
  }

  /** The parts that must be evaluated for every row, since they may raise an error. */
  List<Expression> mayFail() {
    return parts.values().stream().filter(part -> !Purity.isPure(part)).map(this::in).toList();
  }

  /** An expression of the operator, with each shared part in the form that Spark evaluates. */
  Expression in(Expression expression) {
    return parts.isEmpty() ? expression : Predicates.replace(expression, this::sharedForm);
  }

  private @Nullable Expression sharedForm(Expression node) {
    Expression part = parts.get(node.canonicalized());
    if (part == null || !part.dataType().equals(node.dataType())) {
      return null;
    }
    return part.withNewChildren(
        Scala.seq(Scala.toJava(part.children()).stream().map(this::in).toList()));
  }
}
