package dev.larder.spark.internal.table.delta;

import dev.larder.spark.internal.digest.Digest;
import dev.larder.spark.internal.shim.Reflection;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.source.FileLocator;
import dev.larder.spark.internal.source.SourceInput;
import dev.larder.spark.internal.source.SourceVersion;
import dev.larder.spark.internal.stock.Decoding;
import dev.larder.spark.internal.stock.StockReaderFactory;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.PartitionedFile;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * The column by which a Delta scan marks deleted rows. Delta's reader makes it from a file's
 * deletion vector, so it is keyed by that vector, and a delete leaves the file's other fibers as
 * they are.
 *
 * @param column its position in the scan
 * @param reader gives the marks and the rows' numbers, for which it reads only the file's footer.
 *     It has all the scan's settings, since it must reach the vector
 */
public record DeletionVectors(int column, FileFormat format, StockReaderFactory reader)
    implements Serializable {
  /** The names under which a split carries its vector, and whether that holds the rows to drop. */
  private static final String VECTOR = "row_index_filter_id_encoded";

  private static final String SENSE = "row_index_filter_type";

  /** Describes the marks of a Delta scan, or returns null if it has none. */
  public static @Nullable DeletionVectors of(
      FileFormat format, Decoding decoding, StockReaderFactory stock) {
    List<String> names = List.of(decoding.columns().fieldNames());
    int column = names.indexOf(DeltaFormat.DELETED);
    int rowIndex = names.indexOf(ParquetFileFormat.ROW_INDEX_TEMPORARY_COLUMN_NAME());
    return column < 0
        ? null
        : new DeletionVectors(
            column, format, stock.unfiltered(decoding.only(List.of(column, rowIndex))));
  }

  /**
   * Names a split's marks. It asks the source for the version of the vector's file, which proves
   * that the user may read it: VACUUM can remove a vector and keep its data file.
   *
   * @throws IOException if the split must be left to Delta, which reports any fault itself
   */
  public String keyOf(String columnKey, PartitionedFile split, FileLocator files)
      throws IOException {
    Map<String, Object> facts = Scala.toJavaMap(split.otherConstantMetadataColumnValues());
    Object encoded = facts.get(VECTOR);
    String key = columnKey + "\0" + facts.get(SENSE) + "\0" + encoded;
    if (encoded != null) {
      Object vector =
          Reflection.call(
              Reflection.scalaObject(
                  format, DeltaFormat.PACKAGE + "actions.DeletionVectorDescriptor"),
              "deserializeFromBase64",
              encoded);
      if ((Boolean) Reflection.call(vector, "isOnDisk")) {
        Option<?> table = (Option<?>) Reflection.call(format, "tablePath");
        Path path = (Path) Reflection.call(vector, "absolutePath", new Path((String) table.get()));
        key += "\0" + path + "\0" + SourceVersion.of(files.fileSystemOf(split, path), path).text();
      }
    }
    return Digest.text(key);
  }

  /** Opens a reader of some of the scan's columns, given one for any list that lacks the marks. */
  public RowGroupReader open(
      List<Integer> columns,
      PartitionedFile split,
      List<RowGroup> groups,
      SourceInput input,
      Function<List<Integer>, RowGroupReader> others) {
    int place = columns.indexOf(column);
    if (place < 0) {
      return others.apply(columns);
    }
    RowGroupReader marks = reader.openAlone(split, groups, input);
    if (columns.size() == 1) {
      return marks;
    }
    try {
      return new Marked(
          others.apply(columns.stream().filter(c -> c != column).toList()), marks, place);
    } catch (Throwable e) {
      marks.close();
      throw e;
    }
  }

  /** Puts the marks among the other columns. Both readers cut the row groups into equal batches. */
  private record Marked(RowGroupReader values, RowGroupReader marks, int place)
      implements RowGroupReader {
    @Override
    public @Nullable Object next() {
      ColumnarBatch batch = (ColumnarBatch) values.next();
      ColumnarBatch ofMarks = (ColumnarBatch) marks.next();
      if (batch == null && ofMarks == null) {
        return null;
      } else if (batch == null || ofMarks == null || batch.numRows() != ofMarks.numRows()) {
        throw new IllegalStateException("Delta's readers disagree about a file's batches");
      }
      ColumnVector[] all = new ColumnVector[batch.numCols() + 1];
      Arrays.setAll(all, i -> i == place ? ofMarks.column(0) : batch.column(i < place ? i : i - 1));
      return new ColumnarBatch(all, batch.numRows());
    }

    @Override
    public void close() {
      try (marks) {
        values.close();
      }
    }
  }
}
