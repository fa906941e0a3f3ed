package dev.larder.spark.internal.table.v1;

import dev.larder.internal.client.NodeCache;
import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.scan.CachedSplits;
import dev.larder.spark.internal.scan.ScanSpec;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.spark.internal.source.CachingChoice;
import dev.larder.spark.internal.source.FileLocator;
import dev.larder.spark.internal.source.HadoopLocator;
import dev.larder.spark.internal.source.SourceFile;
import dev.larder.spark.internal.source.SourceFiles;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.source.Spool;
import dev.larder.spark.internal.stock.ConfSnapshot;
import dev.larder.spark.internal.stock.Decoding;
import dev.larder.spark.internal.stock.ReaderSettings;
import dev.larder.spark.internal.stock.StockReaderFactory;
import dev.larder.spark.internal.table.TableSplit;
import dev.larder.spark.internal.table.delta.DeletionVectors;
import dev.larder.spark.internal.table.delta.DeltaFormat;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.FileSourceOptions;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.sources.Filter;
import org.jspecify.annotations.Nullable;

/**
 * Describes a V1 file scan to its tasks. It is made on the driver once the scan's subqueries have
 * finished, and holds all that a task needs to build Spark's readers without asking the driver.
 *
 * @param namespace a digest of the session's cache namespace
 * @param usesCache whether the scan caches anything, be it fibers or raw bytes
 * @param columnKeys for each column, the part of its key that is the same for all splits
 * @param vectors null unless the scan is of a Delta table with deletion vectors
 * @param deltaTable the folder of a Delta table, whose files may lie in folders of any name
 */
public record V1Scan(
    ScanSpec spec,
    Decoding decoding,
    StockReaderFactory stock,
    String namespace,
    boolean usesCache,
    List<String> columnKeys,
    @Nullable DeletionVectors vectors,
    @Nullable URI deltaTable)
    implements CachedSplits {

  public static V1Scan of(FileSourceScanExec scan, SourceFormat format, ConfSnapshot snapshot) {
    HadoopFsRelation relation = scan.relation();
    SQLConf conf = relation.sparkSession().sessionState().conf();
    CachingChoice caching = CachingChoice.of(scan, format);
    String namespace = Digest.text(SessionSettings.of(conf).get(SparkSettings.NAMESPACE));
    boolean isDelta = DeltaFormat.matches(relation.fileFormat());
    ReaderSettings settings = snapshot.forDecoding();
    Decoding decoding =
        Decoding.of(
            relation,
            format,
            isDelta ? settings.withoutOptions(DeltaFormat::isWithheld) : settings,
            scan.requiredSchema(),
            isDelta ? DeltaFormat.variantOf(scan) : null);
    StockReaderFactory stock = new StockReaderFactory(scan, decoding, snapshot);

    boolean isOrc = format == SourceFormat.ORC;
    boolean pushesDown = isOrc ? conf.orcFilterPushDown() : conf.parquetFilterPushDown();
    List<Filter> selective =
        stock.filters().stream()
            .filter(filter -> pushesDown && ScanSpec.maySkipMuch(filter))
            .filter(filter -> Stream.of(filter.references()).noneMatch(DeltaFormat::marksDeletes))
            .toList();
    // Spark's scan converts a Parquet reader's rows itself, and expects ORC's to be converted.
    ScanSpec.Output rows = isOrc ? ScanSpec.Output.UNSAFE_ROWS : ScanSpec.Output.ROWS;
    ScanSpec spec =
        new ScanSpec(
            scan.requiredSchema(),
            relation.partitionSchema(),
            relation.dataSchema().size(),
            scan.supportsColumnar() ? ScanSpec.Output.BATCHES : rows,
            caching.isOn() && !caching.isRaw(),
            SessionSettings.of(conf).get(SparkSettings.COMPACT),
            new FileSourceOptions(relation.options()).ignoreCorruptFiles(),
            !selective.isEmpty(),
            ScanSpec.columnsOf(selective, scan.requiredSchema()),
            false);
    return new V1Scan(
        spec,
        decoding,
        stock,
        namespace,
        caching.isOn(),
        decoding.fiberKeys(namespace),
        isDelta ? DeletionVectors.of(relation.fileFormat(), decoding, stock) : null,
        isDelta ? relation.location().rootPaths().head().toUri() : null);
  }

  @Override
  public TableSplit openCached(PartitionedFile split, NodeCache cache) throws IOException {
    requireSettingsOfPlan();
    FileLocator locator = newLocator();
    SourceFile file;
    try (SourceFiles files = newFiles(locator, cache, bytes -> {})) {
      file = files.open(split);
    }
    return new V1Split(
        this,
        file,
        keysOf(split, locator),
        columns -> decoding.only(columns).decoder(),
        Spool.Area.NONE,
        ScanMetrics.unreported());
  }

  void requireSettingsOfPlan() throws IOException {
    if (!decoding.holdsInThisTask()) {
      throw new IOException("the task has other read settings than the scan was planned with");
    }
  }

  FileLocator newLocator() {
    return new HadoopLocator(
        stock.hadoopConf(), deltaTable == null ? null : SourcePath.of(deltaTable));
  }

  SourceFiles newFiles(FileLocator locator, NodeCache cache, LongConsumer bytesRead) {
    return new SourceFiles(
        stock.hadoopConf(), locator, decoding.format(), namespace, cache, bytesRead);
  }

  /** The keys of a split's columns. Throws if the split's deletion vector cannot be read. */
  List<String> keysOf(PartitionedFile split, FileLocator locator) throws IOException {
    if (vectors == null) {
      return columnKeys;
    }
    List<String> keys = new ArrayList<>(columnKeys);
    keys.set(vectors.column(), vectors.keyOf(keys.get(vectors.column()), split, locator));
    return keys;
  }

  V1Decoder decoderOf(PartitionedFile split) {
    return new V1Decoder(decoding, vectors, split);
  }
}
