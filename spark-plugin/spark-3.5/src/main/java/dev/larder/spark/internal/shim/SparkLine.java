package dev.larder.spark.internal.shim;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.parser.ParseException;
import org.apache.spark.sql.catalyst.trees.Origin;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.execution.datasources.v2.DataSourceRDDPartition;
import org.apache.spark.util.collection.unsafe.sort.PrefixComparators;
import org.apache.spark.util.collection.unsafe.sort.RecordComparator;
import org.apache.spark.util.collection.unsafe.sort.UnsafeExternalSorter;
import scala.Option;

/** What is particular to Spark 3.5. */
public final class SparkLine {
  /** The lines that this jar is for. Constants, so that reading them loads nothing. */
  public static final String VERSIONS = "3.5";

  public static final String SCALA = "2.12";

  private SparkLine() {}

  /** A sorter for the running task, by unsigned prefix and then by the comparator. */
  public static UnsafeExternalSorter newSorter(
      Supplier<RecordComparator> order,
      int firstRows,
      long pageBytes,
      int spillRows,
      boolean byPrefixAlone) {
    TaskContext task = TaskContext.get();
    SparkEnv env = SparkEnv.get();
    return UnsafeExternalSorter.create(
        task.taskMemoryManager(),
        env.blockManager(),
        env.serializerManager(),
        task,
        order,
        PrefixComparators.BINARY,
        firstRows,
        pageBytes,
        spillRows,
        byPrefixAlone);
  }

  /** Spark's own error for a statement that does not parse. */
  public static ParseException syntaxError(
      String sql, int line, int column, Map<String, String> details) {
    Origin at =
        new Origin(
            Option.apply(line),
            Option.apply(column),
            Option.empty(),
            Option.empty(),
            Option.empty(),
            Option.empty(),
            Option.empty());
    return new ParseException(Option.apply(sql), at, at, "PARSE_SYNTAX_ERROR", Scala.map(details));
  }

  /** Never called: no column of this line has the type. */
  @SuppressWarnings("DoNotCallSuggester") // The shared source must be able to name it.
  public static byte[][] variantParts(SpecializedGetters row, int ordinal) {
    throw new UnsupportedOperationException("Spark 3.5 has no variant type");
  }

  /** The source's partitions that one task of a V2 scan reads. */
  public static List<InputPartition> inputsOf(DataSourceRDDPartition partition) {
    return Scala.toJava(partition.inputPartitions());
  }
}
