package dev.larder.spark.internal.sql;

import dev.larder.spark.internal.driver.LarderDriver;
import dev.larder.spark.internal.index.build.BuildResult;
import dev.larder.spark.internal.index.build.IndexJobs;
import dev.larder.spark.internal.index.catalog.DecodingKey;
import dev.larder.spark.internal.index.catalog.Definition;
import dev.larder.spark.internal.index.catalog.Index;
import dev.larder.spark.internal.index.catalog.IndexFolder;
import dev.larder.spark.internal.index.catalog.IndexPart;
import dev.larder.spark.internal.index.catalog.IndexPermissions;
import dev.larder.spark.internal.index.catalog.IndexUpdate;
import dev.larder.spark.internal.index.catalog.KnownIndexes;
import dev.larder.spark.internal.index.catalog.TableRoot;
import dev.larder.spark.internal.shim.AnalysisErrors;
import dev.larder.spark.internal.stock.ConfSnapshot;
import dev.larder.spark.internal.table.delta.DeltaFormat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A table's files, and the folder of their indexes. */
final class IndexedTable extends FileTable {
  /** What a build returns: the files that it could not index, which queries scan. */
  static final StructType LEFT_OUT =
      new StructType()
          .add("key_name", DataTypes.StringType)
          .add("file_not_indexed", DataTypes.StringType)
          .add("reason", DataTypes.StringType);

  private static final Logger LOG = LoggerFactory.getLogger(IndexedTable.class);

  /** Keeps a manifest within what the driver can hold. */
  private static final int MAX_FILES = 200_000;

  final Configuration hadoopConf;
  final TableRoot root;
  final IndexFolder folder;
  final IndexJobs jobs;
  private final ConfSnapshot snapshot;
  private final KnownIndexes known;

  /** Finds the table that a statement names. An unknown one gets Spark's own error. */
  IndexedTable(SparkSession spark, LarderDriver driver, TableReference target)
      throws AnalysisException, IOException {
    super(spark, target, requirePlainFiles(target, target.resolve(spark)), "have an index");
    known = driver.indexes();
    TableRoot common = TableRoot.of(relation, catalogTable);
    if (common == null) {
      throw AnalysisErrors.of(
          "%s cannot have an index, as its paths are not in one folder.", target);
    }
    root = common;

    hadoopConf = spark.sessionState().newHadoopConfWithOptions(relation.options());
    folder = IndexFolder.at(root.indexFolder(conf), hadoopConf);
    snapshot = driver.snapshot(relation);
    jobs = new IndexJobs(relation, root, snapshot);
  }

  private static LogicalPlan requirePlainFiles(TableReference target, LogicalPlan table)
      throws AnalysisException {
    boolean isDelta =
        table instanceof LogicalRelation leaf
            && leaf.relation() instanceof HadoopFsRelation files
            && DeltaFormat.matches(files.fileFormat());
    if (isDelta || IcebergTable.matches(table)) {
      throw AnalysisErrors.of(
          "%s cannot have an index, as it is %s table. An index finds columns by their names in"
              + " the files, and such a table can rename columns and delete rows without changing a"
              + " file. Its scans are cached without an index; to speed up lookups, %s.",
          target,
          isDelta ? "a Delta" : "an Iceberg",
          isDelta ? "cluster it by their columns" : "sort it by their columns");
    }
    return table;
  }

  /** How the session decodes an index's columns. */
  DecodingKey reading(List<StructField> fields) {
    return new DecodingKey(DecodingKey.decodingOf(relation, snapshot, fields));
  }

  /** Whether a part's file is one that the PARTITION clause selects, or was in such a folder. */
  Predicate<IndexPart> inScope(List<FileStatus> files) {
    Set<Path> folders =
        files.stream().map(file -> file.getPath().getParent()).collect(Collectors.toSet());
    return part ->
        target.partition().isEmpty() || folders.contains(root.fileOf(part.file()).getParent());
  }

  /**
   * Publishes an index that has the kept parts and a new part for each file to build.
   *
   * @return a row of {@link #LEFT_OUT} for each file that could not be indexed
   */
  List<Row> update(
      Definition definition, @Nullable Index before, List<IndexPart> kept, List<FileStatus> toBuild)
      throws AnalysisException, IOException {
    if (before != null && before.isNewer()) {
      throw AnalysisErrors.of(
          "The index `%s` on %s cannot be changed: %s.",
          before.name(), target, before.faults().get(0));
    }
    int count = kept.size() + toBuild.size();
    if (count > MAX_FILES) {
      throw AnalysisErrors.of(
          "The index `%s` would cover %s files; the limit is %s. Index some partitions only.",
          definition.name(), count, MAX_FILES);
    }
    List<FileStatus> all = list(List.of());
    try (IndexUpdate update =
        new IndexUpdate(folder, definition, before, IndexPermissions.of(all))) {
      List<IndexPart> parts = new ArrayList<>(kept);
      List<Row> leftOut = new ArrayList<>();
      if (!toBuild.isEmpty()) {
        List<StructField> fields =
            Objects.requireNonNull(definition.fieldsIn(relation.dataSchema(), conf));
        for (BuildResult result :
            jobs.build(definition.kind(), fields, toBuild, all.size(), update.folder())) {
          if (result.part() != null) {
            parts.add(result.part());
          } else {
            String file = new Path(result.file()).toString();
            LOG.warn(
                "Larder leaves {} out of the index {}, as {}",
                file,
                definition.name(),
                result.whyNoPart());
            leftOut.add(RowFactory.create(definition.name(), file, result.whyNoPart()));
          }
        }
      }
      if (!update.publish(parts)) {
        throw AnalysisErrors.of(
            "The index `%s` on %s was dropped or created by someone else while this statement ran.",
            definition.name(), target);
      }
      return leftOut;
    } finally {
      changed();
    }
  }

  /** Makes this application's next query look at the folder again. */
  void changed() throws IOException {
    known.forget(root.indexFolder(conf));
  }
}
