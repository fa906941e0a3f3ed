package dev.larder.spark.internal.table.iceberg;

import dev.larder.internal.entry.SourcePath;
import dev.larder.internal.settings.SettingValues;
import dev.larder.spark.internal.column.RowBatches;
import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.placement.PlacedPartition;
import dev.larder.spark.internal.scan.ScanSpec;
import dev.larder.spark.internal.settings.SessionSettings;
import dev.larder.spark.internal.settings.SparkSettings;
import dev.larder.spark.internal.shim.Fields;
import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.shim.SparkLine;
import dev.larder.spark.internal.source.CachingChoice;
import dev.larder.spark.internal.source.SourceFormat;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.Partition;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.execution.datasources.v2.BatchScanExec;
import org.apache.spark.sql.execution.datasources.v2.DataSourceRDD;
import org.apache.spark.sql.execution.datasources.v2.DataSourceRDDPartition;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2ScanExecBase;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** What the driver needs to know of a scan that Iceberg has planned. It never changes that scan. */
public final class IcebergBatch {
  private static final String SOURCE = IcebergRelease.PACKAGE + "spark.source.";
  private static final Set<String> QUERIES =
      Set.of(SOURCE + "SparkBatchQueryScan", SOURCE + "SparkIncrementalAppendScan");

  private final BatchScanExec node;

  private IcebergBatch(BatchScanExec node) {
    this.node = node;
  }

  /** Whether a scan of any kind is one of Iceberg's. */
  public static boolean matches(DataSourceV2ScanExecBase node) {
    return node.scan() != null && isIcebergs(node.scan());
  }

  /** Whether one of a connector's objects, such as a table, comes from Iceberg's connector. */
  public static boolean isIcebergs(Object value) {
    return value.getClass().getName().startsWith(SOURCE);
  }

  /** The view of a plan node, or null if that is no batch scan of Iceberg's. */
  public static @Nullable IcebergBatch of(SparkPlan node) {
    return node instanceof BatchScanExec batch && matches(batch) ? new IcebergBatch(batch) : null;
  }

  public BatchScanExec node() {
    return node;
  }

  /** The table's name, with its catalog. */
  public String name() {
    return node.table().name();
  }

  public SourcePath location() {
    return SourcePath.of(locationUri());
  }

  public int columnsInTable() {
    return ((List<?>) Reflection.call(Reflection.call(table(), "schema"), "columns")).size();
  }

  public CachingChoice caching(SQLConf conf) {
    return CachingChoice.of(conf, SourceFormat.PARQUET, name(), () -> List.of(location()));
  }

  /**
   * Why the scan must be left to Iceberg, or null if it need not be. It asks the source nothing.
   */
  public @Nullable String whyUnsupported() {
    String whyNot = whyNotATable();
    if (whyNot != null) {
      return whyNot;
    }
    // Planning may fail, and that is then the query's own failure.
    List<?> planned = taskGroups();
    try {
      if (projection().has(Projection.DELETED_ID)) {
        return "it reads the column _deleted";
      }
      return planned.isEmpty() ? null : whyNotTheseFiles(planned);
    } catch (Exception | LinkageError e) {
      return "this release of Iceberg does not read as Larder expects (" + e + ")";
    }
  }

  /** Why the scan is no query of a table's data files in a known release, or null if it is one. */
  public @Nullable String whyNotATable() {
    String unknown = IcebergRelease.of(node.scan()).whyUnknown();
    Class<?> kind = node.scan().getClass();
    if (unknown != null) {
      return unknown;
    } else if (kind.getSimpleName().contains("Changelog")) {
      return "it reads a changelog, which Iceberg computes";
    } else if (!QUERIES.contains(kind.getName())) {
      return "a " + kind.getSimpleName() + " reads files that are about to be replaced";
    }
    return Reflection.isA(table(), IcebergRelease.PACKAGE + "BaseMetadataTable")
        ? "it reads a metadata table"
        : null;
  }

  /** One file that can be cached is enough, since a task leaves each of the others to Iceberg. */
  private @Nullable String whyNotTheseFiles(List<?> planned) throws ReflectiveOperationException {
    PartitionTemplate.requireKnownShape(
        IcebergRelease.classOf(node.scan(), "spark.source.SparkInputPartition"));
    FileTask first =
        planned.stream()
            .flatMap(FileTask::ofGroup)
            .filter(task -> task.whyUncacheable() == null)
            .findFirst()
            .orElse(null);
    Object factory = node.readerFactory();
    boolean givesRows = !factory.getClass().getSimpleName().contains("Columnar");
    if (first == null) {
      return FileTask.ofGroup(planned.get(0)).findFirst().orElseThrow().whyUncacheable();
    } else if (givesRows && !RowBatches.canHold(node.schema())) {
      return "Spark cannot put the types of its columns in vectors";
    } else if (!givesRows && Fields.get(factory, "parquetConf").toString().contains("COMET")) {
      return "spark.sql.iceberg.parquet.reader-type is COMET";
    }
    return new IcebergFiles(Reflection.call(table(), "io"), null).whyUncacheable(first.dataFile());
  }

