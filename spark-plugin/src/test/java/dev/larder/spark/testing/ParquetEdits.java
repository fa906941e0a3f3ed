package dev.larder.spark.testing;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.Util;

/** Turns a Parquet file of Spark's into what another writer, or a bad disk, would leave. */
public final class ParquetEdits {
  private ParquetEdits() {}

  /** Writer options for row groups of exactly this many rows. */
  public static Map<String, String> groupsOf(int rows) {
    return Map.of(
        "parquet.block.size", "1",
        "parquet.page.size.row.check.min", Integer.toString(rows),
        "parquet.page.size.row.check.max", Integer.toString(rows),
        "orc.stripe.row.count", Integer.toString(rows),
        "orc.rows.between.memory.checks", Integer.toString(Math.min(rows, 1000)));
  }

  /** Takes out Spark's notes, which say which calendar the dates are in. */
  public static void makeForeign(Path file) {
    edit(file, footer -> footer.setCreated_by("another writer").unsetKey_value_metadata());
  }

  /** Adds a row group with no rows, as pyarrow writes one that has no dictionary. */
  public static void addEmptyGroup(Path file, int place) {
    edit(
        file,
        footer -> {
          RowGroup empty = footer.getRow_groups().get(0).deepCopy();
          empty.setNum_rows(0).setTotal_byte_size(0).setTotal_compressed_size(0).setFile_offset(4);
          for (ColumnChunk chunk : empty.getColumns()) {
            chunk.unsetColumn_index_offset();
            chunk.unsetOffset_index_offset();
            ColumnMetaData column = chunk.getMeta_data();
            column.setNum_values(0).setTotal_compressed_size(0).setData_page_offset(0);
            column.unsetDictionary_page_offset();
            column.unsetStatistics();
            column.setEncodings(List.of(Encoding.PLAIN)).unsetEncoding_stats();
          }
          footer.getRow_groups().add(Math.min(place, footer.getRow_groups().size()), empty);
        });
  }

  /** Overwrites some bytes of a column in a row group, at a share of its length. */
  public static void damage(Path file, int group, int column, double share) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    ColumnMetaData chunk =
        footer(bytes).getRow_groups().get(group).getColumns().get(column).getMeta_data();
    long start =
        chunk.isSetDictionary_page_offset()
            ? chunk.getDictionary_page_offset()
            : chunk.getData_page_offset();
    int at = (int) (start + chunk.getTotal_compressed_size() * share);
    Arrays.fill(bytes, at, at + 64, (byte) 0xff);
    overwrite(file, bytes);
  }

  /** Replaces a file's bytes, and removes Hadoop's checksums of the old ones. */
  public static void overwrite(Path file, byte[] bytes) throws IOException {
    Files.deleteIfExists(file.resolveSibling("." + file.getFileName() + ".crc"));
    Files.write(file, bytes);
    Twins.settle();
  }

  private static void edit(Path file, Consumer<FileMetaData> change) {
    try {
      byte[] bytes = Files.readAllBytes(file);
      FileMetaData footer = footer(bytes);
      change.accept(footer);
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      out.write(bytes, 0, footerStart(bytes));
      Util.writeFileMetaData(footer, out);
      int size = out.size() - footerStart(bytes);
      out.write(ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN).putInt(size).array());
      out.write(bytes, bytes.length - 4, 4);
      overwrite(file, out.toByteArray());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static FileMetaData footer(byte[] bytes) throws IOException {
    int start = footerStart(bytes);
    return Util.readFileMetaData(new ByteArrayInputStream(bytes, start, bytes.length - start));
  }

  private static int footerStart(byte[] bytes) {
    return bytes.length
        - 8
        - ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(bytes.length - 8);
  }
}
