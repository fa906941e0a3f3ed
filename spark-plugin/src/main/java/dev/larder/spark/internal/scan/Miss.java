package dev.larder.spark.internal.scan;

import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryReader;
import dev.larder.internal.fiber.Blocks;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.spark.internal.fill.Claims;
import dev.larder.spark.internal.fill.Filler;
import dev.larder.spark.internal.fill.Stretch;
import dev.larder.spark.internal.index.lookup.Matches;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Chooses how to read row groups that lack some columns, so that the query is about as fast as
 * without a cache and the source is asked for each byte once.
 *
 * <ul>
 *   <li>If an index has found few rows, only their pages are read.
 *   <li>If Spark would read every row anyway, the missing columns are encoded on their way through.
 *   <li>If its filters may skip pages, Spark's reader serves the query and the fill comes behind.
 *   <li>If they may, but the cache has much of it, the rest is filled first and all is then a hit.
 * </ul>
 */
final class Miss {
  private static final Logger LOG = LoggerFactory.getLogger(Miss.class);

  /** A wait for someone else's fill: this long, and longer for a large one, up to the limit. */
  private static final long WAIT_MILLIS = 2000;

  private static final long WAIT_BYTES_PER_MILLI = 20_000;
  private static final long MAX_WAIT_MILLIS = 10_000;

  /** Encoding this many values takes a few milliseconds. */
  private static final long FEW_VALUES = 1 << 20;

  private static final int WARMING_USES = 4;

  private final SplitContext context;
  private final Filler filler;
  private final List<CachedGroup> groups;
  private final Stretch stretch;
  private final int cachedColumns;

  Miss(SplitContext context, List<CachedGroup> groups, List<Integer> missing) {
    this.context = context;
    this.groups = groups;
    filler = context.executor().filler();
    cachedColumns = context.columnCount() - missing.size();
    stretch = context.stretch(groups.stream().map(CachedGroup::group).toList(), missing);
  }

  /** The part that reads the groups. It takes them over; otherwise they are closed. */
  Part resolve() {
    Part part = null;
    try {
      part = choose();
      return part;
    } catch (Throwable e) {
      // If the failure was that of Spark's own reader, the reader below meets it again.
      SplitContext.stopIfKilled();
      LOG.info(
          "Larder leaves a part of {} to Spark: {}",
          context.file().split().filePath(),
          e.toString());
      context.metrics().add(ScanMetrics.FALLBACKS, 1);
      return new StockPart(context, stretch.groups());
    } finally {
      if (!(part instanceof FiberPart)) {
        groups.forEach(CachedGroup::close);
      }
    }
  }

  private Part choose() {
    Matches matches = context.matches();
    Part pages = matches == null ? null : MatchingPages.open(context, matches, stretch);
    if (pages != null) {
      return pages;
    } else if (!context.spec().cachesFibers) {
      return new StockPart(context, stretch.groups());
    }
    boolean selective = context.spec().isSelective;
    if (selective && FooterVerdicts.isKnownRuledOut(context, stretch)) {
      return skip();
    }
    Set<EntryKey> all = groups.stream().flatMap(g -> g.keys().stream()).collect(Collectors.toSet());
    if (filler.hasten(stretch, all, waitMillis(stretch), SplitContext::isKilled)
        && arrivesWithin(0)) {
      return fromFibers(0, null);
    }
    if (filler.isUnfillable(stretch)) {
      context.metrics().add(ScanMetrics.FALLBACKS, 1);
      return fromSpark();
    }
    return selective ? chooseForSelective() : fillOnTheWay();
  }

  private Part fillOnTheWay() {
    if (SplitContext.isWarming()) {
      insist();
    }
    Claims claims = claim();
    if (claims.allTaken() && arrivesFromOthers()) {
      return fromFibers(0, null);
    }
    // A fill that the cache refuses still pays if it spares reading the columns that are there.
    LiveFill fill =
        claims.anyGranted() || cachedColumns > 0 ? LiveFill.start(context, stretch, claims) : null;
    return fill == null ? fromSpark() : fromFibers(stretch.keys().size(), fill);
  }

