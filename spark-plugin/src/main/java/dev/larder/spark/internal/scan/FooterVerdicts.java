package dev.larder.spark.internal.scan;

import dev.larder.spark.internal.fill.Stretch;
import dev.larder.spark.internal.source.SourceReader;
import dev.larder.spark.internal.stock.ReaderRequest;
import dev.larder.spark.internal.stock.StockRead;
import java.util.List;

/**
 * Whether a file's own statistics rule a stretch out for the scan's filters. Such a stretch is
 * never filled, so a lookup does not pull a whole table into the cache. Spark's reader is the
 * judge, on the cached footer, and the executor remembers what it said.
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
      try (StockRead reader = context.read(ReaderRequest.Kind.STOCK, stretch.groups(), footer)) {
        return reader.next() == null && !footer.hasTouchedData();
      }
    } catch (Exception wantedMore) {
      return false;
    }
  }

  private static Object question(SplitContext context, Stretch stretch) {
    return List.of(stretch.keys(), context.spec().columnKeys, context.spec().pushedFilters);
  }
}
