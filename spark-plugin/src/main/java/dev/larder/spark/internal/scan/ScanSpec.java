package dev.larder.spark.internal.scan;

import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.stock.DecodingOptions;
import dev.larder.spark.internal.stock.ReaderFactory;
import dev.larder.spark.internal.stock.Snapshot;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.sources.IsNotNull;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;

/** What a task needs to know of its scan. */
public final class ScanSpec implements Serializable {
  private static final long serialVersionUID = 1;

  final long id;
  final SourceFormat format;
  final StructType columns;
  final StructType partitions;
  final int columnsInFile;
  final boolean columnar;
  final Broadcast<SerializableConfiguration> hadoopConf;
  final String namespace;
  final boolean usesCache;
  final boolean cachesFibers;

  /** For each column, a digest of all but the file that decides what it decodes to. */
  final List<String> columnKeys = new ArrayList<>();

  /** All the filters that Spark's reader is given. */
  final List<Filter> pushedFilters;

  /** The filters by which Spark's reader may skip much of a file. */
  final List<Filter> selectiveFilters;

  /** The places of the columns that those filters name. */
  final List<Integer> filterColumns;

  /** Held so that the driver can build readers for as long as the RDD lives. */
  @SuppressWarnings("UnusedVariable")
  private final transient ReaderFactory factory;

  public ScanSpec(
      long id,
      FileSourceScanExec scan,
      SourceFormat format,
      Snapshot snapshot,
      ReaderFactory factory) {
    this.id = id;
    this.format = format;
    this.factory = factory;
    SQLConf conf = scan.relation().sparkSession().sessionState().conf();
    columns = scan.requiredSchema();
    partitions = scan.relation().partitionSchema();
    columnar = scan.supportsColumnar();
    hadoopConf = snapshot.broadcast();
    Caching caching = Caching.of(scan, format);
    usesCache = caching.isOn();
    cachesFibers = usesCache && !caching.isRaw();
    namespace = DecodingOptions.digest(SessionSettings.text(conf, SparkSettings.NAMESPACE));

    List<String> table = Arrays.asList(scan.relation().dataSchema().fieldNames());
    columnsInFile = table.size();
    String common =
        String.join(
            "\0",
            scan.relation().sparkSession().version(),
            format.name(),
            namespace,
            snapshot.decoding(),
            conf.sessionLocalTimeZone());
    for (StructField column : columns.fields()) {
      // ORC may match a table's columns to a file's by their places.
      String place =
          format == SourceFormat.ORC ? table.indexOf(column.name()) + "/" + table.size() : "";
      String description = new StructType(new StructField[] {column}).json();
      columnKeys.add(DecodingOptions.digest(common + "\0" + place + "\0" + description));
    }

    boolean pushes =
        format == SourceFormat.ORC ? conf.orcFilterPushDown() : conf.parquetFilterPushDown();
    pushedFilters = Scala.toJava(scan.pushedDownFilters());
    selectiveFilters =
        pushedFilters.stream().filter(filter -> pushes && !(filter instanceof IsNotNull)).toList();
    List<String> names = Arrays.asList(columns.fieldNames());
    filterColumns =
        selectiveFilters.stream()
            .flatMap(filter -> Arrays.stream(filter.v2references()))
            .map(path -> names.indexOf(path[0]))
            .toList();
  }

  /** Shared between scans, so not to be changed. */
  public Configuration hadoopConf() {
    return hadoopConf.value().value();
  }
}
