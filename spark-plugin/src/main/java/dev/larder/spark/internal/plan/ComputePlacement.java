package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.broadcast.ColumnBroadcastMode;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.execution.SortExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.UnionExec;
import org.apache.spark.sql.execution.aggregate.BaseAggregateExec;
import org.apache.spark.sql.execution.exchange.BroadcastExchangeExec;
import org.apache.spark.sql.execution.exchange.Exchange;
import org.jspecify.annotations.Nullable;

/**
 * Puts a {@link LarderComputeExec} above each chain of operators that kernels can run, and where
 * that pays. It always pays if the chain ends in a partial aggregate or a top N, or if Spark would
 * write its rows out anyway. Otherwise writing them is an extra cost, which only the evaluation of
 * a string function once for each dictionary entry is sure to repay.
 */
final class ComputePlacement {
  /** On a scan, why the operators above it stay Spark's. */
  static final TreeNodeTag<String> WHY_NOT = new TreeNodeTag<>("larder.whyNotComputed");

  private ComputePlacement() {}

  static SparkPlan apply(SparkPlan plan) {
    return rewrite(plan, null, Collections.newSetFromMap(new IdentityHashMap<>()));
  }

  /** Rewrites a subtree, given the operators that a node further up already runs. */
  private static SparkPlan rewrite(
      SparkPlan node, @Nullable SparkPlan parent, Set<SparkPlan> taken) {
    if (node instanceof LarderRunsFirstExec) {
      return node.withNewChildren(
          Scala.seq(List.of(rewrite(node.children().head(), parent, taken))));
    }
    TopN top = parent == null || AggregatePlanner.isPartial(node) ? null : TopN.of(parent);
    OperatorChain chain = taken.contains(node) ? null : chainToRun(node, parent, top);
    if (chain != null) {
      taken.addAll(chain.operators());
      taken.add(chain.scan().node());
    }
    List<SparkPlan> children = new ArrayList<>();
    for (SparkPlan child : Scala.toJava(node.children())) {
      children.add(rewrite(child, node, taken));
    }
    SparkPlan rewritten = node.withNewChildren(Scala.seq(children));
    if (chain != null) {
      List<String> jobs = new ArrayList<>(List.of("scan"));
      jobs.addAll(chain.jobs());
      if (top != null) {
        jobs.add("top " + top.limit());
      }
      SparkPlan computed = new LarderComputeExec(rewritten, top, jobs.toString());
      // Adaptive execution expects the top of a subquery to be linked to its logical plan.
      computed.copyTagsFrom(rewritten);
      return computed;
    } else if (rewritten instanceof BroadcastExchangeExec exchange
        && exchange.child() instanceof LarderComputeExec) {
      SparkPlan quicker =
          new BroadcastExchangeExec(
              ColumnBroadcastMode.insteadOf(exchange.mode()), exchange.child());
      quicker.copyTagsFrom(exchange);
      return quicker;
    }
    return rewritten;
  }

  private static @Nullable OperatorChain chainToRun(
      SparkPlan node, @Nullable SparkPlan parent, @Nullable TopN top) {
    boolean pays;
    if (AggregatePlanner.isPartial(node)) {
      // Kernels do not sort their groups.
      pays = parent instanceof Exchange || node.outputOrdering().isEmpty();
    } else {
      pays = top != null || parent instanceof Exchange || parent instanceof UnionExec;
    }
    // Each of these uses every value of every row, so none puts an expression off.
    boolean mayPay =
        parent == null || parent instanceof BaseAggregateExec || parent instanceof SortExec;
    OperatorChain chain = pays || mayPay ? OperatorChain.endingIn(node) : null;
    if (chain == null
        || !(pays || (!AggregatePlanner.isPartial(node) && chain.hasStringFunction()))) {
      return null;
    }
    String whyNot = PipelinePlanner.whyNot(chain, top);
    if (whyNot != null) {
      chain.scan().node().setTagValue(WHY_NOT, whyNot);
    }
    return whyNot == null ? chain : null;
  }
}
