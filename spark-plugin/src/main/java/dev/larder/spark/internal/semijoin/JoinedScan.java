package dev.larder.spark.internal.semijoin;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.predicate.Predicates;
import dev.larder.spark.internal.scan.CachedSplits;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.table.iceberg.IcebergBatch;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.jspecify.annotations.Nullable;

/** One of Spark's scans below a shuffle join, of any table format that Larder caches. */
interface JoinedScan {
  /** The view of a plan's leaf, given the filter right above it, or null if it is another node. */
  static @Nullable JoinedScan of(SparkPlan node, @Nullable FilterExec above) {
    IcebergBatch iceberg = IcebergBatch.of(node);
    if (iceberg != null) {
      return new JoinedIcebergScan(
          iceberg, above == null ? List.of() : Predicates.conjuncts(above.condition()));
    }
    return node instanceof FileSourceScanExec files ? new JoinedFileScan(files) : null;
  }

  static boolean isScan(SparkPlan node) {
    return of(node, null) != null;
  }

  /** A scan's splits, as Spark's tasks hold them, and how to open them. */
  record Listing(CachedSplits scan, List<FilePartition> tasks, boolean keepsTasks) {}

  SparkPlan node();

  /** The columns that come from the files. */
  List<Attribute> columns();

  /** Filters on those columns, which every row passes that reaches the join. */
  List<Expression> dataFilters();

  /** Whether filters with no subquery leave some of the table's partitions out. */
  boolean choosesPartitions();

  /** Whether the scan reads every file of its table, but perhaps for those of a null partition. */
  boolean readsAllFiles();

  long sizeInBytes();

  /** Whether {@link #withFixedListing} can make sure that the scan reads the files it lists. */
  boolean canFixListing();

  /** This scan, with a listing that no other statement can refresh. The edits keep that listing. */
  JoinedScan withFixedListing(ScanEdits edits);

  /** A copy of the node, with the listing that the edits keep. */
  SparkPlan copyFor(ScanEdits edits);

  /** Lists at least the scan's splits without waiting for a subquery. Null if there are none. */
  @Nullable Listing list(LarderDriver driver);

  /** A copy of a node, with its tags and with some fields changed. */
  static SparkPlan copy(SparkPlan scan, UnaryOperator<Object> change) {
    Object[] fields = Scala.toJava(scan.productIterator().toList()).stream().map(change).toArray();
    SparkPlan copy = scan.makeCopy(fields);
    copy.copyTagsFrom(scan);
    return copy;
  }
}
