package dev.larder.spark.internal.scan;

import dev.larder.internal.fiber.Blocks;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.spark.internal.index.lookup.Matches;
import dev.larder.spark.internal.source.RowGroup;
import java.util.List;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/**
 * Reads row groups from fibers: cached ones, and any that a fill is making as it goes. If anything
 * goes wrong, Spark's reader takes over at the first row that was not yet dealt with.
 */
final class FiberPart implements Part {
  private final SplitContext context;
  private final List<CachedGroup> groups;
  private @Nullable LiveFill fill;
  private @Nullable Part replacement;

  private int group;
  private int block;
  private Blocks @Nullable [] columns;
  private long skipped;

  /** Takes over the groups, and the fill of whatever they lack. */
  FiberPart(SplitContext context, List<CachedGroup> groups, @Nullable LiveFill fill) {
    this.context = context;
    this.groups = groups;
    this.fill = fill;
  }

  @Override
  public @Nullable Object next() {
    if (replacement == null) {
      try {
        return nextBatch();
      } catch (Throwable e) {
        SplitContext.stopIfKilled();
        replacement = replace(e);
      }
    }
    return replacement.next();
  }

  private @Nullable ColumnarBatch nextBatch() {
    while (group < groups.size()) {
      RowGroup current = groups.get(group).group();
      long rows = current.rows();
      if (columns == null) {
        columns = open();
      }
      // A fill makes every block, in turn.
      Matches matches = fill == null ? context.matches() : null;
      while (block < FiberFormat.blockCount(rows)) {
        if (matches != null && skipToMatch(matches, current)) {
          break;
        }
        ColumnarBatch batch = context.batches().build(columns, current, block, matches);
        skipped += FiberFormat.rowsInBlock(rows, block++) - batch.numRows();
        if (batch.numRows() > 0) {
          return batch;
        }
      }
      groups.get(group++).close();
      block = 0;
      columns = null;
    }
    return null;
  }

  /** Moves to the next block that has a match, and returns whether there is none. */
  private boolean skipToMatch(Matches matches, RowGroup current) {
    long from = (long) block * FiberFormat.BLOCK_ROWS;
    long next = matches.next(current, from);
    boolean none = next == current.rows();
    block = (int) (next / FiberFormat.BLOCK_ROWS);
    skipped += (none ? next : (long) block * FiberFormat.BLOCK_ROWS) - from;
    return none;
  }

  @SuppressWarnings("NullAway") // The fill supplies every column that the cache does not.
  private Blocks[] open() {
    Blocks[] opened = groups.get(group).openColumns();
    if (fill != null) {
      fill.supply(group, opened);
    }
    return opened;
  }

  private Part replace(Throwable cause) {
    LiveFill failed = fill;
    fill = null;
    if (failed == null || !failed.abandon(cause)) {
      groups.get(group).dropDamaged(cause);
    }
    context.metrics().add(ScanMetrics.FALLBACKS, 1);
    List<RowGroup> rest = groups.stream().skip(group).map(CachedGroup::group).toList();
    return block == 0
        ? new StockPart(context, rest)
        : new ResumedPart(context, rest, (long) block * FiberFormat.BLOCK_ROWS);
  }

  @Override
  public void close() {
    context.metrics().add(ScanMetrics.ROWS_SKIPPED, skipped);
    groups.forEach(CachedGroup::close);
    if (fill != null) {
      fill.finish();
    }
    if (replacement != null) {
      replacement.close();
    }
  }
}
