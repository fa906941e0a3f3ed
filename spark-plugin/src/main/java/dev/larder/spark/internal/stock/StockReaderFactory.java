package dev.larder.spark.internal.stock;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.shim.DetachedSession;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.SourceInput;
import dev.larder.spark.internal.table.RowGroup;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/**
 * Builds the reader that a scan would have without Larder, with its filters and all its settings. A
 * task builds it when it first needs it, from what the task was sent, so a fallback needs no call
 * to the driver. Each task has a copy of this factory.
 */
public final class StockReaderFactory implements Serializable {
  private static final long serialVersionUID = 1;

  /** The formats whose reader this Spark has been seen to build without a real session. */
  private static final Set<String> PROVEN = ConcurrentHashMap.newKeySet();

  private final ReaderArguments arguments;
  private final Map<String, String> session;
  private final Broadcast<SerializableConfiguration> hadoopConf;
  private final boolean columnar;
  private transient @Nullable Function1<PartitionedFile, scala.collection.Iterator<InternalRow>>
      stock;
  private transient @Nullable Digest digest;

  /** Describes a scan's reader, on the driver. Throws if tasks would not be able to build it. */
  public StockReaderFactory(FileSourceScanExec scan, Decoding decoding, ConfSnapshot snapshot) {
    HadoopFsRelation relation = scan.relation();
    arguments =
        new ReaderArguments(
            decoding.format(),
            decoding.variant(),
            decoding.table(),
            relation.partitionSchema(),
            scan.requiredSchema(),
            Scala.toJava(scan.pushedDownFilters()),
            snapshot.options());
    session = snapshot.session();
    hadoopConf = snapshot.broadcast();
    columnar = scan.supportsColumnar();
    FormatVariant variant = decoding.variant();
    String kind = decoding.format() + (variant == null ? "" : variant.version());
    if (!PROVEN.contains(kind)) {
      arguments.build(DetachedSession.conf(session), new Configuration(false), columnar);
      PROVEN.add(kind);
    }
  }

  private StockReaderFactory(StockReaderFactory scan, Decoding columns) {
    arguments =
        new ReaderArguments(
            columns.format(),
            columns.variant(),
            columns.table(),
            new StructType(),
            columns.columns(),
            List.of(),
            scan.arguments.options());
    session = scan.session;
    hadoopConf = scan.hadoopConf;
    columnar = true;
  }

  /** A factory with all of this one's settings, whose reader gives every row of some columns. */
  public StockReaderFactory unfiltered(Decoding columns) {
    return new StockReaderFactory(this, columns);
  }

  /** Opens a new reader of an {@link #unfiltered} factory, on any thread. */
  public SparkFileReader openAlone(
      PartitionedFile split, List<RowGroup> groups, SourceInput input) {
    return SparkFileReader.openUnder(
        DetachedSession.conf(session), build(true), split, groups, input);
  }

  /** The heap that this keeps alive while it has built no reader, besides the shared broadcast. */
  public long heldBytes() {
    return SizeEstimator.estimate(List.of(arguments, session));
  }

  /** The reader, which gives batches or rows as the scan does. */
  public Function1<PartitionedFile, scala.collection.Iterator<InternalRow>> get() {
    if (stock == null) {
      stock = build(columnar);
    }
    return stock;
  }

  /** The same reader, but giving batches even where the scan is too wide for them. */
  public Function1<PartitionedFile, scala.collection.Iterator<InternalRow>> ofBatches() {
    return columnar ? get() : build(true);
  }

  public List<Filter> filters() {
    return arguments.filters();
  }

  /** The scan's Hadoop configuration. Scans share it, so it must not be changed. */
  public Configuration hadoopConf() {
    return hadoopConf.value().value();
  }

  /** A digest of all that the reader is built from, and of the settings in the running task. */
  public Digest digest() {
    if (digest == null) {
      List<String> facts = new ArrayList<>(arguments.description());
      // Within an application, a broadcast's number stands for its snapshot's settings.
      facts.add(hadoopConf.id() + "/" + columnar + "/" + TimeZone.getDefault().getID());
      new TreeMap<>(Scala.toJavaMap(SQLConf.get().getAllConfs()))
          .forEach(
              (key, value) -> {
                if (SettingRole.ofSetting(key) != SettingRole.WITHHELD) {
                  facts.addAll(List.of(key, value));
                }
              });
      digest = Digest.of(facts);
    }
    return digest;
  }

  private Function1<PartitionedFile, scala.collection.Iterator<InternalRow>> build(
      boolean givesBatches) {
    return arguments.build(
        DetachedSession.conf(session), new Configuration(hadoopConf()), givesBatches);
  }
}
