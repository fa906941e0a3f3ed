package dev.larder.spark.internal.sql;

import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.shim.AnalysisErrors;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.EqualTo;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The table that a LARDER statement names, in any format that Larder caches. */
interface CachedTable {
  /** Each folder of a request costs one pass over a node's entries. */
  int MAX_FOLDERS = 4096;

  /** Finds the table. An unknown one gets Spark's own error. */
  static CachedTable of(SparkSession spark, TableReference target) throws AnalysisException {
    LogicalPlan relation = target.resolve(spark);
    return IcebergTable.matches(relation)
        ? new IcebergTable(spark, target, (DataSourceV2Relation) relation)
        : new FileTable(spark, target, relation, "be cached");
  }

  TableReference target();

  /** The columns that a PARTITION clause may name. */
  StructType partitionColumns();

  /** The names of the columns that a WHERE clause may use. */
  default List<String> prunableColumns() {
    return List.of(partitionColumns().fieldNames());
  }

  /** The folders of the whole table. Some of its files may lie elsewhere. */
  List<SourcePath> roots() throws AnalysisException;

  /**
   * The data files that the clauses select, or all. Throws if a PARTITION clause alone selects
   * none.
   */
  List<SourcePath> paths() throws AnalysisException;

  /** The lists of columns that queries read in different ways, given all those that are wanted. */
  default List<List<StructField>> readings(List<StructField> wanted) {
    return List.of(wanted);
  }

  /** The folders that hold the selected files, and that held any files since removed. */
  default List<SourcePath> folders() throws AnalysisException {
    boolean isWhole = target().isWhole();
    List<SourcePath> roots = isWhole ? roots() : List.of();
    Set<SourcePath> folders = new LinkedHashSet<>(roots);
    for (SourcePath file : paths()) {
      if (folders.size() <= MAX_FOLDERS && roots.stream().noneMatch(root -> root.contains(file))) {
        folders.add(isWhole || hasFoldersByPartition(file) ? file.folder() : file);
      }
    }
    if (folders.size() > MAX_FOLDERS) {
      throw AnalysisErrors.of(
          "The statement covers more than %s separate paths of %s. Name their common folder, as in"
              + " PATH '/some/folder', or fewer partitions.",
          MAX_FOLDERS, target());
    }
    return List.copyOf(folders);
  }

  /**
   * Whether a file's folder holds only its partition. A table format may mix them in any folder.
   */
  boolean hasFoldersByPartition(SourcePath file);

  /** The rows that the clauses select, or all. */
  default Dataset<Row> rows(SparkSession spark) throws AnalysisException {
    Dataset<Row> rows = rowsOfPartition(spark);
    return target().predicate() == null ? rows : new PartitionPredicate(this, rows).rows();
  }

  /** The rows that the PARTITION clause selects, or all. */
  default Dataset<Row> rowsOfPartition(SparkSession spark) throws AnalysisException {
    Dataset<Row> rows = spark.table(target().toString());
    for (Expression filter :
        PartitionFilters.of(target(), partitionColumns(), spark.sessionState().conf())) {
      Object value =
          filter instanceof EqualTo equal && equal.right() instanceof Literal literal
              ? CatalystTypeConverters.convertToScala(literal.value(), literal.dataType())
              : null;
      rows = rows.where(column(((Attribute) filter.references().head()).name()).eqNullSafe(value));
    }
    return rows;
  }

  static Column column(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }
}
