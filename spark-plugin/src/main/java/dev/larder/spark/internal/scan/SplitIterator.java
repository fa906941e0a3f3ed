package dev.larder.spark.internal.scan;

import dev.larder.spark.internal.source.SourceFormat;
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
  private @Nullable Part part;
  private Iterator<InternalRow> rows = Collections.emptyIterator();
  private @Nullable Object ready;
  private boolean closed;

  /** Opens the first part at once: Spark reports a failure to open differently from one to read. */
  SplitIterator(SplitContext context, Runnable onClose) {
    this.context = context;
    this.onClose = onClose;
    planner = new SplitPlanner(context);
    context.executor().filler().scanStarted();
    try {
      part = planner.nextPart();
    } finally {
      if (part == null) {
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
        advance();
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
      closePart();
    } finally {
      context.metrics().add(ScanMetrics.CACHE_BYTES, context.batches().takeBytesRead());
      context.executor().filler().scanEnded();
      onClose.run();
    }
  }

  private void advance() {
    long start = System.nanoTime();
    Object item = part == null ? null : part.next();
    if (item == null) {
      closePart();
      SplitContext.stopIfKilled();
      part = planner.nextPart();
      if (part == null) {
        close();
      }
    } else if (!context.spec().columnar && item instanceof ColumnarBatch batch) {
      rows = batch.rowIterator();
    } else {
      ready = item;
    }
    context.metrics().add(ScanMetrics.TIME, System.nanoTime() - start);
  }

  /** What a part does as it closes, such as leaving a fill behind, is not needed for its rows. */
  private void closePart() {
    Part finished = part;
    part = null;
    try {
      if (finished != null) {
        finished.close();
      }
    } catch (Throwable e) {
      LOG.info(
          "Larder does not cache a part of {}: {}",
          context.file().split().filePath(),
          e.toString());
    }
  }

  /** Spark's scan converts a Parquet reader's rows itself, and takes ORC's to be converted. */
  private InternalRow asSparkExpects(InternalRow row) {
    return context.spec().format == SourceFormat.ORC ? context.batches().toUnsafe(row) : row;
  }
}
