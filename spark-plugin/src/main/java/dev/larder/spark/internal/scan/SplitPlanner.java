package dev.larder.spark.internal.scan;

import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryReader;
import dev.larder.spark.internal.index.lookup.Matches;
import dev.larder.spark.internal.source.RowGroup;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a split into parts. It looks up all the columns of a row group in one round trip, and of
 * several when they are small, and puts neighbours that lack the same columns into one part.
 */
final class SplitPlanner implements AutoCloseable {
  /** Row groups are looked up together while they stay within both. */
  private static final long LOOKUP_BYTES = 32 << 20;

  static final int LOOKUP_FIBERS = 256;

  private final SplitContext context;
  private final Deque<RowGroup> ahead;
  private final Deque<CachedGroup> lookedUp = new ArrayDeque<>();
  private boolean started;

  SplitPlanner(SplitContext context) {
    this.context = context;
    ahead = new ArrayDeque<>(context.file().rowGroupsOfSplit());
    Matches matches = context.matches();
    if (matches != null) {
      ahead.removeIf(group -> !matches.anyIn(group));
    }
  }

  /** The next part, which the caller closes, or null at the split's end. */
  @Nullable Part nextPart() {
    Part whole = started ? null : wholeSplit();
    started = true;
    if (whole != null) {
      ahead.clear();
      return whole;
    }
    if (lookedUp.isEmpty() && !ahead.isEmpty()) {
      lookUp();
    }
    if (lookedUp.isEmpty()) {
      return null;
    }
    List<Integer> missing = lookedUp.getFirst().missing();
    List<CachedGroup> alike = new ArrayList<>();
    int first = lookedUp.getFirst().group().index();
    while (!lookedUp.isEmpty()
        && lookedUp.getFirst().group().index() == first + alike.size()
        && lookedUp.getFirst().missing().equals(missing)) {
      alike.add(lookedUp.removeFirst());
    }
    if (missing.isEmpty()) {
      context.countHits(alike, context.columnCount());
      return new FiberPart(context, alike, null);
    }
    return new Miss(context, alike, missing).resolve();
  }

  /** The one part of a split that cannot be cut, or null. */
  private @Nullable Part wholeSplit() {
    if (!context.file().hasRows()) {
      // Spark's reader still compares an empty file's schema with the table's.
      return new StockPart(context, List.of());
    }
    boolean mustKeepSparksFaults =
        context.spec().ignoresCorruptFiles && !ahead.isEmpty() && !SplitContext.isWarming();
    return mustKeepSparksFaults ? CorruptSplits.unlessSound(context) : null;
  }

  private void lookUp() {
    List<EntryKey> keys = new ArrayList<>();
    long bytes = 0;
    do {
      CachedGroup group = new CachedGroup(context, ahead.removeFirst());
      lookedUp.add(group);
      keys.addAll(group.keys());
      bytes += group.group().bytes();
    } while (!ahead.isEmpty()
        && bytes + ahead.getFirst().bytes() <= LOOKUP_BYTES
        && keys.size() + context.columnCount() <= LOOKUP_FIBERS);
    Iterator<@Nullable EntryReader> entries = context.cache().open(keys).iterator();
    for (CachedGroup group : lookedUp) {
      for (int column = 0; column < context.columnCount(); column++) {
        group.found(column, entries.next());
      }
    }
  }

  @Override
  public void close() {
    lookedUp.forEach(CachedGroup::close);
    lookedUp.clear();
  }
}
