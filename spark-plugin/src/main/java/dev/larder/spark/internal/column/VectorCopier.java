package dev.larder.spark.internal.column;

import dev.larder.internal.fiber.BigIntegerOrder;
import dev.larder.internal.fiber.FiberWriter;
import dev.larder.internal.fiber.FloatOrder;
import dev.larder.internal.fiber.Values;
import dev.larder.spark.internal.shim.SparkLine;
import java.util.Set;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.MapData;
import org.apache.spark.sql.execution.datasources.orc.OrcColumnVector;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Copies what Spark's reader decoded into a fiber's streams. It takes whole arrays where Spark's
 * getters would only return their elements. All else goes through the getters that a query would
 * call, so rebasing and widening stay Spark's.
 */
public final class VectorCopier {
  private static final Set<Physical> NUMBERS =
      Set.of(Physical.INT, Physical.LONG, Physical.DECIMAL, Physical.DOUBLE);

  private VectorCopier() {}

  /** Adds {@code count} rows of a batch's column to the streams. A null has any value. */
  public static void copy(
      ColumnarBatch batch, int column, ColumnType type, int from, int count, Values[] streams) {
    copy(batch, column, type, from, count, streams, false);
  }

  /**
   * Encodes rows of a batch's column as a whole block. The encoder reads large strings where
   * Spark's reader has put them, which spares a buffer and a copy of their size.
   */
  public static void writeBlock(
      ColumnarBatch batch, int column, ColumnType type, int from, int count, FiberWriter writer) {
    Values first = writer.pending()[0];
    byte[] own = first.data;
    copy(batch, column, type, from, count, writer.pending(), true);
    writer.finishBlock();
    if (first.data.length >= CopiedRows.LEAST_BORROWED_BYTES) {
      first.data = own;
    }
  }

  private static void copy(
      ColumnarBatch batch,
      int column,
      ColumnType type,
      int from,
      int count,
      Values[] streams,
      boolean mayBorrow) {
    ColumnVector vector = batch.column(column);
    boolean isCopied =
        vector instanceof OnHeapColumnVector heap
            ? HeapVectors.copy(heap, type, from, count, streams[0], mayBorrow)
            : vector instanceof OrcColumnVector orc
                && OrcVectors.copy(orc, type, from, count, streams[0], mayBorrow);
    if (!isCopied && !copyNumbers(vector, type, from, count, streams[0])) {
      for (int row = from; row < from + count; row++) {
        add(batch.getRow(row), column, type, streams);
      }
    }
  }

  /** Copies a common numeric type in a loop of its own. Returns false for any other type. */
  private static boolean copyNumbers(
      ColumnVector vector, ColumnType type, int from, int count, Values into) {
    Physical physical = type.physical();
    if (physical == Physical.DECIMAL && vector instanceof WritableColumnVector) {
      physical = type.precision() <= Decimal.MAX_INT_DIGITS() ? Physical.INT : Physical.LONG;
    }
    if (!NUMBERS.contains(physical)) {
      return false;
    }
    int at = into.count;
    into.reserve(at + count);
    switch (physical) {
      case INT -> copyInts(vector, from, count, into.longs, into.nulls, at);
      case LONG -> copyLongs(vector, from, count, into.longs, into.nulls, at);
      case DECIMAL -> copyDecimals(vector, type, from, count, into, at);
      default -> copyDoubles(vector, from, count, into.longs, into.nulls, at);
    }
    CopiedRows.added(into, at, count);
    return true;
  }

  private static void copyInts(
      ColumnVector vector, int from, int count, long[] values, byte[] nulls, int at) {
    for (int i = 0; i < count; i++) {
      boolean isNull = vector.isNullAt(from + i);
      nulls[at + i] = (byte) (isNull ? 1 : 0);
      values[at + i] = isNull ? 0 : vector.getInt(from + i);
    }
  }

  private static void copyLongs(
      ColumnVector vector, int from, int count, long[] values, byte[] nulls, int at) {
    for (int i = 0; i < count; i++) {
      boolean isNull = vector.isNullAt(from + i);
      nulls[at + i] = (byte) (isNull ? 1 : 0);
      values[at + i] = isNull ? 0 : vector.getLong(from + i);
    }
  }

