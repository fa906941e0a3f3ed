package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.shim.Scala;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;

/** A node of Larder's right above one of Spark's scans, whose rows or batches it gives in order. */
public abstract class AboveScan extends TransparentNode {
  private static final long serialVersionUID = 1;

  AboveScan(SparkPlan scan) {
    super(scan);
  }

  @Override
  public final boolean supportsColumnar() {
    return child.supportsColumnar();
  }

  @Override
  public final scala.collection.immutable.List<SortOrder> outputOrdering() {
    return child.outputOrdering().toList();
  }

  /** What EXPLAIN shows after the node's name. */
  abstract List<String> details();

  @Override
  public final scala.collection.Iterator<Object> stringArgs() {
    return Scala.<Object>seq(details()).iterator();
  }

  @Override
  public final boolean canEqual(Object other) {
    return getClass().isInstance(other);
  }

  @Override
  public abstract boolean equals(@Nullable Object other);
}
