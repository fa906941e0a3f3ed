package dev.larder.spark.internal.sql;

import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.shim.AnalysisErrors;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.SourceFormat;
import dev.larder.spark.internal.table.delta.DeltaFormat;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.catalog.CatalogTable;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.CatalogFileIndex;
import org.apache.spark.sql.execution.datasources.FileIndex;
import org.apache.spark.sql.execution.datasources.HadoopFsRelation;
import org.apache.spark.sql.execution.datasources.InMemoryFileIndex;
import org.apache.spark.sql.execution.datasources.LogicalRelation;
import org.apache.spark.sql.execution.datasources.NoopCache$;
import org.apache.spark.sql.execution.datasources.PartitionDirectory;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Option;

/** The files behind a statement's table. */
class FileTable implements CachedTable {
  final TableReference target;
  final HadoopFsRelation relation;
  final SourceFormat format;
  final SQLConf conf;
  final Option<CatalogTable> catalogTable;
  private final SparkSession spark;
  private @Nullable FileIndex listing;

  /**
   * Takes the table that a statement names, as {@link TableReference#resolve} gives it.
   *
   * @param purpose completes "It cannot ..." for a table of another kind
   */
  FileTable(SparkSession spark, TableReference target, LogicalPlan resolved, String purpose)
      throws AnalysisException {
    this.spark = spark;
    this.target = target;
    LogicalRelation table = resolved instanceof LogicalRelation leaf ? leaf : null;
    HadoopFsRelation files =
        table != null && table.relation() instanceof HadoopFsRelation found ? found : null;
    SourceFormat format = files == null ? null : SourceFormat.of(files.fileFormat());
    if (table == null
        || files == null
        || format == null
        || !(format.isExactly(files.fileFormat()) || DeltaFormat.matches(files.fileFormat()))) {
      throw AnalysisErrors.of(
          "%s cannot %s, as it is %s. Name a Parquet or ORC table, a path, or a view"
              + " that only gives its files a name.",
          target,
          purpose,
          files == null
              ? "not read by Spark's own file scan alone"
              : format == null
                  ? "stored as " + files.fileFormat()
                  : "read by " + files.fileFormat().getClass().getSimpleName());
    }
    relation = files;
    catalogTable = table.catalogTable();
    this.format = format;
    conf = spark.sessionState().conf();
  }

  /** The data files that the clauses select, or all, as they are now. */
  List<FileStatus> files() throws AnalysisException {
    List<Expression> filters =
        target.predicate() == null
            ? PartitionFilters.of(target, relation.partitionSchema(), conf)
            : new PartitionPredicate(this, rowsOfPartition(spark)).forListing();
    // Spark's listings ignore a filter that names no column.
    List<FileStatus> files = filters.contains(Literal.FalseLiteral()) ? List.of() : list(filters);
    target.requireFiles(files);
    return files;
  }

  @Override
  public TableReference target() {
    return target;
  }

  @Override
  public StructType partitionColumns() {
    return relation.partitionSchema();
  }

  @Override
  public List<SourcePath> roots() {
    return Scala.toJava(relation.location().rootPaths()).stream()
        .map(root -> SourcePath.of(root.toUri()))
        .toList();
  }

  @Override
  public List<SourcePath> paths() throws AnalysisException {
    return files().stream().map(file -> SourcePath.of(file.getPath().toUri())).toList();
  }

  @Override
  public boolean hasFoldersByPartition(SourcePath file) {
    return !DeltaFormat.matches(relation.fileFormat()) || file.isInPartitionFolder();
  }

  List<FileStatus> list(List<Expression> partitionFilters) {
    if (listing == null) {
      listing = freshListing();
    }
    List<FileStatus> files = new ArrayList<>();
    for (PartitionDirectory partition :
        Scala.toJava(
            listing.listFiles(Scala.seq(partitionFilters), Scala.seq(List.<Expression>of())))) {
      Scala.toJava(partition.files()).forEach(file -> files.add(file.fileStatus()));
    }
    files.removeIf(file -> file.getLen() == 0);
    return files;
  }

  /**
   * Lists the files anew. Refreshing the table's own listing would change what its next query
   * returns.
   */
  private FileIndex freshListing() {
    FileIndex own = relation.location();
    if (own instanceof CatalogFileIndex) {
      return new CatalogFileIndex(relation.sparkSession(), catalogTable.get(), own.sizeInBytes());
    } else if (own instanceof InMemoryFileIndex) {
      return new InMemoryFileIndex(
          relation.sparkSession(),
          own.rootPaths(),
          relation.options(),
          Option.apply(relation.schema()),
          NoopCache$.MODULE$,
          Option.empty(),
          Option.empty());
    }
    return own;
  }
}
