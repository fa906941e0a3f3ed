package dev.larder.spark.internal.table.iceberg;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.source.ColumnDecoder;
import dev.larder.spark.internal.source.SourceFile;
import dev.larder.spark.internal.source.SourceInput;
import dev.larder.spark.internal.source.SourceSplit;
import dev.larder.spark.internal.source.Spool;
import dev.larder.spark.internal.stock.ReaderSettings;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.util.SizeEstimator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One of Iceberg's tasks, decoded by Iceberg's own readers. */
final class IcebergSplit extends SourceSplit {
  private static final Logger LOG = LoggerFactory.getLogger(IcebergSplit.class);

  /** An allowance for the FileIO and its client, which a waiting fill keeps and many may share. */
  private static final long FILE_IO_BYTES = 256 << 10;

  private final IcebergScan scan;
  private final FileTask task;
  private final List<String> keys;
  private final Configuration stockConf;
  private final LongConsumer deleted;

  /**
   * What a task has found out about one of its splits.
   *
   * @param stockConf the configuration under which Iceberg itself would read the file
   * @param settings those of them that a fill's reader gets
   */
  record Opened(
      SourceFile file, List<String> keys, Configuration stockConf, ReaderSettings settings) {}

  IcebergSplit(
      IcebergScan scan,
      Opened opened,
      Spool.Area spools,
      ScanMetrics metrics,
      LongConsumer deleted) {
    super(
        opened.file(),
        new Decoder(scan.readers(), (FileTask) opened.file().split(), opened.settings()),
        spools,
        metrics);
    this.scan = scan;
    this.deleted = deleted;
    task = (FileTask) opened.file().split();
    keys = opened.keys();
    stockConf = opened.stockConf();
  }

  @Override
  public String key(int column) {
    return keys.get(column);
  }

  @Override
  protected RowGroupReader openStock(List<RowGroup> groups, SourceInput input) {
    InputPartition partition =
        scan.readers()
            .partitions()
            .with(
                task.narrowed(groups, true, true),
                null,
                IcebergFiles.routed(task, input, stockConf));
    return scan.openStock(partition, deleted);
  }

  @Override
  public RowGroupReader readAfresh() {
    return scan.openStock(scan.readers().partitions().with(task.task()), deleted);
  }

  @Override
  public boolean skipsOnlyRowGroups() {
    return true;
  }

  @Override
  public boolean isPrunedByFooter(List<RowGroup> groups) {
    try (SourceInput input = file().newInput()) {
      try {
        return scan.readers().skips(task, groups, IcebergFiles.routed(task, input, stockConf));
      } finally {
        countSourceBytes(input);
      }
    } catch (Exception | LinkageError e) {
      LOG.debug("Could not tell whether Iceberg skips row groups of {}", task.location(), e);
      return false;
    }
  }

  @Override
  public void countDeleted(long rows) {
    deleted.accept(rows);
  }

  /** The keys are in it for the deletes, since the stock reader finds no row where all are gone. */
  @Override
  public Digest stockReaderKey() {
    List<String> facts = new ArrayList<>(keys);
    facts.add(Projection.jsonOf(scan.readers().fields()));
    facts.add(
        scan.readers().partitions().isCaseSensitive()
            + Digest.ofSerialized(task.residual()).text());
    return Digest.of(facts);
  }

  private record Decoder(IcebergReaders readers, FileTask task, ReaderSettings settings)
      implements ColumnDecoder {
    @Override
    public RowGroupReader open(List<Integer> columns, List<RowGroup> groups, SourceInput input) {
      return readers.whole(
          task, columns, groups, IcebergFiles.routed(task, input, settings.newHadoopConf()));
    }

    @Override
    public String nameInFile(int column) {
      return readers.types().apply(column).name();
    }

    /** The task is counted with the file. */
    @Override
    public long heldBytes() {
      return FILE_IO_BYTES
          + SizeEstimator.estimate(List.of(readers.fields(), readers.types(), settings));
    }
  }
}
