package dev.larder.spark.internal.scan;

import dev.larder.internal.entry.EntryKey;
import dev.larder.internal.entry.EntryReader;
import dev.larder.internal.fiber.Blocks;
import dev.larder.internal.fiber.FiberFormat;
import dev.larder.spark.internal.column.Physical;
import dev.larder.spark.internal.fill.BundleClaims;
import dev.larder.spark.internal.fill.FillClaims;
import dev.larder.spark.internal.fill.FillManager;
import dev.larder.spark.internal.fill.FillRange;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.table.IndexMatches;
import dev.larder.spark.internal.table.MemoryEntry;
import dev.larder.spark.internal.table.RowGroupReader;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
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
 *   <li>If a column is too large for a fiber, the stock reader serves the query from raw bytes.
 *   <li>If the file is tiny, its fibers are filled first, and stored as one entry.
 *   <li>If Spark would read every row anyway, or has so far skipped next to none, an inline fill
 *       encodes the missing columns as they are read.
 *   <li>If its filters skip only whole row groups, the same fill runs on those that they keep.
 *   <li>If its filters may skip pages, the stock reader serves the query, and a background fill
 *       follows.
 *   <li>If the filters may skip pages but most columns are cached, the rest are filled first.
 * </ul>
 */
final class MissPlanner {
  private static final Logger LOG = LoggerFactory.getLogger(MissPlanner.class);

  /** A task waits this long for another's fill, and longer for a large one, up to the limit. */
  private static final long WAIT_MILLIS = 2000;

  private static final long WAIT_BYTES_PER_MILLI = 20_000;
  private static final long MAX_WAIT_MILLIS = 10_000;

  /** Encoding this many values takes a few milliseconds. */
  private static final long FEW_VALUES = 1 << 20;

  private static final int WARMING_USES = 4;

  /** Smaller rows are not worth a look at the footer, as they would have to unpack 64-fold. */
  private static final long LARGE_ROW_BYTES = 256;

  private final SplitContext context;
  private final FillManager fills;
  private final List<CachedRowGroup> groups;
  private final FillRange range;
  private final int cachedColumns;

  MissPlanner(SplitContext context, List<CachedRowGroup> groups, List<Integer> missing) {
    this.context = context;
    this.groups = groups;
    fills = context.fills();
    cachedColumns = context.columnCount() - missing.size();
    range = context.range(groups.stream().map(CachedRowGroup::group).toList(), missing);
  }

  /** Returns the row groups' reader. Their cache entries are closed unless it takes them over. */
  RowGroupReader plan() {
    RowGroupReader reader = null;
    try {
      reader = choose();
      return reader;
    } catch (Throwable e) {
      // If the failure was that of Spark's own reader, the reader below meets it again.
      RunningTask.stopIfKilled();
      LOG.info("Larder leaves a part of {} to Spark: {}", context.file().location(), e.toString());
      context.metrics().add(ScanMetrics.FALLBACKS, 1);
      return new StockGroupReader(context, range.groups());
    } finally {
      if (!(reader instanceof FiberGroupReader)) {
        groups.forEach(CachedRowGroup::close);
      }
    }
  }

  private RowGroupReader choose() {
    IndexMatches matches = context.matches();
    RowGroupReader pages = matches == null ? null : MatchingPages.open(context, matches, range);
    if (pages != null) {
      return pages;
    } else if (!context.spec().cachesFibers()) {
      return new StockGroupReader(context, range.groups());
    }
    boolean selective = context.spec().isSelective();
    if (selective && context.pruned().contains(context, range)) {
      return context.skip(range);
    }
    Set<EntryKey> all = groups.stream().flatMap(g -> g.keys().stream()).collect(Collectors.toSet());
    if (fills.expedite(range, all, waitMillis(range), RunningTask::isKilled) && arrivesWithin(0)) {
      return fromFibers(0, null);
    }
    if (fills.isUnfillable(range) || isOversized()) {
      context.metrics().add(ScanMetrics.FALLBACKS, 1);
      return StockGroupReader.ofOversized(context, range.groups());
    }
    RowGroupReader bundled = matches == null ? fillBundle() : null;
    return bundled != null ? bundled : selective ? chooseForSelective() : fillInline();
  }

  /** Whether the footer shows that a fill would fail, after decoding a whole block in vain. */
  private boolean isOversized() {
    long rows =
        range.groups().stream()
            .filter(group -> group.bytes() / group.rows() >= LARGE_ROW_BYTES)
            .mapToLong(group -> FiberFormat.rowsInBlock(group.rows(), 0))
            .max()
            .orElse(0);
    return rows > 0
        && range.columns().stream()
            .filter(this::holdsBytes)
            .anyMatch(c -> context.split().bytesPerRow(c) > FiberFormat.MAX_BLOCK_BYTES / rows);
  }

  private boolean holdsBytes(int column) {
    Physical physical = context.batches().types().get(column).physical();
    return physical == Physical.STRING || physical == Physical.BINARY;
  }

