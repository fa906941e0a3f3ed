package dev.larder.spark.internal.table.iceberg;

import dev.larder.spark.internal.column.RowBatches;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** Gives the rows of Iceberg's row reader, which any nested column calls for, in batches. */
final class BatchedReader implements RowGroupReader {
  private final RowGroupReader rows;
  private final RowBatches batches;
  private final Iterator<RowGroup> groups;
  private long leftInGroup;

  /** Takes over a reader. If it gives all the rows of some groups, no batch spans two of those. */
  BatchedReader(RowGroupReader rows, StructType columns, List<RowGroup> groups) {
    this.rows = rows;
    this.groups = groups.iterator();
    batches = new RowBatches(columns);
  }

  @Override
  public @Nullable Object next() {
    if (leftInGroup == 0) {
      leftInGroup = groups.hasNext() ? groups.next().rows() : Long.MAX_VALUE;
    }
    ColumnarBatch batch = batches.take(rows::next, leftInGroup);
    leftInGroup -= batch == null ? 0 : batch.numRows();
    return batch;
  }

  @Override
  public void close() {
    rows.close();
  }
}
