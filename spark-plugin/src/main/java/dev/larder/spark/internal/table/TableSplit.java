package dev.larder.spark.internal.table;

import dev.larder.spark.internal.digest.Digest;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One split of a table, as its format reads it. The format's own reader does all the decoding, so a
 * format that implements the first four methods can be cached. The others only make misses cheaper.
 *
 * <p>Columns are named by their positions in the scan. A list of row groups is always consecutive.
 */
public interface TableSplit {
  /** The version of the data file that the split lies in, which the user may read. */
  DataFile file();

  /**
   * Names all that a column's decoded values depend on, besides the file's version and the JVM's
   * time zone. It becomes a part of stored keys.
   */
  String key(int column);

  /** Opens a reader of batches that hold every row of some columns, with no filter applied. */
  FormatReader read(List<Integer> columns, List<RowGroup> groups);

  /**
   * Opens the reader that the scan would have without Larder, with its filters and its errors.
   *
   * @param groups empty for the whole split
   * @param mayFill whether {@link FormatReader#closeForFill} may follow
   */
  FormatReader readAsStock(List<RowGroup> groups, boolean mayFill);

  /**
   * Like {@link #readAsStock}, but the reader gives batches and may skip rows outside the spans.
   *
   * @throws IOException if the reader cannot be narrowed
   */
  default FormatReader readSpans(List<RowSpans> spans, boolean mayFill) throws IOException {
    throw new IOException("the format's reader cannot be narrowed to some rows");
  }

  /**
   * Like {@link #readAsStock}, for row groups that fibers cannot hold. The format may cache the
   * file's own bytes instead.
   */
  default FormatReader readOversized(List<RowGroup> groups) {
    return readAsStock(groups, false);
  }

  /**
   * Opens the reader that the scan would have without Larder, on the whole split of whatever
   * version the file has now.
   */
  default RowGroupReader readAfresh() {
    return readAsStock(List.of(), false);
  }

  /** About how many bytes a column of strings or binaries has in a row, or 0 if that is unknown. */
  default long bytesPerRow(int column) {
    return 0;
  }

  /** Whether the stock reader would skip these row groups after reading only the footer. */
  default boolean isPrunedByFooter(List<RowGroup> groups) {
    return false;
  }

  /**
   * Whether the stock reader skips only whole row groups, and just those that {@link
   * #isPrunedByFooter} names. It then decodes as much of the others as a fill does.
   */
  default boolean skipsOnlyRowGroups() {
    return false;
  }

  /** Hears of rows that the scan has dropped from fibers because they are deleted. */
  default void countDeleted(long rows) {}

  /**
   * Names all that decides which rows the stock reader gives, besides the file's version. It is
   * null if the reader's finding no row must not be remembered.
   */
  default @Nullable Digest stockReaderKey() {
    return null;
  }
}
