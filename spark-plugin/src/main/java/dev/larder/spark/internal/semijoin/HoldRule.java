package dev.larder.spark.internal.semijoin;

import dev.larder.spark.internal.plan.ExactAggregates;
import dev.larder.spark.internal.plan.LarderBatchScanExec;
import dev.larder.spark.internal.plan.LarderComputeExec;
import dev.larder.spark.internal.plan.LarderRunsFirstExec;
import dev.larder.spark.internal.plan.LarderScan;
import dev.larder.spark.internal.plan.Purity;
import dev.larder.spark.internal.predicate.Predicates;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.table.delta.DeltaFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.plans.logical.Join;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;
import org.apache.spark.sql.execution.adaptive.ShuffleQueryStageExec;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.execution.exchange.ENSURE_REQUIREMENTS$;
import org.apache.spark.sql.execution.exchange.ShuffleExchangeExec;
import org.apache.spark.sql.execution.joins.ShuffledJoin;
import org.apache.spark.sql.internal.SQLConf;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds back the shuffle of a whole table while the other side of its join still has a shuffle to
 * finish. If that side turns out small, Spark broadcasts it, and the table is never shuffled.
 *
 * <p>An adaptive query that waits with no stage running would wait for ever. So a hold is placed
 * only beside a stage that is running, or a shuffle that is made sure to run.
 */
public final class HoldRule extends Rule<SparkPlan> {
  private static final Logger LOG = LoggerFactory.getLogger(HoldRule.class);

  @Override
  public SparkPlan apply(SparkPlan plan) {
    try {
      return plan.exists(node -> node instanceof ShuffledJoin)
              && ShuffleJoinRule.isOn(conf())
              && mayBroadcast(conf())
          ? rewrite(plan)
          : plan;
    } catch (Throwable e) {
      LOG.warn("Larder holds back no shuffle of a query, as it could not plan that", e);
      return plan;
    }
  }

  private static boolean mayBroadcast(SQLConf conf) {
    var adaptive = conf.getConf(SQLConf.ADAPTIVE_AUTO_BROADCASTJOIN_THRESHOLD());
    return (adaptive.isDefined() ? (long) adaptive.get() : conf.autoBroadcastJoinThreshold()) > 0;
  }

  private static SparkPlan rewrite(SparkPlan plan) {
    // A table that is not shuffled gives its rows in another order.
    if (JoinFinder.noticesPartitions(plan)
        || (plan instanceof BaseAggregateExec aggregate && !ExactAggregates.include(aggregate))) {
      return plan;
    }
    SparkPlan rewritten = plan.mapChildren(HoldRule::rewrite);
    if (!(rewritten instanceof ShuffledJoin join) || hasHint(rewritten)) {
      return rewritten;
    }
    SparkPlan left = rewritten.children().head();
    SparkPlan right = rewritten.children().last();
    boolean holdsLeft = isWholeTable(left);
    // Spark can broadcast just those sides whose unmatched rows the join drops.
    if (holdsLeft == isWholeTable(right)
        || !KeyOrigins.dropsUnmatched(join.joinType(), !holdsLeft)) {
      return rewritten;
    }
    SparkPlan held = hold(holdsLeft ? left : right);
    SparkPlan first = held == null ? null : runFirst(holdsLeft ? right : left);
    return held == null || first == null
        ? rewritten
        : rewritten.withNewChildren(
            Scala.seq(holdsLeft ? List.of(held, first) : List.of(first, held)));
  }

  private static boolean hasHint(SparkPlan join) {
    return join.logicalLink().exists(node -> node instanceof Join own && !own.hint().isEmpty());
  }

  /** Whether a side has all of a table's rows, but for nulls, and cannot fail on one of them. */
  private static boolean isWholeTable(SparkPlan plan) {
    JoinedScan scan = JoinedScan.of(plan, null);
    if (scan != null) {
      return scan.readsAllFiles();
    }
    boolean keepsRows =
        plan instanceof SortExec
            || plan instanceof ShuffleExchangeExec
            || plan instanceof LarderComputeExec
            || plan instanceof LarderBatchScanExec
            || (plan instanceof FilterExec filter && keepsTheTable(filter.condition()))
            || (plan instanceof ProjectExec
                && Scala.toJava(plan.expressions()).stream().allMatch(Purity::isPure));
    return keepsRows && isWholeTable(plan.children().head());
  }

  /** Whether a filter drops only nulls, and rows that are deleted from the table. */
  static boolean keepsTheTable(Expression filter) {
    return Predicates.conjuncts(filter).stream()
        .allMatch(
            part ->
                (part instanceof IsNotNull test && test.child() instanceof Attribute)
                    || DeltaFormat.dropsDeleted(part));
  }

  /** A whole table with its join's shuffle held, or null if that is not Larder's to hold. */
  private static @Nullable SparkPlan hold(SparkPlan side) {
    if (side instanceof SortExec) {
      SparkPlan held = hold(side.children().head());
      return held == null ? null : withChild(side, held);
    } else if (side instanceof ShuffleExchangeExec shuffle
        && shuffle.shuffleOrigin() instanceof ENSURE_REQUIREMENTS$
        && !shuffle.child().exists(node -> node instanceof ShuffleExchangeExec)
        && side.exists(node -> node instanceof LarderScan scan && scan.whyNotCached().isEmpty())
        && !RepeatedScans.includes(side.collectLeaves().head())) {
      SparkPlan held = new LarderHeldExec(shuffle.child());
      // Adaptive execution links a new stage to the logical plan of the first node that has one.
      held.copyTagsFrom(shuffle.child());
      return withChild(side, held);
    }
    return null;
  }

  /** A side of which a shuffle is sure to end later, or null if it has none left. */
  private static @Nullable SparkPlan runFirst(SparkPlan side) {
    if (side instanceof ShuffleQueryStageExec stage) {
      return stage.isMaterialized() ? null : side;
    } else if (side instanceof ShuffleExchangeExec shuffle) {
      if (shuffle.child() instanceof LarderRunsFirstExec) {
        return side;
      }
      // The mark keeps a shuffle from being reused, as one of repeated scans alone might be.
      return hasScan(side, scan -> !RepeatedScans.includes(scan))
          ? withChild(side, new LarderRunsFirstExec(shuffle.child()))
          : null;
    }
    List<SparkPlan> children = new ArrayList<>(Scala.toJava(side.children()));
    for (int i = 0; i < children.size(); i++) {
      SparkPlan first = runFirst(children.get(i));
      if (first != null) {
        children.set(i, first);
        return side.withNewChildren(Scala.seq(children));
      }
    }
    return null;
  }

  private static boolean hasScan(SparkPlan plan, Predicate<SparkPlan> test) {
    return plan.exists(
        node ->
            node instanceof QueryStageExec stage
                ? hasScan(stage.plan(), test)
                : JoinedScan.isScan(node) && test.test(node));
  }

  private static SparkPlan withChild(SparkPlan parent, SparkPlan child) {
    return parent.withNewChildren(Scala.seq(List.of(child)));
  }
}
