package dev.larder.spark.internal.fill;

import dev.larder.internal.entry.EntryKey;
import dev.larder.spark.internal.column.ColumnType;
import dev.larder.spark.internal.source.RowGroup;
import dev.larder.spark.internal.source.SourceFile;
import dev.larder.spark.internal.stock.Decoding;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.util.SizeEstimator;

/**
 * The same missing columns of consecutive row groups. One of Spark's readers decodes them all, so a
 * file of many small row groups is not opened again for each.
 *
 * @param scan how all the scan's columns are decoded
 * @param zone the JVM's time zone, as the keys have it
 * @param columns the columns' places in that scan
 * @param keys the fibers' keys, row group by row group
 * @param bytes a guess at their size in the file
 */
public record Stretch(
    Decoding scan,
    String zone,
    SourceFile file,
    List<RowGroup> groups,
    List<Integer> columns,
    List<ColumnType> types,
    List<EntryKey> keys,
    long bytes) {

  public long rows() {
    return groups.stream().mapToLong(RowGroup::rows).sum();
  }

  /** The same row groups, and those of the columns that are among the given ones. */
  public Stretch only(Collection<Integer> wanted) {
    int width = columns.size();
    List<Integer> places =
        IntStream.range(0, width).filter(i -> wanted.contains(columns.get(i))).boxed().toList();
    List<EntryKey> kept = new ArrayList<>();
    for (int first = 0; first < keys.size(); first += width) {
      for (int place : places) {
        kept.add(keys.get(first + place));
      }
    }
    return new Stretch(
        scan,
        zone,
        file,
        groups,
        places.stream().map(columns::get).toList(),
        places.stream().map(types::get).toList(),
        kept,
        bytes * places.size() / width);
  }

  /** The same columns of the row groups from one place up to another. */
  Stretch groups(int from, int to) {
    int width = columns.size();
    return new Stretch(
        scan,
        zone,
        file,
        groups.subList(from, to),
        columns,
        types,
        keys.subList(from * width, to * width),
        bytes * (to - from) / groups.size());
  }

  /** The heap that this keeps alive. */
  long heldBytes() {
    return file.heldBytes() + SizeEstimator.estimate(List.of(scan, groups, columns, types, keys));
  }
}
