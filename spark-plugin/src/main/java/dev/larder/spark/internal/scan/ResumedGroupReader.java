package dev.larder.spark.internal.scan;

import dev.larder.spark.internal.column.TailVector;
import dev.larder.spark.internal.predicate.RowPredicate;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/**
 * Takes over from the source in the middle of a row group, after a fiber or a fill has failed.
 *
 * <p>It must use the stock reader with the scan's filters, since a page that they let Spark skip
 * may be the very one that cannot be decoded. That reader does not say which rows it skipped, but
 * it never skips one that passes the filters. So this class counts the passing rows that were
 * already given out, and passes over that many. Deleted rows that it would drop do not count.
 */
final class ResumedGroupReader implements RowGroupReader {
  private final SplitContext context;
  private final List<RowGroup> groups;
  private final long firstRow;
  private @Nullable RowGroupReader reader;

  /** How many rows that pass the filters are still to be passed over. */
  private long toSkip;

  /** Resumes at a row of the first group, or after that group if it has no such row. */
  ResumedGroupReader(SplitContext context, List<RowGroup> groups, long row) {
    this.context = context;
    this.groups = groups;
    firstRow = Math.min(row, groups.get(0).rows());
  }

  @Override
  public @Nullable Object next() {
    if (reader == null) {
      // The rows before came from this version, so the rest must too.
      if (context.file().hasChanged()) {
        throw new IllegalStateException(
            context.file().location() + " was changed while it was being read");
      }
      boolean allPass = context.pushed() == null && !context.spec().hidesDeletes();
      toSkip = allPass ? firstRow : countPassingBefore();
      reader = context.split().readAsStock(groups, false);
    }
    for (Object item; (item = reader.next()) != null; ) {
      if (toSkip == 0) {
        return item;
      } else if (item instanceof ColumnarBatch batch) {
        int from = 0;
        for (; toSkip > 0 && from < batch.numRows(); from++) {
          toSkip -= passes(batch.getRow(from)) ? 1 : 0;
        }
        if (from < batch.numRows()) {
          return TailVector.drop(batch, from);
        }
      } else {
        toSkip -= passes((InternalRow) item) ? 1 : 0;
      }
    }
    return null;
  }

  /** Decodes the earlier rows again. That worked once, in batches of the same size. */
  private long countPassingBefore() {
    long passing = 0;
    try (RowGroupReader all = context.split().read(context.allColumns(), groups.subList(0, 1))) {
      for (long left = firstRow; left > 0; ) {
        ColumnarBatch batch = (ColumnarBatch) Objects.requireNonNull(all.next());
        for (int row = 0; row < batch.numRows() && left > 0; row++, left--) {
          InternalRow values = batch.getRow(row);
          boolean isDeleted =
              context.spec().hidesDeletes() && values.getBoolean(context.columnCount() - 1);
          passing += !isDeleted && passes(values) ? 1 : 0;
        }
      }
    }
    return passing;
  }

  private boolean passes(InternalRow row) {
    RowPredicate pushed = context.pushed();
    return pushed == null || pushed.passes(row);
  }

  @Override
  public void close() {
    if (reader != null) {
      reader.close();
    }
  }
}
