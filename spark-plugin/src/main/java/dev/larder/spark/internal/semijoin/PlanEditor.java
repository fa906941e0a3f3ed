package dev.larder.spark.internal.semijoin;

import dev.larder.spark.internal.semijoin.ScanEdits.PendingCheck;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.joins.BroadcastHashJoinExec;
import org.jspecify.annotations.Nullable;

/**
 * Applies {@link ScanEdits} to a plan. A filter joins the one right above its scan, where the scan
 * can apply it. A check goes as high in the scan's stage as it can, where it sees the fewest rows
 * and keeps no join from narrowing the scan.
 */
final class PlanEditor {
  private static final TreeNodeTag<Boolean> EDITED = new TreeNodeTag<>("larder.edited");

  private final Function<SparkPlan, @Nullable ScanEdits> edits;

  /** A subtree, and the filters and checks that are still to be put above it. */
  private record Edited(SparkPlan plan, List<KeyPredicate> filters, List<PendingCheck> checks) {}

  PlanEditor(Function<SparkPlan, @Nullable ScanEdits> edits) {
    this.edits = edits;
  }

  static boolean hasEdited(SparkPlan scan) {
    return scan.getTagValue(EDITED).isDefined();
  }

  SparkPlan apply(SparkPlan plan) {
    Edited edited = edit(plan);
    return checked(filtered(edited.plan, edited.filters), edited.checks);
  }

  private Edited edit(SparkPlan plan) {
    JoinedScan scan = JoinedScan.of(plan, null);
    if (scan != null) {
      return editScan(scan);
    } else if (plan instanceof FilterExec filter) {
      Edited input = edit(filter.child());
      SparkPlan same = withChildren(plan, List.of(input.plan));
      if (!input.filters.isEmpty()) {
        same = new FilterExec(new And(filter.condition(), allOf(input.filters)), input.plan);
        same.copyTagsFrom(filter);
      }
      return new Edited(same, List.of(), input.checks);
    }
    List<SparkPlan> children = new ArrayList<>();
    List<PendingCheck> lifted = new ArrayList<>();
    for (SparkPlan child : Scala.toJava(plan.children())) {
      Edited input = edit(child);
      List<PendingCheck> stopped = new ArrayList<>();
      for (PendingCheck check : input.checks) {
        PendingCheck above = lift(check, plan);
        (above == null ? stopped : lifted).add(above == null ? check : above);
      }
      children.add(checked(filtered(input.plan, input.filters), stopped));
    }
    return new Edited(withChildren(plan, children), List.of(), lifted);
  }

  private Edited editScan(JoinedScan scan) {
    ScanEdits own = hasEdited(scan.node()) ? null : edits.apply(scan.node());
    if (own == null) {
      return new Edited(scan.node(), List.of(), List.of());
    }
    SparkPlan copy = scan.copyFor(own);
    copy.setTagValue(EDITED, true);
    return new Edited(
        copy,
        own.filters.stream().filter(filter -> !filter.isIdle()).toList(),
        own.checks.stream().filter(pending -> !pending.check().isIdle()).toList());
  }

  /** The same check on an operator's output, or null if it must come before the operator. */
  private static @Nullable PendingCheck lift(PendingCheck pending, SparkPlan operator) {
    Attribute key = (Attribute) pending.check().key();
    if (operator instanceof ProjectExec project) {
      for (NamedExpression output : Scala.toJava(project.projectList())) {
        Expression value = output instanceof Alias alias ? alias.child() : (Expression) output;
        if (value instanceof Attribute input && input.exprId().equals(key.exprId())) {
          return new PendingCheck(pending.check().on(output.toAttribute()), pending.otherKey());
        }
      }
    }
    // An adaptive query may have turned the shuffle join itself into a broadcast join.
    boolean isAnotherJoin =
        operator instanceof BroadcastHashJoinExec
            && operator.references().intersect(pending.otherKey()).isEmpty();
    return isAnotherJoin && operator.outputSet().contains(key) ? pending : null;
  }

  /**
   * Spark keeps a node whose new children equal its old ones, as a scan with a new listing does.
   */
  @SuppressWarnings("ReferenceEquality")
  private static SparkPlan withChildren(SparkPlan plan, List<SparkPlan> children) {
    SparkPlan changed = plan.withNewChildren(Scala.seq(children));
    Object[] fields = Scala.toJava(plan.productIterator().toList()).toArray();
    boolean isStale = false;
    for (int i = 0; changed == plan && i < children.size(); i++) {
      SparkPlan old = plan.children().apply(i);
      for (int field = 0; field < fields.length; field++) {
        if (fields[field] == old && old != children.get(i)) {
          fields[field] = children.get(i);
          isStale = true;
        }
      }
    }
    if (isStale) {
      changed = plan.makeCopy(fields);
      changed.copyTagsFrom(plan);
    }
    return changed;
  }

  private static SparkPlan checked(SparkPlan plan, List<PendingCheck> checks) {
    return filtered(plan, checks.stream().map(PendingCheck::check).toList());
  }

  private static SparkPlan filtered(SparkPlan plan, List<KeyPredicate> predicates) {
    return predicates.isEmpty() ? plan : new FilterExec(allOf(predicates), plan);
  }

  private static Expression allOf(List<KeyPredicate> predicates) {
    return predicates.stream().map(Expression.class::cast).reduce(And::new).orElseThrow();
  }
}
