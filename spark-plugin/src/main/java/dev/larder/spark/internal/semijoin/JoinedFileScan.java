package dev.larder.spark.internal.semijoin;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.plan.LarderScanExec;
import dev.larder.spark.internal.shim.FixedListings;
import dev.larder.spark.internal.shim.ReadRdds;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.table.delta.DeltaFormat;
import dev.larder.spark.internal.table.v1.V1Scan;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.FileScanRDD;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;

/** A scan of Parquet or ORC files, or of a Delta table, below a shuffle join. */
record JoinedFileScan(FileSourceScanExec scan) implements JoinedScan {
  @Override
  public SparkPlan node() {
    return scan;
  }

  @Override
  public List<Attribute> columns() {
    return LarderScanExec.dataColumns(scan);
  }

  /** The filter of deleted rows is left out, as it removes few. Their keys do no harm. */
  @Override
  public List<Expression> dataFilters() {
    return Scala.toJava(scan.dataFilters()).stream()
        .filter(filter -> !DeltaFormat.dropsDeleted(filter))
        .toList();
  }

  @Override
  public boolean choosesPartitions() {
    return KeyedScan.constant(Scala.toJava(scan.partitionFilters()))
        .anyMatch(KeyedScan::choosesValues);
  }

  @Override
  public boolean readsAllFiles() {
    return Scala.toJava(scan.partitionFilters()).stream().allMatch(HoldRule::keepsTheTable);
  }

  @Override
  public long sizeInBytes() {
    return scan.relation().sizeInBytes();
  }

  @Override
  public boolean canFixListing() {
    return isPinned() || FixedListings.canFix(scan.relation());
  }

  @Override
  public JoinedScan withFixedListing(ScanEdits edits) {
    if (edits.relation == null && !isPinned()) {
      edits.relation = FixedListings.fix(scan.relation());
    }
    return new JoinedFileScan((FileSourceScanExec) copyFor(edits));
  }

  @Override
  public SparkPlan copyFor(ScanEdits edits) {
    HadoopFsRelation relation = Objects.requireNonNullElse(edits.relation, scan.relation());
    return JoinedScan.copy(scan, field -> field instanceof HadoopFsRelation ? relation : field);
  }

  @Override
  public Listing list(LarderDriver driver) {
    FileSourceScanExec constant = withoutSubqueries();
    SourceFormat format = Objects.requireNonNull(SourceFormat.of(scan.relation().fileFormat()));
    // Only the RDD's splits are used, so it needs no reader.
    FileScanRDD files =
        (FileScanRDD)
            ReadRdds.create(constant, split -> Scala.seq(List.<InternalRow>of()).iterator());
    return new Listing(
        V1Scan.of(constant, format, driver.snapshot(scan.relation())),
        Scala.toJava(files.filePartitions()),
        constant.bucketedScan());
  }

  private boolean isPinned() {
    return DeltaFormat.isPinned(scan.relation().location());
  }

  /** A scan of at least the same rows, which prunes nothing at run time. */
  @SuppressWarnings("ReferenceEquality") // The fields are told apart by their identity.
  private FileSourceScanExec withoutSubqueries() {
    return (FileSourceScanExec)
        JoinedScan.copy(
            scan,
            field -> {
              if (field == scan.partitionFilters()) {
                return Scala.seq(
                    KeyedScan.constant(Scala.toJava(scan.partitionFilters())).toList());
              }
              return field == scan.dataFilters()
                  ? Scala.seq(KeyedScan.constant(Scala.toJava(scan.dataFilters())).toList())
                  : field;
            });
  }
}
