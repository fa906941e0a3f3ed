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
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.types.AtomicType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** An Iceberg table that a statement names. Its files are those that Iceberg plans for a query. */
record IcebergTable(SparkSession spark, TableReference target, DataSourceV2Relation relation)
    implements CachedTable {
  static boolean matches(@Nullable LogicalPlan relation) {
    return relation instanceof DataSourceV2Relation v2 && IcebergBatch.isIcebergs(v2.table());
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
    List<SourcePath> files = scan().files();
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
