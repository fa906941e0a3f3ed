package dev.larder.spark.internal.shim;

import java.util.Collections;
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
import org.apache.spark.unsafe.types.VariantVal;
import org.apache.spark.util.collection.unsafe.sort.PrefixComparators;
import org.apache.spark.util.collection.unsafe.sort.RecordComparator;
import org.apache.spark.util.collection.unsafe.sort.UnsafeExternalSorter;
import scala.Option;

/** What is particular to Spark 4. */
public final class SparkLine {
  /** The lines that this jar is for. Constants, so that reading them loads nothing. */
  public static final String VERSIONS = "4.0, 4.1, 4.2";

  public static final String SCALA = "2.13";

  /** How many spill files Spark 4.2 merges at a time. */
  private static final int MERGE_WIDTH = 64;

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
    List<?> common =
        List.of(
            task.taskMemoryManager(),
            env.blockManager(),
            env.serializerManager(),
            task,
            order,
            PrefixComparators.BINARY,
            firstRows,
            pageBytes,
            spillRows);
    return (UnsafeExternalSorter)
        Overloads.call(
            UnsafeExternalSorter.class,
            "create",
            List.of(
                Overloads.plus(common, byPrefixAlone),
                Overloads.plus(common, Long.MAX_VALUE, byPrefixAlone),
                Overloads.plus(common, Long.MAX_VALUE, MERGE_WIDTH, byPrefixAlone)));
  }

  /** Spark's own error for a statement that does not parse. */
  public static ParseException syntaxError(
      String sql, int line, int column, Map<String, String> details) {
    List<?> place =
        Overloads.plus(
            List.of(Option.apply(line), Option.apply(column)),
            Collections.nCopies(7, Option.empty()).toArray());
    Origin at =
        Overloads.create(Origin.class, List.of(place, Overloads.plus(place, Option.empty())));
    String kind = "PARSE_SYNTAX_ERROR";
    return Overloads.create(
        ParseException.class,
        List.of(
            List.of(Option.apply(sql), at, kind, Scala.map(details)),
            List.of(Option.apply(sql), at, at, kind, Scala.map(details))));
  }

  /** A variant's value and metadata, which are how a column vector holds it. */
  public static byte[][] variantParts(SpecializedGetters row, int ordinal) {
    VariantVal variant = row.getVariant(ordinal);
    return new byte[][] {variant.getValue(), variant.getMetadata()};
  }

  /** The source's partitions that one task of a V2 scan reads. */
  public static List<InputPartition> inputsOf(DataSourceRDDPartition partition) {
    // Spark 4.2 has one optional partition where earlier lines have a sequence.
    Object inputs =
        Reflection.has(partition, "inputPartitions")
            ? Reflection.call(partition, "inputPartitions")
            : ((Option<?>) Reflection.call(partition, "inputPartition")).toList();
    return Scala.toJava((scala.collection.Iterable<?>) inputs).stream()
        .map(InputPartition.class::cast)
        .toList();
  }
}
