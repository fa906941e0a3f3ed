package dev.larder.spark.internal.scan;

import dev.larder.internal.client.NoCache;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.filter.Condition;
import dev.larder.spark.internal.host.LarderExecutor;
import dev.larder.spark.internal.index.lookup.Matches;
import dev.larder.spark.internal.index.lookup.RowFinder;
import dev.larder.spark.internal.predicate.JoinKeys;
import dev.larder.spark.internal.predicate.ScanFilters;
import dev.larder.spark.internal.source.SourceFile;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.TimeZone;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.collection.Iterator;
import scala.runtime.AbstractFunction1;

/** Takes the place of Spark's reader in a scan's RDD. Each task has a copy of its own. */
public final class ScanFunction extends AbstractFunction1<PartitionedFile, Iterator<InternalRow>>
    implements Serializable {
  /** The local property of a job that is run only to fill the cache. */
  public static final String WARMING = "larder.warming";

  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(ScanFunction.class);

  private final ScanSpec spec;
  private final ScanFilters filters;
  private final List<JoinKeys> joinKeys;
  private final ScanMetrics metrics;
  private final @Nullable RowFinder finder;

  /**
   * Left by the last split. A task can also read two at once, when an RDD is zipped with itself.
   */
  private transient @Nullable BatchBuilder spare;

  private transient boolean decodesAsPlanned;

  public ScanFunction(
      ScanSpec spec,
      ScanFilters filters,
      List<JoinKeys> joinKeys,
      ScanMetrics metrics,
      @Nullable RowFinder finder) {
    this.finder = finder;
    this.spec = spec;
    this.filters = filters;
    this.joinKeys = joinKeys;
    this.metrics = metrics;
  }

  @Override
  @SuppressWarnings("unchecked") // As in Spark's own readers, the rows may really be batches.
  public Iterator<InternalRow> apply(PartitionedFile split) {
    long start = System.nanoTime();
    Iterator<?> items;
    try {
      SplitContext context = prepare(split);
      items = new SplitIterator(context, () -> spare = context.batches());
    } catch (Throwable e) {
      // No row has been given out. If the fault is the file's, Spark's reader reports it itself.
      SplitContext.stopIfKilled();
      LOG.info("Larder leaves {} to Spark: {}", split.filePath(), e.toString());
      metrics.add(ScanMetrics.FALLBACKS, 1);
      return spec.reader.get().apply(split);
    }
    metrics.add(ScanMetrics.TIME, System.nanoTime() - start);
    return (Iterator<InternalRow>) items;
  }

  private SplitContext prepare(PartitionedFile split) throws IOException {
    if (!decodesAsPlanned && !spec.decoding.holdsInThisTask()) {
      throw new IOException("the task has other read settings than the scan was planned with");
    }
    decodesAsPlanned = true;
    LarderExecutor executor = LarderExecutor.get();
    NodeCache cache = spec.usesCache ? executor.cache() : new NoCache();
    SourceFile file =
        SourceFile.open(
            split,
            spec.hadoopConf(),
            spec.format,
            spec.namespace,
            cache,
            bytes -> metrics.add(ScanMetrics.SOURCE_BYTES, bytes));
    if (spec.usesCache && !spec.cachesFibers) {
      file.cacheRawBytes(metrics);
    }
    Matches matches =
        finder == null ? null : finder.find(file, spec.hadoopConf(), cache, spec.namespace);
    BatchBuilder batches = takeBuilder(executor);
    batches.startFile(split.partitionValues());
    return new SplitContext(
        spec,
        file,
        executor,
        spec.cachesFibers ? cache : new NoCache(),
        batches,
        filters.pushed(),
        TimeZone.getDefault().getID(),
        metrics,
        matches);
  }

  private BatchBuilder takeBuilder(LarderExecutor executor) {
    BatchBuilder builder = spare;
    spare = null;
    if (builder != null) {
      return builder;
    }
    List<Condition> ofJoins =
        joinKeys.stream().map(executor.joinFilters()::of).filter(Objects::nonNull).toList();
    return new BatchBuilder(spec, filters, ofJoins);
  }
}
