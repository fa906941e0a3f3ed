package dev.larder.spark.internal.scan;

import dev.larder.internal.fiber.Blocks;
import dev.larder.spark.internal.fill.Claims;
import dev.larder.spark.internal.fill.Fill;
import dev.larder.spark.internal.fill.Filler;
import dev.larder.spark.internal.fill.Stretch;
import dev.larder.spark.internal.fill.TaskScope;
import dev.larder.spark.internal.source.SourceReader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A fill that a task drives. Its failures are noted and never thrown. */
final class LiveFill {
  /** How many fills this thread's task has open. Waiting for one of its own would be in vain. */
  private static final ThreadLocal<int[]> OPEN = ThreadLocal.withInitial(() -> new int[1]);

  private final SplitContext context;
  private final Filler filler;
  private final Fill fill;
  private final SourceReader source;
  private final TaskScope scope;
  private final int[] open = OPEN.get();

  private LiveFill(SplitContext context, Fill fill, SourceReader source, TaskScope scope) {
    this.context = context;
    this.fill = fill;
    this.source = source;
    this.scope = scope;
    filler = context.executor().filler();
    open[0]++;
  }

  /** Takes over the claims. Null if Spark's reader will not open. */
  static @Nullable LiveFill start(SplitContext context, Stretch stretch, Claims claims) {
    Filler filler = context.executor().filler();
    SourceReader source = context.newReaderForAFill();
    try {
      TaskScope scope = TaskScope.current();
      return new LiveFill(context, filler.start(stretch, claims, source, scope), source, scope);
    } catch (Throwable e) {
      context.countBytes(source);
      source.close();
      filler.failed(stretch, e);
      return null;
    }
  }

  static boolean isAnyOpenOnThisThread() {
    return OPEN.get()[0] > 0;
  }

  /** Puts the columns being filled among a row group's others. */
  void supply(int groupInStretch, @Nullable Blocks[] columns) {
    List<Integer> filled = fill.stretch().columns();
    for (int i = 0; i < filled.size(); i++) {
      columns[filled.get(i)] = fill.blocks(groupInStretch, i);
    }
  }

  /** Ends the task's part. What the task did not need, as under a LIMIT, is filled behind it. */
  void finish() {
    if (fill.isEncoded()) {
      complete();
    } else {
      leave();
      // The reader holds a whole row group, so the fill starts again when its turn comes.
      fill.close();
      filler.defer(fill.stretch(), source, scope);
    }
  }

  /** Fills the rest now, and publishes. */
  void complete() {
    try (source;
        fill) {
      if (fill.complete(SplitContext::isKilled)) {
        fill.publish();
      }
    } catch (Throwable e) {
      filler.failed(fill.stretch(), e);
    } finally {
      leave();
    }
  }

  /** Gives up, and returns whether the exception was the fill's own. */
  boolean abandon(Throwable cause) {
    leave();
    fill.close();
    source.close();
    if (fill.hasFailed()) {
      filler.failed(fill.stretch(), cause);
    }
    return fill.hasFailed();
  }

  private void leave() {
    open[0]--;
    context.countBytes(source);
  }
}
