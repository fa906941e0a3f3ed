package dev.larder.spark.internal.semijoin;

import dev.larder.spark.internal.plan.Purity;
import dev.larder.spark.internal.predicate.ScanColumn;
import dev.larder.spark.internal.shim.Scala;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.plans.ExistenceJoin;
import org.apache.spark.sql.catalyst.plans.InnerLike;
import org.apache.spark.sql.catalyst.plans.JoinType;
import org.apache.spark.sql.catalyst.plans.LeftAnti$;
import org.apache.spark.sql.catalyst.plans.LeftOuter$;
import org.apache.spark.sql.catalyst.plans.LeftSemi$;
import org.apache.spark.sql.catalyst.plans.RightOuter$;
import org.apache.spark.sql.catalyst.plans.physical.HashPartitioning;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeExec;
import org.apache.spark.sql.execution.joins.BaseJoinExec;
import org.apache.spark.sql.execution.joins.BroadcastHashJoinExec;
import org.apache.spark.sql.execution.joins.ShuffledJoin;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.IntegralType;
import org.jspecify.annotations.Nullable;

/**
 * Follows a join's key down to the scan that it comes from. The way leads through at least one
 * shuffle, and only through operators that keep the key's value, and that can neither fail on a row
 * nor notice that one is missing.
 */
final class KeyOrigins {
  private KeyOrigins() {}

  /** The scan of a key of a plan's rows, or null. */
  static @Nullable KeyedScan of(SparkPlan side, Expression joinKey) {
    SparkPlan plan = side;
    Expression value = joinKey;
    boolean isShuffled = false;
    int joins = 0;
    FilterExec above = null;
    while (unwidened(value) instanceof Attribute key && isInteger(key.dataType())) {
      JoinedScan scan = JoinedScan.of(plan, above);
      if (scan != null) {
        int index = ScanColumn.indexOf(key, scan.columns());
        return isShuffled && index >= 0 ? new KeyedScan(scan, index, joins) : null;
      }
      SparkPlan input = inputWith(plan, key);
      if (input == null) {
        return null;
      } else if (plan instanceof ProjectExec project) {
        value = definition(project, key);
      } else if (plan instanceof ShuffleExchangeExec) {
        isShuffled = true;
        joins = 0;
      } else if (plan instanceof BroadcastHashJoinExec join) {
        joins += dropsUnmatched(join.joinType(), join.left().outputSet().contains(key)) ? 1 : 0;
      }
      above = plan instanceof FilterExec filter ? filter : null;
      plan = input;
    }
    return null;
  }

  /** Whether a join's result is the same without the rows of one side that match nothing. */
  static boolean dropsUnmatched(JoinType type, boolean ofLeft) {
    return type instanceof InnerLike
        || type instanceof LeftSemi$
        || (ofLeft ? type instanceof RightOuter$ : keepsAllOfLeft(type));
  }

  static boolean hasHarmlessKeys(BaseJoinExec join) {
    return areHarmless(join.leftKeys()) && areHarmless(join.rightKeys());
  }

  /** The child that an operator gets a key from, or null if the way ends at the operator. */
  private static @Nullable SparkPlan inputWith(SparkPlan plan, Attribute key) {
    if (plan instanceof ShuffledJoin || plan instanceof BroadcastHashJoinExec) {
      BaseJoinExec join = (BaseJoinExec) plan;
      List<SparkPlan> sides = Scala.toJava(plan.children());
      boolean isLeft = sides.get(0).outputSet().contains(key);
      JoinType type = join.joinType();
      boolean isNeverPadded =
          type instanceof InnerLike
              || (isLeft
                  ? type instanceof LeftSemi$ || keepsAllOfLeft(type)
                  : type instanceof RightOuter$);
      boolean isHarmless = hasHarmlessKeys(join) && areHarmless(join.condition().toList());
      return isNeverPadded && isHarmless ? sides.get(isLeft ? 0 : 1) : null;
    }
    boolean passes =
        (plan instanceof FilterExec filter && Purity.isPure(filter.condition()))
            || (plan instanceof ProjectExec && areHarmless(plan.expressions()))
            || (plan instanceof SortExec sort
                && Scala.toJava(sort.sortOrder()).stream()
                    .map(SortOrder::child)
                    .allMatch(Purity::isPure))
            || (plan instanceof ShuffleExchangeExec shuffle
                && shuffle.outputPartitioning() instanceof HashPartitioning hash
                && areHarmless(hash.expressions()));
    return passes ? plan.children().head() : null;
  }

  private static Expression definition(ProjectExec project, Attribute key) {
    for (NamedExpression output : Scala.toJava(project.projectList())) {
      if (output instanceof Alias alias && alias.exprId().equals(key.exprId())) {
        return alias.child();
      }
    }
    return key;
  }

  private static boolean keepsAllOfLeft(JoinType type) {
    return type instanceof LeftOuter$ || type instanceof LeftAnti$ || type instanceof ExistenceJoin;
  }

  private static boolean areHarmless(scala.collection.Iterable<Expression> expressions) {
    return Scala.toJava(expressions).stream().allMatch(Purity::isPure);
  }

  private static Expression unwidened(Expression value) {
    return value instanceof Cast cast
            && cast.dataType() instanceof IntegralType
            && cast.child().dataType() instanceof IntegralType
            && cast.child().dataType().defaultSize() <= cast.dataType().defaultSize()
        ? unwidened(cast.child())
        : value;
  }

  private static boolean isInteger(DataType type) {
    return type instanceof IntegralType
        || type.equals(DataTypes.DateType)
        || type.equals(DataTypes.TimestampType)
        || type.equals(DataTypes.TimestampNTZType);
  }
}
