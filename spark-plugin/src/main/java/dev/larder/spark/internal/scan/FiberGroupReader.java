package dev.larder.spark.internal.scan;

import dev.larder.internal.fiber.Blocks;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.table.IndexMatches;
import dev.larder.spark.internal.table.RowGroup;
import dev.larder.spark.internal.table.RowGroupReader;
import java.util.List;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/**
 * Reads row groups from fibers, which are cached or come from an inline fill. If anything goes
 * wrong, the stock reader takes over at the first row that has not been given out or skipped.
 */
final class FiberGroupReader implements RowGroupReader {
  private final SplitContext context;
  private final List<CachedRowGroup> groups;
  private @Nullable InlineFill fill;
  private @Nullable RowGroupReader replacement;

  private int group;
  private int block;
  private Blocks @Nullable [] columns;
  private long skipped;
  private long deleted;

  /** The rows of this row group's blocks in which some row was wanted. */
  private long rowsOfWantedBlocks;

  /** Takes over the groups, and the fill of whatever they lack. */
  FiberGroupReader(SplitContext context, List<CachedRowGroup> groups, @Nullable InlineFill fill) {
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
        RunningTask.stopIfKilled();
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
      // A fill must encode every block in order, so it cannot jump to an index's matches.
      IndexMatches matches = fill == null ? context.matches() : null;
      while (block < FiberFormat.blockCount(rows)) {
        if (matches != null && skipToMatch(matches, current)) {
          break;
        }
        ColumnarBatch batch = context.batches().build(columns, current, block, matches);
        int inBlock = FiberFormat.rowsInBlock(rows, block++);
        skipped += inBlock - batch.numRows();
        deleted += context.batches().deletedInBlock();
        if (batch.numRows() > 0) {
          rowsOfWantedBlocks += inBlock;
          return batch;
        }
      }
      if (fill != null) {
        context.weakFilters().record(context, rows, rowsOfWantedBlocks);
      }
      rowsOfWantedBlocks = 0;
      groups.get(group++).close();
      block = 0;
      columns = null;
    }
    return null;
  }

  /** Moves to the next block that has a match, and returns whether there is none. */
  private boolean skipToMatch(IndexMatches matches, RowGroup current) {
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
    } else if (context.matches() == null) {
      context.batches().preview(opened, groups.get(group).group());
    }
    return opened;
  }

  private RowGroupReader replace(Throwable cause) {
    InlineFill failed = fill;
    fill = null;
    if (failed == null || !failed.abandon(cause)) {
      groups.get(group).dropDamaged(cause);
    }
    context.metrics().add(ScanMetrics.FALLBACKS, 1);
    List<RowGroup> rest = groups.stream().skip(group).map(CachedRowGroup::group).toList();
    return block == 0
        ? new StockGroupReader(context, rest)
        : new ResumedGroupReader(context, rest, (long) block * FiberFormat.BLOCK_ROWS);
  }

  @Override
  public void close() {
    context.metrics().add(ScanMetrics.ROWS_SKIPPED, skipped);
    context.split().countDeleted(deleted);
    groups.forEach(CachedRowGroup::close);
    if (fill != null) {
      fill.finish();
    }
    if (replacement != null) {
      replacement.close();
    }
  }
}
