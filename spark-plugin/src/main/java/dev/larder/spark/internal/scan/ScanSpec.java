package dev.larder.spark.internal.scan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.sources.EqualTo;
import org.apache.spark.sql.sources.Filter;
import org.apache.spark.sql.sources.In;
import org.apache.spark.sql.sources.IsNotNull;
import org.apache.spark.sql.sources.Not;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * What reading through the cache needs to know of a scan, whatever its table format.
 *
 * @param columns the columns that come from the files
 * @param partitions the columns after those, which have one value for a whole split
 * @param columnsInFile how many columns the files have, for estimates of a column's size
 * @param cachesFibers false if the scan only uses indexes, or caches raw bytes
 * @param compacts whether its fills spend time to save room
 * @param ignoresCorruptFiles whether Spark ends a split at a failure, and goes on with the next
 * @param isSelective whether the stock reader has filters by which it may skip much of a file
 * @param filterColumns the positions of the columns that those filters name
 * @param hidesDeletes whether the last of the columns is true for deleted rows. The scan drops
 *     those rows and that column, and the stock reader gives neither
 */
public record ScanSpec(
    StructType columns,
    StructType partitions,
    int columnsInFile,
    Output output,
    boolean cachesFibers,
    boolean compacts,
    boolean ignoresCorruptFiles,
    boolean isSelective,
    List<Integer> filterColumns,
    boolean hidesDeletes)
    implements Serializable {
  /** The form in which Spark expects a scan's data. A very wide scan gives rows. */
  public enum Output {
    BATCHES,
    ROWS,
    UNSAFE_ROWS
  }

  /** A filter that excludes single values lets a reader skip only pages that hold nothing else. */
  public static boolean maySkipMuch(Filter filter) {
    return !(filter instanceof IsNotNull
        || (filter instanceof Not not
            && (not.child() instanceof EqualTo || not.child() instanceof In)));
  }

  /** The positions of the columns that some filters name. */
  public static List<Integer> columnsOf(List<Filter> filters, StructType columns) {
    List<String> names = List.of(columns.fieldNames());
    return filters.stream()
        .flatMap(filter -> Arrays.stream(filter.v2references()))
        .map(path -> names.indexOf(path[0]))
        .distinct()
        .toList();
  }

  /** This scan, for a split that has deleted rows. */
  public ScanSpec withHiddenDeletes() {
    return new ScanSpec(
        columns.add("deleted", DataTypes.BooleanType),
        partitions,
        columnsInFile,
        output,
        cachesFibers,
        compacts,
        ignoresCorruptFiles,
        isSelective,
        filterColumns,
        true);
  }
}
