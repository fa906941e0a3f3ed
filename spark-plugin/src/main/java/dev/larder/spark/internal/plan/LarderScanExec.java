package dev.larder.spark.internal.plan;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.index.lookup.FilePruner;
import dev.larder.spark.internal.index.lookup.RowFinder;
import dev.larder.spark.internal.index.lookup.ScanIndexes;
import dev.larder.spark.internal.metrics.IndexMetrics;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.predicate.JoinKeys;
import dev.larder.spark.internal.shim.FileScanNode;
import dev.larder.spark.internal.shim.ReadRdds;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.CachingChoice;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.stock.ConfSnapshot;
import dev.larder.spark.internal.table.delta.DeltaFormat;
import dev.larder.spark.internal.table.v1.V1Scan;
import dev.larder.spark.internal.table.v1.V1ScanFunction;
import dev.larder.spark.internal.table.v1.V1ScanRdd;
import dev.larder.spark.internal.ui.ScanEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.SQLExecution;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.FileScanRDD;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Spark's file scan with only its reader replaced. Listing, splits, pruning, bucketing and metadata
 * columns are inherited, and so is the canonical form by which Spark reuses exchanges. A scan that
 * Larder cannot serve runs as Spark's own, with a line in EXPLAIN that says why.
 */
public final class LarderScanExec extends FileScanNode implements LarderScan {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(LarderScanExec.class);

  private static final String DECLINED = "larderDeclined";

  private final SourceFormat format;

  /** Why the scan is left to Spark, or null if Larder reads it. */
  private final @Nullable String whyLeftToSpark;

  private final AllowedRepacking repacking;

  /** These two are null in the copy that Spark may send to executors with an operator above. */
  private final transient @Nullable ScanState state;

  private final transient @Nullable ScanIndexes indexes;
  private final Map<String, SQLMetric> ownMetrics;
  private final @Nullable IndexMetrics indexMetrics;
  private transient volatile @Nullable Map<String, String> indexLines;

  private LarderScanExec(
      FileSourceScanExec scan,
      SourceFormat format,
      @Nullable String whyLeftToSpark,
      RowConstraints constraints,
      AllowedRepacking repacking,
      @Nullable ScanIndexes indexes,
      LarderDriver driver) {
    super(scan);
    state =
        new ScanState(driver, constraints, whyLeftToSpark == null ? dataColumns(scan) : List.of());
    this.indexes = indexes;
    this.format = format;
    this.whyLeftToSpark = whyLeftToSpark;
    this.repacking = repacking;
    SparkContext context = scan.relation().sparkSession().sparkContext();
    indexMetrics = indexes == null ? null : IndexMetrics.create(context);
    if (whyLeftToSpark == null) {
      ownMetrics = ScanMetrics.create(context);
    } else {
      String name = "not cached by Larder, as " + whyLeftToSpark;
      ownMetrics = Map.of(DECLINED, SQLMetrics.createMetric(context, name));
    }
  }

  /** The node that takes a scan's place. Scans of other formats, or of other plugins, stay. */
  static SparkPlan replace(
      FileSourceScanExec scan,
      RowConstraints constraints,
      AllowedRepacking repacking,
      LarderDriver driver) {
    SourceFormat format = SourceFormat.of(scan.relation().fileFormat());
    if (format == null
        || (scan.getClass() != FileSourceScanExec.class && !(scan instanceof LarderScanExec))) {
      return scan;
    }
    SQLConf conf = scan.relation().sparkSession().sessionState().conf();
    String off = CachingChoice.whyFormatIsOff(conf, format);
    String unfit = off != null ? off : Eligibility.whyUnsupported(scan, format, constraints);
    // An index goes by the columns' names, and its folder outlives CONVERT TO DELTA.
    ScanIndexes indexes =
        DeltaFormat.matches(scan.relation().fileFormat())
            ? null
            : ScanIndexes.of(scan, driver.indexes(), unfit);
    boolean mayUseIndex = indexes != null && indexes.mayServe();
    String whyLeftToSpark =
        unfit == null && !mayUseIndex ? CachingChoice.of(scan, format).whyNot() : unfit;
    LarderScanExec node =
        new LarderScanExec(scan, format, whyLeftToSpark, constraints, repacking, indexes, driver);
    node.copyTagsFrom(scan);
    return node;
  }

