package dev.larder.spark.internal.scan;

import dev.larder.spark.internal.column.TailVector;
import dev.larder.spark.internal.predicate.RowPredicate;
import dev.larder.spark.internal.source.RowGroup;
import dev.larder.spark.internal.source.SourceReader;
import dev.larder.spark.internal.stock.StockRead;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/**
 * Takes up row groups from the source at a given row. It reads with the scan's filters, since a
 * page that they let Spark skip may be the very one that cannot be decoded. Batches then do not say
 * which rows they hold. But no row that passes the filters is ever skipped, so it counts those that
 * come before the given row, and passes over that many.
 */
final class ResumedPart implements Part {
  private final SplitContext context;
  private final List<RowGroup> groups;
  private final long firstRow;
  private final SourceReader source;
  private @Nullable StockRead reader;

  /** How many rows that pass the filters are still to be passed over. */
  private long toSkip;

  /** Resumes at a row of the first group, or after the group if it has no such row. */
  ResumedPart(SplitContext context, List<RowGroup> groups, long row) {
    this.context = context;
    this.groups = groups;
    firstRow = Math.min(row, groups.get(0).rows());
    source = context.file().newReader();
  }

  @Override
  public @Nullable ColumnarBatch next() {
    if (reader == null) {
      // The rows before came from this version, so the rest must too.
      if (context.file().hasChanged()) {
        throw new IllegalStateException(
            context.file().split().filePath() + " was changed while it was being read");
      }
      toSkip = context.pushed() == null ? firstRow : countPassingBefore();
      reader = context.readBatches(groups, source);
    }
    for (ColumnarBatch batch; (batch = (ColumnarBatch) reader.next()) != null; ) {
      int from = 0;
      for (; toSkip > 0 && from < batch.numRows(); from++) {
        toSkip -= passes(batch, from) ? 1 : 0;
      }
      if (from < batch.numRows()) {
        return from == 0 ? batch : TailVector.drop(batch, from);
      }
    }
    return null;
  }

  /** These rows have been decoded once, in batches of the same size, so they can be again. */
  private long countPassingBefore() {
    long passing = 0;
    try (StockRead all =
        context.spec().decoding.open(context.file().split(), groups.subList(0, 1), source)) {
      for (long left = firstRow; left > 0; ) {
        ColumnarBatch batch = (ColumnarBatch) Objects.requireNonNull(all.next());
        for (int row = 0; row < batch.numRows() && left > 0; row++, left--) {
          passing += passes(batch, row) ? 1 : 0;
        }
      }
    }
    return passing;
  }

  private boolean passes(ColumnarBatch batch, int row) {
    RowPredicate pushed = context.pushed();
    return pushed == null || pushed.passes(batch.getRow(row));
  }

  @Override
  public void close() {
    if (reader != null) {
      reader.close();
    }
    context.countBytes(source);
    source.close();
  }
}
