package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.predicate.JoinKeys;
import dev.larder.spark.internal.predicate.ScanFilters;
import dev.larder.spark.internal.scan.CachedScan;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.CachingChoice;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.table.iceberg.IcebergBatch;
import dev.larder.spark.internal.table.iceberg.IcebergScan;
import dev.larder.spark.internal.table.iceberg.IcebergScanRdd;
import dev.larder.spark.internal.ui.ScanEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.plans.physical.UnknownPartitioning;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.execution.RowToColumnarExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads an Iceberg scan through the cache. Spark's node stays below it, untouched, and still plans
 * the tasks, applies runtime filters and groups the partitions of a storage-partitioned join. Only
 * its RDD is never run.
 */
public final class LarderBatchScanExec extends AboveScan implements LarderScan {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(LarderBatchScanExec.class);

  private final AllowedRepacking repacking;
  private final boolean isRaw;
  private final Map<String, SQLMetric> ownMetrics;

  /** Null in the copy that Spark may send to executors with an operator above. */
  private final transient @Nullable ScanState state;

  private LarderBatchScanExec(
      SparkPlan scan,
      RowConstraints constraints,
      AllowedRepacking repacking,
      boolean isRaw,
      LarderDriver driver) {
    super(scan);
    this.repacking = repacking;
    this.isRaw = isRaw;
    state = new ScanState(driver, constraints, columnsOf(scan));
    ownMetrics = ScanMetrics.create(driver.context());
  }

  /** The scan with a node above it that reads it, or that says why Larder does not. */
  static SparkPlan above(
      IcebergBatch scan,
      RowConstraints constraints,
      AllowedRepacking repacking,
      LarderDriver driver) {
    SQLConf conf = scan.node().conf();
    String whyNot = CachingChoice.whyFormatIsOff(conf, SourceFormat.PARQUET);
    whyNot = whyNot != null ? whyNot : Eligibility.whyUnsupported(scan, constraints);
    whyNot = whyNot != null ? whyNot : scan.caching(conf).whyNot();
    if (whyNot != null) {
      return LarderNoteExec.above(scan.node(), whyNot, driver);
    }
    SparkPlan node =
        new LarderBatchScanExec(
            scan.node(), constraints, repacking, scan.caching(conf).isRaw(), driver);
    node.copyTagsFrom(scan.node());
    return node;
  }

  public static List<Attribute> columnsOf(SparkPlan scan) {
    return Scala.toJava(scan.output());
  }

  @Override
  public SparkPlan node() {
    return this;
  }

  @Override
  public List<Attribute> dataColumns() {
    return columnsOf(child);
  }

  @Override
  public int columnsForKernels() {
    return child instanceof BatchScanExec ? output().size() : -1;
  }

  @Override
  public String whyNotCached() {
    return "";
  }

  @Override
  public boolean cachesFibers() {
    return !isRaw;
  }

  @Override
  public ScanState state() {
    return Objects.requireNonNull(state);
  }

  @Override
  public RDD<InternalRow> doExecute() {
    return state().rdd(this::read);
  }

  @Override
  @SuppressWarnings("unchecked") // As in Spark's own scans, the rows are really batches.
  public RDD<ColumnarBatch> doExecuteColumnar() {
    return (RDD<ColumnarBatch>) (RDD<?>) state().rdd(this::read);
  }

  /** Kernels take batches even where a nested column makes the scan one of rows. */
  @Override
  public RDD<ColumnarBatch> executeForKernels() {
    return executeQuery(this::doExecuteColumnar);
  }

  @SuppressWarnings("unchecked") // As in Spark's own scans, the rows may really be batches.
  private RDD<InternalRow> read() {
    // Outside the guard below: a runtime filter or a broadcast that fails is the query's own
    // failure.
    RDD<InternalRow> stock =
        supportsColumnar() ? (RDD<InternalRow>) (RDD<?>) child.executeColumnar() : child.execute();
    List<JoinKeys> joinKeys = state().awaitJoinKeys();
    boolean inBatches = supportsColumnar() || state().demand() != null;
    RDD<InternalRow> own = null;
    String whyNot = "";
    try {
      own = read(Objects.requireNonNull(IcebergBatch.of(child)), joinKeys, inBatches);
    } catch (Throwable e) {
      LOG.warn("Larder leaves a scan to Iceberg, as it could not prepare it", e);
      whyNot = ScanEvent.UNPREPARED;
    }
    String why = whyNot;
    ScanState.post(
        state().driver(),
        () -> ScanEvent.of(OtherScans.tableOf(child), why, why.isEmpty() ? ownMetrics : Map.of()));
    if (own != null) {
      return own;
    }
    return inBatches && !supportsColumnar()
        ? (RDD<InternalRow>) (RDD<?>) new RowToColumnarExec(child).executeColumnar()
        : stock;
  }

  /** Builds the RDD that reads through Larder, or returns null if there is nothing to read. */
  private @Nullable RDD<InternalRow> read(
      IcebergBatch scan, List<JoinKeys> joinKeys, boolean inBatches) {
    List<List<InputPartition>> partitions = scan.finalPartitions();
    InputPartition any = partitions.stream().flatMap(List::stream).findFirst().orElse(null);
    if (any == null) {
      return null;
    }
    ScanState own = state();
    own.driver().warnings().review(conf());
    PushedFilters pushed =
        new PushedFilters(
            PushedFilters.ofV2Scan(own.constraints()), dataColumns(), own.constraints());
    IcebergScan described = scan.describe(any, inBatches, pushed.forSource(), conf());
    ScanMetrics metrics = new ScanMetrics(ownMetrics);
    Digest table = Digest.of(List.of(described.namespace(), described.location().toString()));
    boolean isWarm = own.driver().recordScan(table, described.columnKeys(), metrics) && !isRaw;
    // The operators above may rely on a partitioning or an order that the source has reported.
    boolean isFree =
        outputPartitioning() instanceof UnknownPartitioning && outputOrdering().isEmpty();
    List<FilePartition> tasks =
        new TaskPlanner(
                own.driver(),
                conf(),
                scan.columnsInTable() / Math.max(1, output().size()),
                isFree ? repacking : AllowedRepacking.NONE)
            .refit(IcebergBatch.tasksOf(partitions), null, !isRaw, isWarm);
    ScanFilters filters = own.compile(pushed);
    return new IcebergScanRdd(
        scan.node(),
        tasks,
        described,
        spec -> new CachedScan(spec, filters, joinKeys, metrics, own.demand()),
        metrics);
  }

  @Override
  public scala.collection.immutable.Map<String, SQLMetric> metrics() {
    return Scala.map(ownMetrics);
  }

  @Override
  List<String> details() {
    List<String> details = new ArrayList<>();
    if (state != null && !state.probes().isEmpty()) {
      details.add("JoinKeys: " + state.probes());
    }
    if (isRaw) {
      details.add("LarderCaches: raw bytes");
    }
    getTagValue(ComputePlacement.WHY_NOT)
        .foreach(why -> details.add("NotComputedByLarder: " + why));
    return details;
  }

  @Override
  protected SparkPlan withChild(SparkPlan scan) {
    return new LarderBatchScanExec(scan, state().constraints(), repacking, isRaw, state().driver());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LarderBatchScanExec that
        && repacking == that.repacking
        && isRaw == that.isRaw
        && child.equals(that.child)
        && Objects.equals(
            state == null ? null : state.constraints(),
            that.state == null ? null : that.state.constraints());
  }

  @Override
  public int hashCode() {
    return child.hashCode();
  }
}