  private static void copyDecimals(
      ColumnVector vector, ColumnType type, int from, int count, Values into, int at) {
    int precision = type.precision();
    int scale = type.scale();
    for (int i = 0; i < count; i++) {
      boolean isNull = vector.isNullAt(from + i);
      into.nulls[at + i] = (byte) (isNull ? 1 : 0);
      into.longs[at + i] =
          isNull ? 0 : vector.getDecimal(from + i, precision, scale).toUnscaledLong();
    }
  }

  private static void copyDoubles(
      ColumnVector vector, int from, int count, long[] values, byte[] nulls, int at) {
    for (int i = 0; i < count; i++) {
      boolean isNull = vector.isNullAt(from + i);
      nulls[at + i] = (byte) (isNull ? 1 : 0);
      values[at + i] = isNull ? 0 : FloatOrder.ofDouble(vector.getDouble(from + i));
    }
  }

  private static void add(SpecializedGetters from, int index, ColumnType type, Values[] streams) {
    if (type.physical() == Physical.NULL || from.isNullAt(index)) {
      addNull(type, streams);
      return;
    }
    Values into = streams[type.stream()];
    switch (type.physical()) {
      case BOOLEAN -> into.addLong(from.getBoolean(index) ? 1 : 0);
      case BYTE -> into.addLong(from.getByte(index));
      case SHORT -> into.addLong(from.getShort(index));
      case INT -> into.addLong(from.getInt(index));
      case LONG -> into.addLong(from.getLong(index));
      case FLOAT -> into.addLong(FloatOrder.ofFloat(from.getFloat(index)));
      case DOUBLE -> into.addLong(FloatOrder.ofDouble(from.getDouble(index)));
      case DECIMAL ->
          into.addLong(from.getDecimal(index, type.precision(), type.scale()).toUnscaledLong());
      case WIDE_DECIMAL -> {
        Decimal value = from.getDecimal(index, type.precision(), type.scale());
        addBytes(BigIntegerOrder.of(value.toJavaBigDecimal().unscaledValue()), into);
      }
      case STRING -> {
        UTF8String value = from.getUTF8String(index);
        int at = into.addUnwritten(value.numBytes());
        value.writeToMemory(into.data, Platform.BYTE_ARRAY_OFFSET + (long) at);
      }
      case BINARY -> addBytes(from.getBinary(index), into);
      default -> addNested(from, index, type, streams);
    }
  }

  private static void addNested(
      SpecializedGetters from, int index, ColumnType type, Values[] streams) {
    Values into = streams[type.stream()];
    var children = type.children();
    switch (type.physical()) {
      case STRUCT -> {
        into.addLong(0);
        InternalRow struct = from.getStruct(index, children.size());
        for (int field = 0; field < children.size(); field++) {
          add(struct, field, children.get(field), streams);
        }
      }
      case VARIANT -> {
        into.addLong(0);
        byte[][] parts = SparkLine.variantParts(from, index);
        for (int part = 0; part < parts.length; part++) {
          addBytes(parts[part], streams[children.get(part).stream()]);
        }
      }
      case ARRAY -> {
        ArrayData array = from.getArray(index);
        into.addLong(array.numElements());
        addAll(array, children.get(0), streams);
      }
      default -> {
        MapData map = from.getMap(index);
        into.addLong(map.numElements());
        addAll(map.keyArray(), children.get(0), streams);
        addAll(map.valueArray(), children.get(1), streams);
      }
    }
  }

  private static void addAll(ArrayData elements, ColumnType type, Values[] streams) {
    for (int i = 0; i < elements.numElements(); i++) {
      add(elements, i, type, streams);
    }
  }

  private static void addNull(ColumnType type, Values[] streams) {
    streams[type.stream()].addNull();
    if (type.physical() == Physical.STRUCT || type.physical() == Physical.VARIANT) {
      for (ColumnType child : type.children()) {
        addNull(child, streams);
      }
    }
  }

  private static void addBytes(byte[] bytes, Values into) {
    into.addBytes(bytes, 0, bytes.length);
  }
}
