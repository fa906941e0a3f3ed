package dev.larder.spark.internal.scan;

import dev.larder.internal.fiber.Blocks;
import dev.larder.spark.internal.fill.Fill;
import dev.larder.spark.internal.fill.FillClaims;
import dev.larder.spark.internal.fill.FillManager;
import dev.larder.spark.internal.fill.FillRange;
import dev.larder.spark.internal.source.TaskScope;
import dev.larder.spark.internal.table.FormatReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A fill that runs inside a task, as the task reads. Its failures are logged and never thrown. */
final class InlineFill {
  /** How many fills this thread's task has open. Waiting for one of its own would be in vain. */
  private static final ThreadLocal<int[]> OPEN = ThreadLocal.withInitial(() -> new int[1]);

  private final FillManager fills;
  private final FillClaims claims;
  private final FormatReader reader;
  private final Fill fill;
  private final int[] open = OPEN.get();

  private InlineFill(FillManager fills, FillRange range, FillClaims claims, FormatReader reader) {
    this.fills = fills;
    this.claims = claims;
    this.reader = reader;
    fill = new Fill(range, claims, reader);
    open[0]++;
  }

  /** Starts a fill, which takes over the claims. Returns null if its reader does not open. */
  static @Nullable InlineFill start(SplitContext context, FillRange range, FillClaims claims) {
    FormatReader reader = null;
    try {
      reader = TaskScope.outsideTask(() -> context.split().read(range.columns(), range.groups()));
      return new InlineFill(context.fills(), range, claims, reader);
    } catch (Throwable e) {
      claims.close();
      if (reader != null) {
        reader.close();
      }
      context.fills().failed(range, e);
      return null;
    }
  }

  static boolean isAnyOpenOnThisThread() {
    return OPEN.get()[0] > 0;
  }

  /** Puts the columns that are being filled among a row group's cached ones. */
  void supply(int groupInRange, @Nullable Blocks[] columns) {
    List<Integer> filled = fill.range().columns();
    for (int i = 0; i < filled.size(); i++) {
      columns[filled.get(i)] = fill.blocks(groupInRange, i);
    }
  }

  /** Publishes the fibers, or if the task stopped early, as under a LIMIT, defers the fill. */
  void finish() {
    if (fill.isEncoded()) {
      complete();
    } else {
      // The reader holds a whole row group in memory, so the background fill starts afresh.
      open[0]--;
      claims.close();
      fills.defer(fill.range(), reader.closeForFill());
    }
  }

  /** Fills the rest of the range now, and publishes it. */
  void complete() {
    open[0]--;
    try (claims;
        reader) {
      if (fill.complete(RunningTask::isKilled)) {
        fill.publish();
      }
    } catch (Throwable e) {
      fills.failed(fill.range(), e);
    }
  }

  /** Gives the fill up after a failure, and returns whether the failure was the fill's own. */
  boolean abandon(Throwable cause) {
    open[0]--;
    claims.close();
    reader.close();
    if (fill.hasFailed()) {
      fills.failed(fill.range(), cause);
    }
    return fill.hasFailed();
  }
}
