package dev.larder.yarn.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.status.Accounts;
import dev.larder.internal.status.Figures;
import dev.larder.internal.status.Html;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Lays a status report out as one page, with no script and nothing to load. */
final class CachePage {
  private static final Map<String, String> MEDIA =
      Map.of("dram", "DRAM", "pmem", "Persistent memory", "disk", "Disk");

  private CachePage() {}

  static Html of(JsonNode report) throws IOException {
    Html body =
        report.has("failure")
            ? banner(false, "The cache is not running: " + report.path("failure").asText())
            : Html.join(
                List.of(
                    health(report),
                    tiles(report),
                    section("Hit rate", HitChart.of(report.path("history"))),
                    section("Pools", pools(report)),
                    section("Users", users(report)),
                    section("Tables", tables(report)),
                    section("Containers", containers(report))));
    try (InputStream in = requireNonNull(CachePage.class.getResourceAsStream("page.html"))) {
      return Html.of(new String(in.readAllBytes(), UTF_8), CacheServlet.PATH, body);
    }
  }

  private static Html section(String title, Html content) {
    return Html.of("<h2>%s</h2>%s", title, content);
  }

  private static Html banner(boolean isGood, String text) {
    return Html.of("<p id=\"health\" class=\"banner %s\">%s</p>", isGood ? "good" : "bad", text);
  }

  private static Html health(JsonNode report) {
    List<String> troubles = new ArrayList<>();
    for (JsonNode pool : report.path("pools")) {
      if (!isServing(pool)) {
        troubles.add("pool " + pool.path("name").asText() + ": " + pool.path("health").asText());
      }
    }
    return troubles.isEmpty()
        ? banner(true, "Healthy: every pool is serving.")
        : banner(false, "Not every pool is serving. " + String.join("; ", troubles));
  }

  private static boolean isServing(JsonNode pool) {
    return pool.path("state").asText().equals("serving");
  }

  private static Html tiles(JsonNode report) {
    long hits = 0;
    long misses = 0;
    long evictions = 0;
    for (JsonNode step : report.path("history")) {
      hits += step.path("hits").asLong();
      misses += step.path("misses").asLong();
      evictions += step.path("evictions").asLong();
    }
    return Html.of(
        "<div class=\"tiles\">%s%s%s%s</div>",
        tile(
            "Hit rate, last hour",
            Figures.hitRate(hits, misses),
            Figures.hitRate(report) + " since the start"),
        tile(
            "Served from the cache",
            Figures.size(report, "hitBytes"),
            "in " + Figures.count(report, "hits") + " hits"),
        tile(
            "In use",
            Figures.size(report, "usedBytes"),
            "of "
                + Figures.size(report, "capacityBytes")
                + ", in "
                + Figures.count(report, "entries")
                + " entries"),
        tile(
            "Evictions, last hour",
            Figures.count(evictions),
            Figures.count(report, "evictions") + " since the start"));
  }

  private static Html tile(String title, String figure, String note) {
    return Html.of("<div><span>%s</span><b>%s</b><span>%s</span></div>", title, figure, note);
  }

  private static Html pools(JsonNode report) {
    return table(
        report,
        "pools",
        "This node has no pool.",
        List.of(
            "Pool",
            "Medium",
            "NUMA node",
            "Holds",
            "When full",
            "Use",
            ">Entries",
            ">Hit rate",
            ">Evictions",
            ">Demotions",
            "Health"),
        pool ->
            List.of(
                Html.of(
                    "<span title=\"%s\">%s</span>",
                    pool.path("folder").asText(), pool.path("name").asText()),
                MEDIA.getOrDefault(pool.path("medium").asText(), Figures.NONE),
                pool.path("numaNode").asText("any"),
                pool.path("holds").asText(),
                pool.path("strategy").asText(),
                Html.of(
                    "<meter value=\"%s\" max=\"%s\"></meter> %s of %s",
                    pool.path("usedBytes").asLong(),
                    pool.path("capacityBytes").asLong(),
                    Figures.size(pool, "usedBytes"),
                    Figures.size(pool, "capacityBytes")),
                Figures.count(pool, "entries"),
                Figures.hitRate(pool),
                Figures.count(pool, "evictions"),
                Figures.count(pool, "demotions"),
                Html.of(
                    "<span class=\"%s\">%s</span>",
                    isServing(pool) ? "good" : "bad", pool.path("health").asText())));
  }

  private static Html users(JsonNode report) {
    return table(
        report,
        "users",
        "Nothing is cached.",
        List.of("User", ">Size", ">Entries", ">Of which index"),
        user ->
            List.of(
                Accounts.shownName(user),
                Figures.size(user, "bytes"),
                Figures.count(user, "entries"),
                Figures.size(user, "indexBytes")));
  }

  private static Html tables(JsonNode report) {
    List<String> notes = new ArrayList<>();
    if (!report.path("administrator").asBoolean()) {
      notes.add("You are not an administrator, so you see only your own tables and containers.");
    }
    if (report.path("tablesLeftOut").asLong() > 0) {
      notes.add(Figures.count(report, "tablesLeftOut") + " smaller tables are left out.");
    }
    if (report.path("entriesNotExamined").asLong() > 0) {
      notes.add(
          Figures.count(report, "entriesNotExamined")
              + " entries are not counted yet: reload to go on.");
    }
    Html tables =
        table(
            report,
            "tables",
            "No tables.",
            List.of("Table", "User", ">Size", ">Entries", ">Of which index", ">Last used"),
            table ->
                List.of(
                    Html.of("<code>%s</code>", table.path("path").asText("(others)")),
                    Accounts.shownName(table),
                    Figures.size(table, "bytes"),
                    Figures.count(table, "entries"),
                    Figures.size(table, "indexBytes"),
                    Figures.time(table.path("lastUsed").asLong())));
    return Html.of("%s<p class=\"note\">%s</p>", tables, String.join(" ", notes));
  }

  private static Html containers(JsonNode report) {
    return table(
        report,
        "containers",
        "No containers.",
        List.of("Container", "User", ">Memory", ">Cores", "CPUs bound to", "Memory bound to"),
        container ->
            List.of(
                container.path("id").asText(),
                container.path("user").asText(),
                Figures.size(container, "memoryBytes"),
                Figures.count(container, "cores"),
                binding(container.path("numaNode")),
                binding(container.path("memoryNode"))));
  }

  private static String binding(JsonNode node) {
    return node.isNumber() ? "NUMA node " + node.asInt() : "unbound";
  }

  private static Html table(
      JsonNode report,
      String field,
      String ifEmpty,
      List<String> headings,
      Function<JsonNode, List<?>> cells) {
    List<List<?>> rows = new ArrayList<>();
    report.path(field).forEach(row -> rows.add(cells.apply(row)));
    return Html.table(field, "", headings, rows, ifEmpty);
  }
}
