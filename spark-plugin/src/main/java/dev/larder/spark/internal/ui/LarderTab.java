package dev.larder.spark.internal.ui;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.settings.ByteSize;
import dev.larder.internal.status.Figures;
import dev.larder.internal.status.Html;
import dev.larder.spark.internal.metrics.ScanMetrics;
import dev.larder.spark.internal.shim.HtmlPage;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.apache.spark.ui.SparkUI;
import org.apache.spark.ui.SparkUITab;

/** The tab, in a running application or in the History Server. */
public final class LarderTab extends SparkUITab {
  private static final String CLASSES = "table table-bordered table-sm table-striped larder";

  private LarderTab(SparkUI ui) {
    super(ui, "larder");
  }

  public static void attach(SparkUI ui, Supplier<JsonNode> usage) {
    LarderTab tab = new LarderTab(ui);
    tab.attachPage(new HtmlPage(tab, "Larder", () -> page(usage.get()).toString()));
    ui.attachTab(tab);
  }

  private static Html page(JsonNode usage) {
    return Html.of(
        """
        <style>
          .larder .number { text-align: right; white-space: nowrap; }
          .larder td:first-child { overflow-wrap: anywhere; }
        </style>
        %s
        <h4>Tables</h4>
        <p>A hit is one column of one row group, or one block of raw bytes. For decoded columns, the
        bytes not read are estimated from their share of the table's columns.</p>
        %s
        <h4>Executors</h4>
        <p>Sizes and entries are this user's in the node's cache, and evictions are that cache's, so
        executors on one node show the same. Hits, misses and loads are the executor's own, and
        include footers and index pages.</p>
        %s
        """,
        warnings(usage.path("warnings")),
        tables(usage.path("tables")),
        executors(usage.path("executors")));
  }

  private static Html warnings(JsonNode warnings) {
    List<Html> lines = new ArrayList<>();
    warnings.forEach(
        text -> lines.add(Html.of("<div class=\"alert alert-warning\">%s</div>", text.asText())));
    return Html.join(lines);
  }

  private static Html tables(JsonNode tables) {
    List<List<?>> rows = new ArrayList<>();
    for (JsonNode table : tables) {
      long hits = table.path(ScanMetrics.HITS).asLong();
      long misses = table.path(ScanMetrics.MISSES).asLong();
      rows.add(
          List.of(
              table.path("table").asText(),
              Figures.count(table, "scans"),
              Figures.count(hits),
              Figures.count(misses),
              Figures.hitRate(hits, misses),
              ByteSize.format(table.path(ScanMetrics.SAVED_BYTES).asLong()),
              ByteSize.format(table.path(ScanMetrics.SOURCE_BYTES).asLong()),
              reasons(table)));
    }
    List<String> headings =
        List.of(
            "Table",
            ">Scans",
            ">Hits",
            ">Misses",
            ">Hit rate",
            ">Not read from the source",
            ">Read from the source",
            "Why not cached");
    return Html.table("larder-tables", CLASSES, headings, rows, "No Parquet or ORC scan has run.");
  }

  private static Html reasons(JsonNode table) {
    List<Html> lines = new ArrayList<>();
    for (JsonNode reason : table.path("notCached")) {
      lines.add(line(reason.path("scans").asLong(), "scan", reason.path("why").asText()));
    }
    long fallbacks = table.path(ScanMetrics.FALLBACKS).asLong();
    if (fallbacks > 0) {
      lines.add(line(fallbacks, "read", "left to Spark; the executors' logs say why"));
    }
    long refusals = table.path(ScanMetrics.REFUSALS).asLong();
    if (refusals > 0) {
      lines.add(line(refusals, "fill", "the cache had no room, or did not answer"));
    }
    return Html.join(lines);
  }

  private static Html line(long count, String noun, String why) {
    return Html.of(
        "<div>%s %s%s: %s</div>", Figures.count(count), noun, count == 1 ? "" : "s", why);
  }

  private static Html executors(JsonNode executors) {
    List<List<?>> rows = new ArrayList<>();
    for (JsonNode executor : executors) {
      long loads = executor.path("loads").asLong();
      double loadMillis = executor.path("loadNanos").asLong() / 1e6 / Math.max(1, loads);
      rows.add(
          List.of(
              executor.path("executor").asText(),
              executor.path("host").asText(),
              Figures.size(executor, "bytes"),
              Figures.count(executor, "entries"),
              Figures.size(executor, "dataBytes"),
              Figures.count(executor, "dataEntries"),
              Figures.size(executor, "indexBytes"),
              Figures.count(executor, "indexEntries"),
              Figures.count(executor, "hits"),
              Figures.count(executor, "misses"),
              Figures.hitRate(executor),
              Figures.count(loads),
              loads == 0 ? Figures.NONE : String.format(Locale.ROOT, "%,.1f ms", loadMillis),
              Figures.count(executor, "evictions")));
    }
    List<String> headings =
        List.of(
            "ID",
            "Host",
            ">Size",
            ">Entries",
            ">Data size",
            ">Data entries",
            ">Index size",
            ">Index entries",
            ">Hits",
            ">Misses",
            ">Hit rate",
            ">Loads",
            ">Mean load time",
            ">Evictions");
    return Html.table(
        "larder-executors", CLASSES, headings, rows, "No executor has used the cache.");
  }
}