  @Override
  public SparkPlan node() {
    return this;
  }

  @Override
  public List<Attribute> dataColumns() {
    return dataColumns(this);
  }

  /** Kernels get no metadata columns, which Spark would add to a copy of each batch. */
  @Override
  public int columnsForKernels() {
    return whyLeftToSpark == null && supportsColumnar()
        ? requiredSchema().size() + relation().partitionSchema().size()
        : -1;
  }

  @Override
  public ScanState state() {
    return Objects.requireNonNull(state);
  }

  @Override
  public RDD<ColumnarBatch> executeForKernels() {
    return executeColumnar();
  }

  @Override
  public RDD<InternalRow> inputRDD() {
    return state()
        .rdd(
            () -> {
              RDD<InternalRow> own = whyLeftToSpark == null ? read() : null;
              RDD<InternalRow> rdd = own == null ? super.inputRDD() : own;
              postEvent(own != null);
              return rdd;
            });
  }

  private void postEvent(boolean isRead) {
    String why = isRead || whyLeftToSpark != null ? whyNotCached() : ScanEvent.UNPREPARED;
    ScanState.post(
        driver(), () -> ScanEvent.of(TableLabel.of(this), why, isRead ? ownMetrics : Map.of()));
  }

  @Override
  public boolean cachesFibers() {
    return whyNotCached().isEmpty() && !CachingChoice.of(this, format).isRaw();
  }

  @Override
  public String whyNotCached() {
    return whyLeftToSpark != null
        ? whyLeftToSpark
        : Objects.toString(CachingChoice.of(this, format).whyNot(), "");
  }

  /** A metric whose name gives the reason shows in Spark's UI only once it has a value. */
  @Override
  public void sendDriverMetrics() {
    super.sendDriverMetrics();
    SQLMetric declined = ownMetrics.get(DECLINED);
    if (declined != null) {
      declined.set(1L);
      post(List.of(declined));
    }
  }

  private void post(List<SQLMetric> metrics) {
    String execution = sparkContext().getLocalProperty(SQLExecution.EXECUTION_ID_KEY());
    SQLMetrics.postDriverMetricUpdates(sparkContext(), execution, Scala.seq(metrics));
  }

  /** Builds the RDD that reads through Larder, or returns null if the scan cannot be prepared. */
  private @Nullable RDD<InternalRow> read() {
    // Outside the guard below: a broadcast that fails is the query's own failure.
    List<JoinKeys> joinKeys = state().awaitJoinKeys();
    V1Scan described;
    V1ScanFunction reader;
    FilePruner pruner;
    try {
      PushedFilters filters =
          new PushedFilters(Scala.toJava(dataFilters()), dataColumns(), constraints());
      ConfSnapshot snapshot = driver().snapshot(relation());
      described = V1Scan.of(this, format, snapshot);
      pruner = indexes == null ? null : indexes.bind(filters.predicates(), joinKeys, snapshot);
      RowFinder finder =
          pruner == null || indexMetrics == null ? null : pruner.finder(indexMetrics);
      reader =
          new V1ScanFunction(
              described,
              state().compile(filters),
              joinKeys,
              new ScanMetrics(ownMetrics),
              finder,
              state().demand());
    } catch (Throwable e) {
      LOG.warn("Larder leaves a scan to Spark, as it could not prepare it", e);
      return null;
    }
    RDD<InternalRow> planned = ReadRdds.create(this, reader);
    sendDriverMetrics();
    if (!(planned instanceof FileScanRDD files)) {
      return planned;
    }
    List<String> table = new ArrayList<>(List.of(described.namespace()));
    Scala.toJava(relation().location().rootPaths()).forEach(root -> table.add(root.toString()));
    boolean warm =
        driver().recordScan(Digest.of(table), described.columnKeys(), new ScanMetrics(ownMetrics))
            && !CachingChoice.of(this, format).isRaw();
    FilePruner.Pruned pruned =
        pruner == null ? null : prune(pruner, files, described.stock().hadoopConf());
    return refit(files, pruned, reader, warm);
  }