  /**
   * Fills a tiny file's fibers in memory, and stores them as one entry. That takes so little time
   * that no filter and no LIMIT is worth a second decoding. Returns null if the fibers do not fit.
   */
  private @Nullable RowGroupReader fillBundle() {
    int room = context.file().bundleRoom();
    if (room <= range.bytes() || range.rows() * range.columns().size() > FEW_VALUES) {
      return null;
    }
    BundleClaims bundle = new BundleClaims(range, room);
    InlineFill fill = InlineFill.start(context, range, bundle.claims());
    if (fill != null) {
      fill.complete();
    }
    Map<EntryKey, MemoryEntry> fibers = bundle.fibers();
    if (fibers.isEmpty()) {
      return bundle.hasOverflowed() ? null : fromStock();
    }
    if (!context.file().bundle(fibers, RunningTask.isWarming() ? WARMING_USES : 0)) {
      context.metrics().add(ScanMetrics.REFUSALS, range.keys().size());
    }
    take(range.keys().stream().<@Nullable EntryReader>map(fibers::get).toList());
    return fromFibers(range.keys().size(), null);
  }

  private RowGroupReader fillInline() {
    if (RunningTask.isWarming()) {
      raiseFrequency();
    }
    FillClaims claims = claim();
    if (claims.allTaken() && arrivesFromOthers()) {
      return fromFibers(0, null);
    }
    // A fill that the cache refuses still pays if it spares reading the columns that are there.
    InlineFill fill =
        claims.anyGranted() || cachedColumns > 0 ? InlineFill.start(context, range, claims) : null;
    return fill == null ? fromStock() : fromFibers(range.keys().size(), fill);
  }

  private FillClaims claim() {
    FillClaims claims = new FillClaims(context.cache(), range);
    context.metrics().add(ScanMetrics.REFUSALS, claims.refusals());
    return claims;
  }

  /** Makes the range look popular. A full cache admits what is looked up more than its victims. */
  private void raiseFrequency() {
    for (int i = 0; i < WARMING_USES; i++) {
      EntryReader.closeAll(context.cache().open(range.keys()));
    }
  }

  private RowGroupReader chooseForSelective() {
    boolean skipsPages = !context.split().skipsOnlyRowGroups();
    if (cachedColumns == 0 && skipsPages) {
      return readAndFill();
    }
    double possible = cachedColumns == 0 ? 1 : possibleShare();
    if (possible == 0) {
      context.countHits(groups, cachedColumns);
      return context.skip(range);
    }
    int missing = range.columns().size();
    boolean sparkIsQuicker =
        skipsPages
            && range.rows() * missing > FEW_VALUES
            && (possible < 0.5 || (context.file().isLocal() && missing > cachedColumns));
    if (sparkIsQuicker) {
      return possible < 0.5 ? new StockGroupReader(context, range.groups(), range) : readAndFill();
    }
    if (context.split().isPrunedByFooter(range.groups())) {
      context.pruned().add(context, range);
      return context.skip(range);
    } else if (!skipsPages) {
      return fillInline();
    }
    // No row is given out before the fill has ended: it may fail on a page that Spark would skip.
    FillClaims claims = claim();
    if (claims.allTaken() && arrivesFromOthers()) {
      return fromFibers(0, null);
    }
    InlineFill fill = claims.anyGranted() ? InlineFill.start(context, range, claims) : null;
    if (fill != null) {
      fill.complete();
    }
    return fill != null && arrivesWithin(0) ? fromFibers(range.keys().size(), null) : fromStock();
  }

  private RowGroupReader readAndFill() {
    return context.matches() == null
            && context.weakFilters().contains(context)
            && !context.split().isPrunedByFooter(range.groups())
        ? fillInline()
        : new StockGroupReader(context, range.groups(), range);
  }

  /** The share of the blocks that may hold a wanted row, as far as the cached columns can tell. */
  private double possibleShare() {
    long possible = 0;
    long blocks = 0;
    for (CachedRowGroup group : groups) {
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
    return arrivesWithin(InlineFill.isAnyOpenOnThisThread() ? 0 : waitMillis(range));
  }

  /** Waits for the missing fibers, and takes them if all arrive in time. */
  private boolean arrivesWithin(long millis) {
    List<@Nullable EntryReader> entries = context.cache().await(range.keys(), millis);
    if (entries.stream().anyMatch(entry -> entry == null)) {
      EntryReader.closeAll(entries);
      return false;
    }
    take(entries);
    return true;
  }

  private void take(List<@Nullable EntryReader> entries) {
    Iterator<@Nullable EntryReader> next = entries.iterator();
    groups.forEach(group -> range.columns().forEach(column -> group.found(column, next.next())));
  }

  static long waitMillis(FillRange range) {
    return Math.min(MAX_WAIT_MILLIS, WAIT_MILLIS + range.bytes() / WAIT_BYTES_PER_MILLI);
  }

  private RowGroupReader fromFibers(int misses, @Nullable InlineFill fill) {
    context.metrics().add(ScanMetrics.MISSES, misses);
    context.countHits(groups, misses == 0 ? context.columnCount() : cachedColumns);
    return new FiberGroupReader(context, groups, fill);
  }

  private RowGroupReader fromStock() {
    context.metrics().add(ScanMetrics.MISSES, (long) groups.size() * context.columnCount());
    return new StockGroupReader(context, range.groups());
  }
}
