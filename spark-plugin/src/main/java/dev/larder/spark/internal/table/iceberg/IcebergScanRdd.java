package dev.larder.spark.internal.table.iceberg;

import dev.larder.spark.internal.executor.LarderExecutor;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.scan.CachedScan;
import dev.larder.spark.internal.scan.RunningTask;
import dev.larder.spark.internal.scan.ScanSpec;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.stock.SparkFileReader;
import dev.larder.spark.internal.table.RowGroupReader;
import dev.larder.spark.internal.table.TableSplit;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.apache.spark.InterruptibleIterator;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.deploy.SparkHadoopUtil;
import org.apache.spark.executor.InputMetrics;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Function0;
import scala.collection.AbstractIterator;

/**
 * Takes the place of Spark's RDD of an Iceberg scan, and so is where a task enters Larder. It keeps
 * the metrics of Spark's node and of the task as Spark's RDD does. Each task has a copy of its own.
 */
public final class IcebergScanRdd extends RDD<InternalRow> {
  /** The keys of the metrics of Spark's node. */
  static final String DELETES = "numDeletes";

  private static final String SPLITS = "numSplits";
  private static final String ROWS = "numOutputRows";

  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(IcebergScanRdd.class);

  private final transient List<FilePartition> tasks;
  private final IcebergScan scan;
  private final CachedScan withoutDeletes;
  private final CachedScan withDeletes;
  private final ScanMetrics metrics;
  private final Map<String, SQLMetric> ofSparksNode = new HashMap<>();

  /**
   * Creates the RDD of the scan below a node.
   *
   * @param reader makes the reader of splits that have the given columns
   */
  public IcebergScanRdd(
      BatchScanExec node,
      List<FilePartition> tasks,
      IcebergScan scan,
      Function<ScanSpec, CachedScan> reader,
      ScanMetrics metrics) {
    super(node.sparkContext(), Scala.seq(List.of()), Scala.classTag(InternalRow.class));
    this.tasks = tasks;
    this.scan = scan;
    this.metrics = metrics;
    withoutDeletes = reader.apply(scan.spec());
    withDeletes = reader.apply(scan.spec().withHiddenDeletes());
    ofSparksNode.putAll(Scala.toJavaMap(node.metrics()));
    ofSparksNode.keySet().retainAll(Set.of(ROWS, SPLITS, DELETES));
  }

  @Override
  public Partition[] getPartitions() {
    return tasks.toArray(Partition[]::new);
  }

  @Override
  public scala.collection.immutable.List<String> getPreferredLocations(Partition task) {
    return Scala.seq(List.of(((FilePartition) task).preferredLocations()));
  }

  @Override
  @SuppressWarnings("unchecked") // As in Spark's own RDD, the rows may really be batches.
  public scala.collection.Iterator<InternalRow> compute(Partition task, TaskContext context) {
    Items items = new Items(List.of(((FilePartition) task).files()), context);
    context.addTaskCompletionListener((TaskCompletionListener) ended -> items.close());
    return new InterruptibleIterator<>(
        context, (scala.collection.Iterator<InternalRow>) (scala.collection.Iterator<?>) items);
  }

  private void report(String metric, long amount) {
    SQLMetric known = ofSparksNode.get(metric);
    if (known != null) {
      known.add(amount);
    }
  }

  /** The batches or rows of a task's splits. */
  private final class Items extends AbstractIterator<Object> {
    private final List<PartitionedFile> splits;
    private final InputMetrics input;
    private final long bytesBefore;
    private final Function0<Object> bytesOfThread =
        SparkHadoopUtil.get().getFSBytesReadOnThreadCallback();
    private final SQLMetric rowsOut = Objects.requireNonNull(ofSparksNode.get(ROWS));
    private @Nullable TaskFiles files;
    private RowGroupReader reader = RowGroupReader.EMPTY;
    private int next;
    private @Nullable Object ready;

    Items(List<PartitionedFile> splits, TaskContext context) {
      this.splits = splits;
      input = context.taskMetrics().inputMetrics();
      bytesBefore = input.bytesRead();
    }

    @Override
    public boolean hasNext() {
      while (ready == null && (ready = reader.next()) == null) {
        endSplit();
        if (next == splits.size()) {
          return false;
        }
        reader = open((FileTask) splits.get(next++));
      }
      return true;
    }

    @Override
    public Object next() {
      Object item = hasNext() ? ready : null;
      if (item == null) {
        throw new NoSuchElementException();
      }
      ready = null;
      long rows = item instanceof ColumnarBatch batch ? batch.numRows() : 1;
      rowsOut.add(rows);
      input.incRecordsRead(rows);
      return item;
    }

    private RowGroupReader open(FileTask task) {
      report(SPLITS, 1);
      InputFileBlockHolder.set(task.location(), task.start(), task.length());
      long start = System.nanoTime();
      try {
        return openCached(task, LarderExecutor.get());
      } catch (Throwable e) {
        // No row has been given out. If the fault is the file's, Iceberg's reader reports it
        // itself.
        RunningTask.stopIfKilled();
        LOG.info("Larder leaves {} to Iceberg: {}", task.location(), e.toString());
        metrics.add(ScanMetrics.FALLBACKS, 1);
        return scan.openStock(
            scan.readers().partitions().with(task.task()), rows -> report(DELETES, rows));
      } finally {
        metrics.add(ScanMetrics.TIME, System.nanoTime() - start);
      }
    }

    private RowGroupReader openCached(FileTask task, LarderExecutor executor) throws IOException {
      if (files == null) {
        files =
            new TaskFiles(
                scan, executor.cache(), bytes -> metrics.add(ScanMetrics.SOURCE_BYTES, bytes));
        if (scan.spec().cachesFibers()) {
          files.expect(splits);
        }
      }
      IcebergSplit.Opened opened = files.open(task);
      try {
        if (!scan.spec().cachesFibers()) {
          opened.file().cacheRawBytes(metrics);
        }
        TableSplit split =
            new IcebergSplit(
                scan, opened, executor.spools(), metrics, rows -> report(DELETES, rows));
        CachedScan cached = task.deletes().isEmpty() ? withoutDeletes : withDeletes;
        return new SparkFileReader(cached.open(split, InternalRow.empty(), null, executor.scans()));
      } finally {
        opened.file().settle();
      }
    }

    private void endSplit() {
      RowGroupReader ended = reader;
      reader = RowGroupReader.EMPTY;
      ended.close();
      input.setBytesRead(bytesBefore + (Long) bytesOfThread.apply());
    }

    void close() {
      next = splits.size();
      endSplit();
      if (files != null) {
        files.close();
      }
      InputFileBlockHolder.unset();
    }
  }
}
