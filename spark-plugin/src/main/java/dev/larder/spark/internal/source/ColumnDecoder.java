package dev.larder.spark.internal.source;

import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import java.util.List;

/** Decodes a split's columns for a fill. It holds none of the scan's filters. */
public interface ColumnDecoder {
  /** Opens a reader of batches that hold every row of some columns, given by their positions. */
  RowGroupReader open(List<Integer> columns, List<RowGroup> groups, SourceInput input);

  /** The name that a column most likely has in the file, for estimates of its size. */
  String nameInFile(int column);

  /** The heap that this keeps alive. */
  long heldBytes();
}
