package dev.larder.spark.internal.semijoin;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.plan.LarderBatchScanExec;
import dev.larder.spark.internal.table.iceberg.IcebergBatch;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.physical.UnknownPartitioning;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.DataSourceStrategy$;
import org.apache.spark.sql.sources.Filter;
import org.jspecify.annotations.Nullable;

/**
 * An Iceberg scan below a shuffle join. It reads one snapshot, so its listing is always fixed.
 *
 * @param dataFilters those of the filter right above the scan
 */
record JoinedIcebergScan(IcebergBatch scan, List<Expression> dataFilters) implements JoinedScan {
  @Override
  public SparkPlan node() {
    return scan.node();
  }

  @Override
  public List<Attribute> columns() {
    return LarderBatchScanExec.columnsOf(scan.node());
  }

  /** Spark does not test again a filter that Iceberg answers by choosing whole partitions. */
  @Override
  public boolean choosesPartitions() {
    return scan.countFilters()
        > KeyedScan.constant(dataFilters).filter(KeyedScan::choosesValues).count();
  }

  @Override
  public boolean readsAllFiles() {
    return scan.countFilters() == 0 && scan.node().runtimeFilters().isEmpty();
  }

  @Override
  public long sizeInBytes() {
    return scan.sizeInBytes();
  }

  @Override
  public boolean canFixListing() {
    return true;
  }

  @Override
  public JoinedScan withFixedListing(ScanEdits edits) {
    return this;
  }

  @Override
  public SparkPlan copyFor(ScanEdits edits) {
    return JoinedScan.copy(scan.node(), UnaryOperator.identity());
  }

  @Override
  public @Nullable Listing list(LarderDriver driver) {
    List<List<InputPartition>> partitions = scan.plannedPartitions();
    if (partitions.isEmpty()) {
      return null;
    }
    List<Filter> filters = new ArrayList<>();
    KeyedScan.constant(dataFilters)
        .forEach(
            filter ->
                DataSourceStrategy$.MODULE$.translateFilter(filter, true).foreach(filters::add));
    return new Listing(
        scan.describe(partitions.get(0).get(0), true, filters, scan.node().conf()),
        IcebergBatch.tasksOf(partitions),
        !(scan.node().outputPartitioning() instanceof UnknownPartitioning));
  }
}