  private RDD<InternalRow> refit(
      FileScanRDD files,
      FilePruner.@Nullable Pruned pruned,
      V1ScanFunction reader,
      boolean isWarm) {
    List<FilePartition> tasks = Scala.toJava(files.filePartitions());
    try {
      TaskPlanner planner =
          new TaskPlanner(
              driver(),
              relation().sparkSession().sessionState().conf(),
              relation().dataSchema().size() / Math.max(1, requiredSchema().size()),
              bucketedScan() ? AllowedRepacking.NONE : repacking);
      tasks = planner.refit(tasks, pruned, reader.cachesFibers(), isWarm);
    } catch (RuntimeException | LinkageError e) {
      LOG.warn("Larder keeps Spark's tasks for a scan, as it could not place them", e);
    }
    return new V1ScanRdd(relation(), files, tasks, reader, state().demand() == null);
  }

  private FilePruner.@Nullable Pruned prune(
      FilePruner pruner, FileScanRDD files, Configuration conf) {
    try {
      FilePruner.Pruned pruned = pruner.prune(Scala.toJava(files.filePartitions()), conf);
      post(Objects.requireNonNull(indexMetrics).countPruned(pruned.files(), pruned.rows()));
      return pruned;
    } catch (Throwable e) {
      LOG.warn("Larder scans without indexes, as it could not apply them", e);
      return null;
    }
  }

  /** The lines of EXPLAIN about indexes. They are kept, as Spark's UI asks for them many times. */
  private Map<String, String> indexLines() {
    Map<String, String> lines = indexLines;
    if (lines == null) {
      try {
        lines =
            indexes == null
                ? Map.of()
                : indexes.explain(
                    constraints().predicates(), state().probes(), driver().snapshot(relation()));
      } catch (Throwable e) {
        LOG.warn("Larder cannot explain a scan's indexes", e);
        lines = Map.of();
      }
      indexLines = lines;
    }
    return lines;
  }

  @Override
  public String nodeName() {
    return whyLeftToSpark == null ? "Larder" + super.nodeName() : super.nodeName();
  }

  @Override
  public String nodeNamePrefix() {
    return whyLeftToSpark == null ? "" : super.nodeNamePrefix();
  }

  @Override
  public scala.collection.immutable.Map<String, String> metadata() {
    Map<String, String> lines = Scala.toJavaMap(super.metadata());
    if (whyLeftToSpark != null) {
      lines.put("NotCachedByLarder", whyLeftToSpark);
    } else if (!constraints().joinKeys().isEmpty()) {
      lines.put("JoinKeys", state().probes().toString());
    }
    if (whyLeftToSpark == null && state != null && !whyNotCached().isEmpty()) {
      lines.put("NotCachedByLarder", whyNotCached());
    } else if (whyLeftToSpark == null && state != null && CachingChoice.of(this, format).isRaw()) {
      lines.put("LarderCaches", "raw bytes");
    }
    getTagValue(ComputePlacement.WHY_NOT).foreach(why -> lines.put("NotComputedByLarder", why));
    lines.putAll(indexLines());
    return Scala.map(lines);
  }

  @Override
  public scala.collection.immutable.Map<String, SQLMetric> metrics() {
    Map<String, SQLMetric> all = Scala.toJavaMap(super.metrics());
    all.putAll(ownMetrics);
    all.putAll(indexMetrics == null ? Map.of() : indexMetrics.byKey());
    return Scala.map(all);
  }

  @Override
  protected boolean usesSparksVectors() {
    return whyLeftToSpark != null;
  }

  @Override
  protected FileScanNode withFieldsOf(FileSourceScanExec scan) {
    return new LarderScanExec(
        scan, format, whyLeftToSpark, constraints(), repacking, indexes, driver());
  }

  @Override
  public SparkPlan clone() {
    return makeCopy(Scala.toJava(productIterator().toList()).toArray());
  }

  @Override
  public boolean canEqual(Object other) {
    return other instanceof LarderScanExec;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof LarderScanExec that
        && super.equals(that)
        && Objects.equals(whyLeftToSpark, that.whyLeftToSpark)
        && repacking == that.repacking
        && constraints().equals(that.constraints());
  }

  @Override
  public int hashCode() {
    return super.hashCode();
  }

  private LarderDriver driver() {
    return state().driver();
  }

  private RowConstraints constraints() {
    return state == null ? RowConstraints.NONE : state.constraints();
  }

  public static List<Attribute> dataColumns(FileSourceScanExec scan) {
    return Scala.toJava(scan.output()).subList(0, scan.requiredSchema().size());
  }
}