  private Claims claim() {
    Claims claims = new Claims(context.executor().cache(), stretch);
    context.metrics().add(ScanMetrics.REFUSALS, claims.refusals());
    return claims;
  }

  /** A full cache admits what is used more than its victims, and a look-up counts as a use. */
  private void insist() {
    for (int i = 0; i < WARMING_USES; i++) {
      for (EntryReader entry : context.cache().open(stretch.keys())) {
        if (entry != null) {
          entry.close();
        }
      }
    }
  }

  private Part chooseForSelective() {
    if (cachedColumns == 0) {
      return new StockPart(context, stretch.groups(), stretch);
    }
    double possible = possibleShare();
    if (possible == 0) {
      context.countHits(groups, cachedColumns);
      return skip();
    }
    int missing = stretch.columns().size();
    boolean sparkIsQuicker =
        stretch.rows() * missing > FEW_VALUES
            && (possible < 0.5 || (context.file().isLocal() && missing > cachedColumns));
    if (sparkIsQuicker) {
      return new StockPart(context, stretch.groups(), stretch);
    }
    if (FooterVerdicts.rulesOut(context, stretch)) {
      FooterVerdicts.noteRuledOut(context, stretch);
      return Part.EMPTY;
    }
    // No row is given out before the fill has ended: it may fail on a page that Spark would skip.
    Claims claims = claim();
    if (claims.allTaken() && arrivesFromOthers()) {
      return fromFibers(0, null);
    }
    LiveFill fill = claims.anyGranted() ? LiveFill.start(context, stretch, claims) : null;
    if (fill != null) {
      fill.complete();
    }
    return fill != null && arrivesWithin(0) ? fromFibers(stretch.keys().size(), null) : fromSpark();
  }

  /**
   * The share of blocks that the cached columns' statistics leave, in the groups with a wanted row.
   */
  private double possibleShare() {
    long possible = 0;
    long blocks = 0;
    for (CachedGroup group : groups) {
      try {
        @Nullable Blocks[] columns = group.openColumns();
        if (context.batches().mayWantRows(columns, group.group())) {
          possible += context.batches().countPossibleBlocks(columns, group.group());
        }
      } catch (RuntimeException e) {
        group.dropDamaged(e);
        return 1;
      }
      blocks += FiberFormat.blockCount(group.group().rows());
    }
    return (double) possible / Math.max(blocks, 1);
  }

  private boolean arrivesFromOthers() {
    return arrivesWithin(LiveFill.isAnyOpenOnThisThread() ? 0 : waitMillis(stretch));
  }

  /** Takes the missing fibers if all are there in time. */
  private boolean arrivesWithin(long millis) {
    List<@Nullable EntryReader> entries = context.executor().cache().await(stretch.keys(), millis);
    if (entries.stream().anyMatch(entry -> entry == null)) {
      for (EntryReader entry : entries) {
        if (entry != null) {
          entry.close();
        }
      }
      return false;
    }
    Iterator<@Nullable EntryReader> next = entries.iterator();
    groups.forEach(group -> stretch.columns().forEach(column -> group.found(column, next.next())));
    return true;
  }

  static long waitMillis(Stretch stretch) {
    return Math.min(MAX_WAIT_MILLIS, WAIT_MILLIS + stretch.bytes() / WAIT_BYTES_PER_MILLI);
  }

  private Part fromFibers(int misses, @Nullable LiveFill fill) {
    context.metrics().add(ScanMetrics.MISSES, misses);
    context.countHits(groups, misses == 0 ? context.columnCount() : cachedColumns);
    return new FiberPart(context, groups, fill);
  }

  private Part fromSpark() {
    context.metrics().add(ScanMetrics.MISSES, (long) groups.size() * context.columnCount());
    return new StockPart(context, stretch.groups());
  }

  private Part skip() {
    context.metrics().add(ScanMetrics.ROWS_SKIPPED, stretch.rows());
    return Part.EMPTY;
  }
}
