package dev.larder.spark.internal.column;

import dev.larder.internal.fiber.FiberFormat;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.execution.RowToColumnConverter;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/** Copies rows into batches, for a format whose reader gives only rows. */
public final class RowBatches {
  /** A batch ends once it holds this many values, counting each byte of a string as one. */
  private static final int MOST_VALUES = 4 << 20;

  private static final Set<Physical> WITH_CHILDREN =
      EnumSet.of(
          Physical.STRING,
          Physical.BINARY,
          Physical.ARRAY,
          Physical.MAP,
          Physical.STRUCT,
          Physical.VARIANT);

  private final RowToColumnConverter converter;
  private final GenericInternalRow narrowed;
  private final WritableColumnVector[] vectors;
  private final List<WritableColumnVector> leaves = new ArrayList<>();
  private final ColumnarBatch batch;

  /** Creates the buffers. Throws if Spark cannot put one of the types in a vector. */
  public RowBatches(StructType columns) {
    StructType nullable = columns.asNullable();
    converter = new RowToColumnConverter(nullable);
    vectors = OnHeapColumnVector.allocateColumns(FiberFormat.BLOCK_ROWS, nullable);
    Stream.of(vectors).forEach(this::findLeaves);
    batch = new ColumnarBatch(vectors);
    narrowed = new GenericInternalRow(vectors.length);
  }

  /** Whether Spark can put these columns in vectors. */
  public static boolean canHold(StructType columns) {
    try {
      new RowToColumnConverter(columns.asNullable());
      return true;
    } catch (RuntimeException unknownType) {
      return false;
    }
  }

  /**
   * Takes at most so many rows. The batch is valid until the next call.
   *
   * @param rows gives null at its end
   * @return null if there was no row
   */
  public @Nullable ColumnarBatch take(Supplier<@Nullable Object> rows, long most) {
    Stream.of(vectors).forEach(WritableColumnVector::reset);
    int count = 0;
    Object row;
    while (count < Math.min(most, FiberFormat.BLOCK_ROWS)
        && !isFull()
        && (row = rows.get()) != null) {
      converter.convert(withoutExtraFields((InternalRow) row), vectors);
      count++;
    }
    batch.setNumRows(count);
    return count == 0 ? null : batch;
  }

  /** A reader may leave fields that it needed for itself after the wanted ones. */
  private InternalRow withoutExtraFields(InternalRow row) {
    if (row.numFields() == vectors.length) {
      return row;
    }
    for (int i = 0; i < vectors.length; i++) {
      narrowed.update(i, row.isNullAt(i) ? null : row.get(i, vectors[i].dataType()));
    }
    return narrowed;
  }

  private boolean isFull() {
    long values = 0;
    for (WritableColumnVector leaf : leaves) {
      values += leaf.getElementsAppended();
    }
    return values >= MOST_VALUES;
  }

  private void findLeaves(WritableColumnVector vector) {
    if (!WITH_CHILDREN.contains(Physical.of(vector.dataType()))) {
      leaves.add(vector);
      return;
    }
    for (int i = 0; i < vector.getNumChildren(); i++) {
      findLeaves(vector.getChild(i));
    }
  }
}
