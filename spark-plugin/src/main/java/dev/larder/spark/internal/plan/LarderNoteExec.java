package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.ui.ScanEvent;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/**
 * Says why the scan below it is not cached, where Spark's node has no room for that, and changes
 * nothing else.
 */
public final class LarderNoteExec extends AboveScan {
  private static final long serialVersionUID = 1;

  private final String whyNotCached;

  /** Null in the copy that Spark may send to executors with an operator above. */
  private final transient @Nullable LarderDriver driver;

  private LarderNoteExec(SparkPlan scan, String whyNotCached, @Nullable LarderDriver driver) {
    super(scan);
    this.whyNotCached = whyNotCached;
    this.driver = driver;
  }

  /** A scan with a note above it. */
  static SparkPlan above(SparkPlan scan, String whyNotCached, LarderDriver driver) {
    SparkPlan note = new LarderNoteExec(scan, whyNotCached, driver);
    note.copyTagsFrom(scan);
    return note;
  }

  public String whyNotCached() {
    return whyNotCached;
  }

  @Override
  public RDD<InternalRow> doExecute() {
    postEvent();
    return child.execute();
  }

  @Override
  public RDD<ColumnarBatch> doExecuteColumnar() {
    postEvent();
    return child.executeColumnar();
  }

  private void postEvent() {
    ScanState.post(
        Objects.requireNonNull(driver),
        () ->
            ScanEvent.of(OtherScans.tableOf(OperatorChain.unwrap(child)), whyNotCached, Map.of()));
  }

  @Override
  public String nodeName() {
    return "NotCachedByLarder:";
  }

  @Override
  List<String> details() {
    return List.of(whyNotCached);
  }

  @Override
  protected SparkPlan withChild(SparkPlan scan) {
    return new LarderNoteExec(scan, whyNotCached, driver);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LarderNoteExec that
        && whyNotCached.equals(that.whyNotCached)
        && child.equals(that.child);
  }

  @Override
  public int hashCode() {
    return child.hashCode();
  }
}