  /** The scan keeps these, whereas each new list of partitions costs two broadcasts. */
  private List<?> taskGroups() {
    return (List<?>) Reflection.call(node.scan(), "taskGroups");
  }

  /** The bytes of the files that the scan reads. */
  public long sizeInBytes() {
    return taskGroups().stream()
        .mapToLong(group -> (Long) Reflection.call(group, "sizeBytes"))
        .sum();
  }

  /** The data files that the scan reads. */
  public List<SourcePath> files() {
    return taskGroups().stream()
        .flatMap(FileTask::ofGroup)
        .map(task -> SourcePath.of(task.toPath().toUri()))
        .distinct()
        .toList();
  }

  /** How many filters Iceberg was given that do more than exclude nulls. */
  public long countFilters() {
    return ((List<?>) member("filters", "filterExpressions"))
        .stream()
            .filter(filter -> !Reflection.call(filter, "op").toString().equals("NOT_NULL"))
            .count();
  }

  /** Iceberg's partitions, each as one task would read it, from before any runtime filter. */
  public List<List<InputPartition>> plannedPartitions() {
    return Scala.toJava(node.inputPartitions()).stream().map(List::of).toList();
  }

  /** The partitions that Spark would read, after runtime filters and grouping. The node has run. */
  public List<List<InputPartition>> finalPartitions() {
    List<List<InputPartition>> all = new ArrayList<>();
    // Spark has an RDD of another class where a runtime filter has left nothing.
    for (Partition partition :
        node.inputRDD() instanceof DataSourceRDD rdd ? rdd.partitions() : new Partition[0]) {
      all.add(SparkLine.inputsOf((DataSourceRDDPartition) partition));
    }
    return all;
  }

  /** A task for each list of Iceberg's partitions, which prefers the hosts that those prefer. */
  public static List<FilePartition> tasksOf(List<List<InputPartition>> partitions) {
    List<FilePartition> tasks = new ArrayList<>();
    for (List<InputPartition> own : partitions) {
      tasks.add(
          new PlacedPartition(
              tasks.size(),
              own.stream().<PartitionedFile>flatMap(FileTask::allOf).toList(),
              own.stream().flatMap(one -> Stream.of(one.preferredLocations())).toList()));
    }
    return tasks;
  }

  /**
   * Describes the scan to its tasks.
   *
   * @param partition any of those that the tasks were made from
   * @param inBatches whether the consumer takes batches, whatever Iceberg's reader gives
   * @param filters those by which Iceberg may skip row groups
   */
  public IcebergScan describe(
      InputPartition partition, boolean inBatches, List<Filter> filters, SQLConf conf) {
    IcebergRelease release = IcebergRelease.of(partition);
    PartitionTemplate partitions = new PartitionTemplate(partition);
    SettingValues settings = SessionSettings.of(conf);
    ScanSpec spec =
        new ScanSpec(
            node.schema(),
            new StructType(),
            columnsInTable(),
            inBatches ? ScanSpec.Output.BATCHES : ScanSpec.Output.ROWS,
            !caching(conf).isRaw(),
            settings.get(SparkSettings.COMPACT),
            false,
            filters.stream().anyMatch(ScanSpec::maySkipMuch),
            ScanSpec.columnsOf(filters, node.schema()),
            false);
    List<Projection.Field> fields = new ArrayList<>(projection().fields());
    if (fields.size() != spec.columns().size()) {
      throw new IllegalStateException("Iceberg reads other columns than Spark's node has");
    }
    fields.add(Projection.deletedOf(partition));
    String namespace = Digest.text(settings.get(SparkSettings.NAMESPACE));
    String common =
        String.join(
            "\0",
            org.apache.spark.package$.MODULE$.SPARK_VERSION(),
            "Iceberg " + release.version(),
            node.supportsColumnar() ? "batches" : "rows",
            namespace,
            Digest.text(String.valueOf(partitions.nameMapping())));
    return new IcebergScan(
        spec,
        release,
        new IcebergReaders(
            node.readerFactory(),
            partitions,
            node.supportsColumnar(),
            fields,
            spec.withHiddenDeletes().columns()),
        namespace,
        fields.stream().map(field -> Digest.text(common + "\0" + field.shape())).toList(),
        locationUri());
  }

  private URI locationUri() {
    return new Path((String) Reflection.call(table(), "location")).toUri();
  }

  private Object table() {
    return Reflection.call(node.scan(), "table");
  }

  private Projection projection() {
    return Projection.of(member("projection", "expectedSchema"));
  }

  /** Calls a method of the scan that has one name for Spark 4.1 and another for earlier lines. */
  private Object member(String newer, String older) {
    return Reflection.call(node.scan(), Reflection.has(node.scan(), newer) ? newer : older);
  }
}
