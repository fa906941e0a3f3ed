package dev.larder.spark.internal.scan;

import dev.larder.internal.entry.EntryKey;
import dev.larder.spark.internal.fill.Stretch;
import dev.larder.spark.internal.memo.Digest;
import dev.larder.spark.internal.source.SourceReader;
import dev.larder.spark.internal.stock.StockRead;
import java.util.List;

/**
 * Whether a file's own statistics rule some row groups out for the scan's filters. Those are never
 * filled, so a lookup does not pull a whole table into the cache. Spark's reader is the judge, and
 * the executor remembers what it said under a digest of that reader and of the row groups.
 */
final class FooterVerdicts {
  private FooterVerdicts() {}

  static boolean isKnownRuledOut(SplitContext context, Stretch stretch) {
    return context.executor().ruledOut().get(question(context, stretch)) != null;
  }

  static void noteRuledOut(SplitContext context, Stretch stretch) {
    context.executor().ruledOut().put(question(context, stretch), true);
    context.metrics().add(ScanMetrics.ROWS_SKIPPED, stretch.rows());
  }

  /** Asks Spark's reader, without letting it reach the source. */
  static boolean rulesOut(SplitContext context, Stretch stretch) {
    try (SourceReader footer = context.file().newReader()) {
      footer.allowOnlyFooter();
      try (StockRead reader = context.read(stretch.groups(), footer)) {
        return reader.next() == null && !footer.hasTouchedData();
      }
    } catch (Exception wantedMore) {
      return false;
    }
  }

  private static Digest question(SplitContext context, Stretch stretch) {
    List<EntryKey> groups = stretch.groups().stream().map(group -> context.key(group, 0)).toList();
    return Digest.of(
        List.of(Digest.ofKeys(groups).toString(), context.spec().reader.digest().toString()));
  }
}
