package dev.larder.spark.internal.scan;

import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.table.RowGroupReader;
import java.io.Closeable;
import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.collection.AbstractIterator;

/** Gives Spark a split's batches, or its rows where the scan is too wide for batches. */
final class SplitIterator extends AbstractIterator<Object> implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(SplitIterator.class);

  private final SplitContext context;
  private final Runnable onClose;
  private final SplitPlanner planner;
  private @Nullable RowGroupReader reader;
  private Iterator<InternalRow> rows = Collections.emptyIterator();
  private @Nullable Object ready;
  private boolean closed;

  /** Whether the split may still be read again from its start, as no row has been given out. */
  private boolean mayRestart = true;

  private boolean hasRestarted;

  /** Opens the first reader at once, as Spark reports a failure to open unlike one to read. */
  SplitIterator(SplitContext context, Runnable onClose) {
    this.context = context;
    this.onClose = onClose;
    planner = new SplitPlanner(context);
    context.fills().scanStarted();
    try {
      reader = planner.nextReader();
    } finally {
      if (reader == null) {
        close();
      }
    }
  }

  @Override
  public boolean hasNext() {
    while (ready == null && !closed) {
      if (rows.hasNext()) {
        ready = asSparkExpects(rows.next());
      } else {
        advanceOrRestart();
      }
    }
    return ready != null;
  }

  @Override
  public Object next() {
    Object item = hasNext() ? ready : null;
    if (item == null) {
      throw new NoSuchElementException();
    }
    ready = null;
    return item;
  }

  @Override
  public void close() {
    if (closed) {
      return;
    }
    closed = true;
    try (planner) {
      closeReader();
    } finally {
      context.metrics().add(ScanMetrics.CACHE_BYTES, context.batches().takeBytesRead());
      context.fills().scanEnded();
      onClose.run();
    }
  }

  /** What was cached of a file that has just been replaced is of no use, but Spark can read it. */
  private void advanceOrRestart() {
    try {
      advance();
    } catch (Throwable e) {
      boolean restarts = mayRestart && !RunningTask.isKilled() && context.file().hasChanged();
      mayRestart = false;
      if (!restarts) {
        throw e;
      }
      LOG.info("Larder leaves {} to Spark: it has just changed", context.file().location());
      context.metrics().add(ScanMetrics.FALLBACKS, 1);
      closeReader();
      hasRestarted = true;
      reader = context.split().readAfresh();
    }
  }

  private void advance() {
    long start = System.nanoTime();
    Object item = reader == null ? null : reader.next();
    mayRestart &= item == null;
    if (item == null) {
      closeReader();
      RunningTask.stopIfKilled();
      reader = hasRestarted ? null : planner.nextReader();
      if (reader == null) {
        close();
      }
    } else if (context.spec().output() != ScanSpec.Output.BATCHES
        && item instanceof ColumnarBatch batch) {
      rows = batch.rowIterator();
    } else {
      ready = item;
    }
    context.metrics().add(ScanMetrics.TIME, System.nanoTime() - start);
  }

  /** A failure to close, or to leave a fill behind, must not fail a query that has its rows. */
  private void closeReader() {
    RowGroupReader finished = reader;
    reader = null;
    try {
      if (finished != null) {
        finished.close();
      }
    } catch (Throwable e) {
      LOG.info("Larder does not cache a part of {}: {}", context.file().location(), e.toString());
    }
  }

  private InternalRow asSparkExpects(InternalRow row) {
    return context.spec().output() == ScanSpec.Output.UNSAFE_ROWS
        ? context.batches().toUnsafe(row)
        : row;
  }
}
