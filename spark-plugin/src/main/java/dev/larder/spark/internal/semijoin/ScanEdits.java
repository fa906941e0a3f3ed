package dev.larder.spark.internal.semijoin;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.trees.TreeNodeTag;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * What is to be added to one scan. An adaptive query plans its unfinished parts again and again
 * from the logical plan, so there the edits are kept on the scan's logical relation.
 */
final class ScanEdits {
  private static final TreeNodeTag<Kept> KEPT = new TreeNodeTag<>("larder.scanEdits");

  /** Spark copies tags along with nodes, and the edits hold only for the relation that got them. */
  private record Kept(LogicalPlan owner, ScanEdits edits) {}

  /**
   * A check of the scan's keys, which must come before its join.
   *
   * @param otherKey the columns of the join's key on the other side, by which the join is known
   */
  record PendingCheck(KeyPredicate check, AttributeSet otherKey) {}

  final List<KeyPredicate> filters = new ArrayList<>();
  final List<PendingCheck> checks = new ArrayList<>();

  /** The relation whose listing the scan shares with the jobs that collect its keys. */
  @Nullable HadoopFsRelation relation;

  void keepFor(SparkPlan scan) {
    LogicalPlan leaf = leafOf(scan);
    leaf.setTagValue(KEPT, new Kept(leaf, this));
  }

  @SuppressWarnings("ReferenceEquality") // An equal relation may have another consumer.
  static @Nullable ScanEdits keptFor(SparkPlan scan) {
    if (scan.logicalLink().isEmpty()) {
      return null;
    }
    LogicalPlan leaf = leafOf(scan);
    Option<Kept> kept = leaf.getTagValue(KEPT);
    return kept.isDefined() && kept.get().owner == leaf ? kept.get().edits : null;
  }

  /** Whether a scan was planned from one relation, which is where its edits can be found again. */
  static boolean canKeepFor(SparkPlan scan) {
    return scan.logicalLink().isDefined()
        && scan.logicalLink().get().collectLeaves().size() == 1
        && leafOf(scan).outputSet().contains(scan.output().head());
  }

  private static LogicalPlan leafOf(SparkPlan scan) {
    return scan.logicalLink().get().collectLeaves().head();
  }
}
