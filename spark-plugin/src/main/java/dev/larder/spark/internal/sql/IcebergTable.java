package dev.larder.spark.internal.sql;

import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.column.Physical;
import dev.larder.spark.internal.shim.AnalysisErrors;
import dev.larder.spark.internal.table.iceberg.IcebergBatch;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LocalRelation;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** An Iceberg table that a statement names. Its files are those that Iceberg plans for a query. */
final class IcebergTable implements CachedTable {
  /**
   * A predicate that Iceberg cannot apply itself becomes a list of at most this many partitions.
   */
  private static final int MAX_LISTED = 10_000;

  private final SparkSession spark;
  private final TableReference target;
  private final DataSourceV2Relation relation;
  private @Nullable Dataset<Row> selected;

  IcebergTable(SparkSession spark, TableReference target, DataSourceV2Relation relation) {
    this.spark = spark;
    this.target = target;
    this.relation = relation;
  }

  static boolean matches(@Nullable LogicalPlan relation) {
    return relation instanceof DataSourceV2Relation v2 && IcebergBatch.isIcebergs(v2.table());
  }

  @Override
  public TableReference target() {
    return target;
  }

  /** Iceberg also prunes by a column that partitions the table through a transform. */
  @Override
  public List<String> prunableColumns() {
    return Stream.of(relation.table().partitioning())
        .flatMap(transform -> Stream.of(transform.references()))
        .map(column -> column.fieldNames()[0])
        .distinct()
        .toList();
  }

  /** The columns whose own values partition the table. */
  @Override
  public StructType partitionColumns() {
    Set<List<String>> paths = new HashSet<>();
    for (Transform transform : relation.table().partitioning()) {
      if (transform.name().equals("identity")) {
        paths.add(List.of(transform.references()[0].fieldNames()));
      }
    }
    return new StructType(
        Stream.of(relation.schema().fields())
            .filter(column -> paths.contains(List.of(column.name())))
            .toArray(StructField[]::new));
  }

  @Override
  public List<SourcePath> roots() throws AnalysisException {
    return List.of(scan().location());
  }

  @Override
  public List<SourcePath> paths() throws AnalysisException {
    boolean isNone = rows(spark).queryExecution().optimizedPlan() instanceof LocalRelation;
    List<SourcePath> files = isNone ? List.of() : scan().files();
    target.requireFiles(files);
    return files;
  }

  @Override
  public boolean hasFoldersByPartition(SourcePath file) {
    return file.isInPartitionFolder();
  }

  /** Iceberg has one reader for flat columns alone, and another as soon as one is nested. */
  @Override
  public List<List<StructField>> readings(List<StructField> wanted) {
    List<StructField> flat = wanted.stream().filter(column -> isFlat(column.dataType())).toList();
    return flat.isEmpty() || flat.equals(wanted) ? List.of(wanted) : List.of(wanted, flat);
  }

  private static boolean isFlat(DataType type) {
    return type instanceof AtomicType && Physical.of(type) != Physical.VARIANT;
  }

  @Override
  public Dataset<Row> rows(SparkSession session) throws AnalysisException {
    if (selected == null) {
      Dataset<Row> all = rowsOfPartition(session);
      selected = target.predicate() == null ? all : pruned(all, new PartitionPredicate(this, all));
    }
    return selected;
  }

  /**
   * The selected rows, under a filter by which Iceberg leaves the other files out. It prunes by
   * comparisons with constants, and would read every file for any other expression.
   */
  private Dataset<Row> pruned(Dataset<Row> all, PartitionPredicate predicate)
      throws AnalysisException {
    Dataset<Row> rows = predicate.rows();
    List<Expression> left = IcebergResiduals.of(rows);
    if (left.isEmpty()) {
      return rows;
    } else if (List.of(partitionColumns().fieldNames()).containsAll(predicate.columns())) {
      List<Row> values = IcebergResiduals.distinct(rows, predicate.columns(), MAX_LISTED + 1);
      if (values.size() > MAX_LISTED) {
        throw predicate.refusal(
            "selects more than %s partitions by a function. Compare the columns themselves with constants"
                .formatted(MAX_LISTED));
      }
      return all.where(IcebergResiduals.anyOf(values, predicate.columns()));
    } else if (!left.stream().allMatch(IcebergResiduals::isComparison)) {
      throw predicate.refusal(
          "is not one by which Iceberg can choose files. Compare a column that is partitioned"
              + " through a transform directly with constants, as in ts >= '2026-01-01'");
    }
    return rows;
  }

  private IcebergBatch scan() throws AnalysisException {
    IcebergBatch scan =
        IcebergBatch.of(rows(spark).queryExecution().sparkPlan().collectLeaves().head());
    if (scan == null) {
      throw AnalysisErrors.of("%s cannot be cached, as Spark reads it in another way.", target);
    }
    String whyNot = scan.whyNotATable();
    if (whyNot != null) {
      throw AnalysisErrors.of("%s cannot be cached, as %s.", target, whyNot);
    }
    return scan;
  }
}
