package dev.larder.spark.internal.plan;

import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/** A plan node that reads a table through the cache, or that says why it does not. */
public interface LarderScan {
  /** This, as a plan node. */
  SparkPlan node();

  /** The columns that come from the files. Any others follow them in the node's output. */
  List<Attribute> dataColumns();

  /** How many of the output's first columns kernels can read. It is -1 if they cannot take part. */
  int columnsForKernels();

  /** Why the scan caches nothing. It is empty if the scan goes through the cache. */
  String whyNotCached();

  /** Whether the scan caches decoded columns. */
  boolean cachesFibers();

  /** What the scan shares with the operators above it. */
  ScanState state();

  /** Runs the scan for the kernels that {@link ScanState#serve} has announced. */
  RDD<ColumnarBatch> executeForKernels();
}
