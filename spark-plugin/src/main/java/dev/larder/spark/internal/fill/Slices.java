package dev.larder.spark.internal.fill;

import dev.larder.spark.internal.source.FileColumn;
import dev.larder.spark.internal.source.RowGroup;
import dev.larder.spark.internal.source.SourceReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongFunction;

/**
 * Cuts a fill that runs behind a query into pieces of bounded memory. Spark's reader holds its
 * columns of a whole row group, so a large row group is taken a few columns at a time, by the sizes
 * in the file's footer.
 */
final class Slices {
  private static final long SLICE_BYTES = 48 << 20;

  /** A column cannot be cut. A larger one is cached only by a task that reads all of it. */
  private static final long COLUMN_BYTES =
      Math.max(SLICE_BYTES, Runtime.getRuntime().maxMemory() / 8);

  /** Each fiber has a descriptor and a buffer until its slice is published. */
  private static final int SLICE_FIBERS = 256;

  private Slices() {}

  static List<Stretch> of(Stretch stretch, SourceReader source) throws IOException {
    List<Stretch> slices = new ArrayList<>();
    for (List<Integer> columns : columnSets(stretch, source)) {
      Stretch narrow = stretch.only(Set.copyOf(columns));
      int step = SLICE_FIBERS / columns.size();
      for (int from = 0; from < stretch.groups().size(); from += step) {
        slices.add(narrow.groups(from, Math.min(stretch.groups().size(), from + step)));
      }
    }
    return slices;
  }

  private static List<List<Integer>> columnSets(Stretch stretch, SourceReader source)
      throws IOException {
    ToLongFunction<String> sizes = sizes(stretch, source);
    List<List<Integer>> sets = new ArrayList<>();
    List<Integer> set = new ArrayList<>();
    long bytes = 0;
    for (int column : stretch.columns()) {
      long size = sizes.applyAsLong(stretch.scan().columns().apply(column).name());
      if (size > COLUMN_BYTES) {
        continue;
      }
      if (sets.isEmpty() || bytes + size > SLICE_BYTES || set.size() == SLICE_FIBERS) {
        set = new ArrayList<>();
        sets.add(set);
        bytes = 0;
      }
      set.add(column);
      bytes += size;
    }
    return sets;
  }

  /** A column that is not found by its name may be matched by place or id, so to the largest. */
  private static ToLongFunction<String> sizes(Stretch stretch, SourceReader source)
      throws IOException {
    long groupBytes = stretch.groups().stream().mapToLong(RowGroup::bytes).max().orElse(0);
    if (groupBytes <= SLICE_BYTES) {
      return name -> 0;
    }
    Map<String, Long> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (FileColumn column : stretch.scan().format().columns(source)) {
      byName.merge(column.name(), Math.min(groupBytes, column.mostBytes()), Math::max);
    }
    long largest = byName.values().stream().max(Long::compare).orElse(groupBytes);
    return name -> byName.getOrDefault(name, largest);
  }
}
