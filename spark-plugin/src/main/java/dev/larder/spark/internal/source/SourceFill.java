package dev.larder.spark.internal.source;

import dev.larder.spark.internal.table.FillSource;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToLongFunction;

/** Decodes a file's columns for a background fill, through the input that the query used. */
record SourceFill(ColumnDecoder decoder, SourceFile file, SourceInput input) implements FillSource {
  @Override
  public RowGroupReader read(List<Integer> columns, List<RowGroup> groups) {
    return decoder.open(columns, groups, input);
  }

  /** A column that is not found by name may be matched by position or id, so to the largest. */
  @Override
  public IntToLongFunction columnBytes() {
    Map<String, Long> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    try {
      for (FileColumn column : file.format().columns(input)) {
        byName.merge(column.name(), column.mostBytes(), Math::max);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    long largest = byName.values().stream().max(Long::compare).orElse(Long.MAX_VALUE);
    return column -> byName.getOrDefault(decoder.nameInFile(column), largest);
  }

  @Override
  public long heldBytes() {
    return file.heldBytes() + input.heldBytes() + decoder.heldBytes();
  }

  @Override
  public void close() {
    input.close();
  }
}
