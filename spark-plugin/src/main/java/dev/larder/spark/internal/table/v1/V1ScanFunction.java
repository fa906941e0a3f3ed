package dev.larder.spark.internal.table.v1;

import dev.larder.internal.client.NoCache;
import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.EntryKey;
import dev.larder.spark.internal.executor.LarderExecutor;
import dev.larder.spark.internal.index.lookup.RowFinder;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.predicate.JoinKeys;
import dev.larder.spark.internal.predicate.ScanFilters;
import dev.larder.spark.internal.scan.CachedScan;
import dev.larder.spark.internal.scan.RunningTask;
import dev.larder.spark.internal.scan.ScanDemand;
import dev.larder.spark.internal.source.FileLocator;
import dev.larder.spark.internal.source.SourceFile;
import dev.larder.spark.internal.source.SourceFiles;
import dev.larder.spark.internal.stock.Decoding;
import dev.larder.spark.internal.table.IndexMatches;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.collection.Iterator;
import scala.runtime.AbstractFunction1;

/**
 * Takes the place of Spark's reader in the RDD of a V1 file scan, and so is where a task enters
 * Larder. Each task has a copy of its own.
 */
public final class V1ScanFunction extends AbstractFunction1<PartitionedFile, Iterator<InternalRow>>
    implements Serializable {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(V1ScanFunction.class);

  private final V1Scan scan;
  private final CachedScan cachedScan;
  private final ScanMetrics metrics;
  private final @Nullable RowFinder indexes;
  private transient boolean settingsChecked;
  private transient @Nullable List<PartitionedFile> expected;
  private transient @Nullable FileLocator locator;
  private transient volatile @Nullable SourceFiles files;

  /** The columns that the last inline fill lacked, and their reader. The next mostly lacks them. */
  private transient @Nullable List<Integer> decoded;

  private transient Decoding.@Nullable Decoder decoder;

  /**
   * Creates the function of a scan, with a finder of rows if it uses indexes, and a demand if
   * kernels take its rows.
   */
  public V1ScanFunction(
      V1Scan scan,
      ScanFilters filters,
      List<JoinKeys> joinKeys,
      ScanMetrics metrics,
      @Nullable RowFinder indexes,
      @Nullable ScanDemand demand) {
    this.scan = scan;
    this.metrics = metrics;
    this.indexes = indexes;
    cachedScan = new CachedScan(scan.spec(), filters, joinKeys, metrics, demand);
  }

  public boolean cachesFibers() {
    return scan.spec().cachesFibers();
  }

  /** Announces the splits that the task is going to read, in order. */
  void expect(List<PartitionedFile> splits) {
    expected = splits;
  }

  /** Closes what was opened for splits that the task did not reach. */
  void endTask() {
    SourceFiles opened = files;
    if (opened != null) {
      opened.close();
    }
  }

  @Override
  @SuppressWarnings("unchecked") // As in Spark's own readers, the rows may really be batches.
  public Iterator<InternalRow> apply(PartitionedFile split) {
    long start = System.nanoTime();
    Iterator<?> items;
    try {
      items = open(split, LarderExecutor.get());
    } catch (Throwable e) {
      // No row has been given out. If the fault is the file's, Spark's reader reports it itself.
      RunningTask.stopIfKilled();
      LOG.info("Larder leaves {} to Spark: {}", split.filePath(), e.toString());
      metrics.add(ScanMetrics.FALLBACKS, 1);
      return scan.stock().get().apply(split);
    }
    metrics.add(ScanMetrics.TIME, System.nanoTime() - start);
    return (Iterator<InternalRow>) items;
  }

  private Iterator<?> open(PartitionedFile split, LarderExecutor executor) throws IOException {
    if (!settingsChecked) {
      scan.requireSettingsOfPlan();
    }
    settingsChecked = true;
    NodeCache cache = scan.usesCache() ? executor.cache() : new NoCache();
    SourceFile file = files(cache).open(split);
    try {
      if (scan.usesCache() && !scan.spec().cachesFibers()) {
        file.cacheRawBytes(metrics);
      }
      IndexMatches matches =
          indexes == null
              ? null
              : indexes.find(file, scan.stock().hadoopConf(), cache, scan.namespace());
      return cachedScan.open(
          new V1Split(
              scan,
              file,
              scan.keysOf(split, locator()),
              this::decoderOf,
              executor.spools(),
              metrics),
          split.partitionValues(),
          matches,
          executor.scans());
    } finally {
      file.settle();
    }
  }

  private SourceFiles files(NodeCache cache) {
    SourceFiles opener = files;
    if (opener == null) {
      opener =
          scan.newFiles(locator(), cache, bytes -> metrics.add(ScanMetrics.SOURCE_BYTES, bytes));
      files = opener;
    }
    // Which fibers a lookup needs is known only once its index has been searched.
    if (expected != null && scan.spec().cachesFibers()) {
      opener.expect(expected, indexes == null ? this::fiberKeys : file -> List.of());
    }
    expected = null;
    return opener;
  }

  private FileLocator locator() {
    if (locator == null) {
      locator = scan.newLocator();
    }
    return locator;
  }

  private List<EntryKey> fiberKeys(SourceFile file) {
    try {
      return CachedScan.fiberKeys(file, scan.keysOf(file.split(), locator()));
    } catch (IOException | RuntimeException metAgainInItsTurn) {
      return List.of();
    }
  }

  private Decoding.Decoder decoderOf(List<Integer> columns) {
    if (decoder == null || !columns.equals(decoded)) {
      decoder = scan.decoding().only(columns).decoder();
      decoded = columns;
    }
    return decoder;
  }
}
