package dev.larder.internal.cli.operator;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.cli.terminal.Failures;
import dev.larder.internal.cli.terminal.TextTable;
import dev.larder.internal.status.Accounts;
import dev.larder.internal.status.Figures;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** What {@code larder status} prints for people. */
final class StatusText {
  private static final int TABLES_SHOWN = 20;

  private StatusText() {}

  static String of(JsonNode report) {
    List<String> parts = new ArrayList<>();
    parts.add(
        "The cache in %s holds %s in %s entries.%nSince its host started: %s%n"
            .formatted(
                text(report, "folder"),
                Figures.size(report, "usedBytes"),
                Figures.count(report, "entries"),
                events(report)));
    parts.add(
        table(
            report.path("pools"),
            Integer.MAX_VALUE,
            List.of("pool", "medium", "NUMA", "used", "size", "hit rate", "state"),
            pool ->
                List.of(
                    text(pool, "name"),
                    text(pool, "medium"),
                    text(pool, "numaNode"),
                    Figures.size(pool, "usedBytes"),
                    Figures.size(pool, "capacityBytes"),
                    Figures.hitRate(pool),
                    text(pool, "state").replace('_', ' '))));
    parts.addAll(poolsSetAside(report));
    parts.addAll(usersAndTables(report));
    parts.add(
        table(
            report.path("containers"),
            Integer.MAX_VALUE,
            List.of("container", "user", "memory", "cores", "NUMA"),
            row ->
                List.of(
                    text(row, "id"),
                    text(row, "user"),
                    Figures.size(row, "memoryBytes"),
                    text(row, "cores"),
                    text(row, "numaNode"))));
    return paragraphs(parts);
  }

  static String events(JsonNode report) {
    return "%s hits, %s misses, hit rate %s, %s evictions."
        .formatted(
            Figures.count(report, "hits"),
            Figures.count(report, "misses"),
            Figures.hitRate(report),
            Figures.count(report, "evictions"));
  }

  static List<String> poolsSetAside(JsonNode report) {
    List<String> lines = new ArrayList<>();
    for (JsonNode pool : report.path("pools")) {
      if (text(pool, "state").equals("set_aside")) {
        lines.add("Pool %s: %s%n".formatted(text(pool, "name"), text(pool, "health")));
      }
    }
    return lines;
  }

  static List<String> usersAndTables(JsonNode report) {
    List<String> parts = new ArrayList<>();
    parts.add(
        table(
            report.path("users"),
            Integer.MAX_VALUE,
            List.of("user", "size", "entries"),
            user ->
                List.of(
                    userOf(user), Figures.size(user, "bytes"), Figures.count(user, "entries"))));
    parts.add(
        table(
            report.path("tables"),
            TABLES_SHOWN,
            List.of("table", "user", "size", "entries", "last used"),
            row ->
                List.of(
                    text(row, "path"),
                    userOf(row),
                    Figures.size(row, "bytes"),
                    Figures.count(row, "entries"),
                    Figures.time(row.path("lastUsed").asLong()))));
    long more =
        Math.max(0, report.path("tables").size() - TABLES_SHOWN)
            + report.path("tablesLeftOut").asLong();
    parts.add(more == 0 ? "" : "And %d smaller tables. Use --path or --json.%n".formatted(more));
    long unknown = report.path("entriesNotExamined").asLong();
    if (unknown > 0) {
      parts.add(
          "The tables of %s entries are not known yet. Run this again.%n"
              .formatted(Figures.count(unknown)));
    }
    return parts;
  }

  /** Joins texts that end with a line break, and leaves out the empty ones. */
  static String paragraphs(List<String> parts) {
    return String.join(
            System.lineSeparator(), parts.stream().filter(part -> !part.isEmpty()).toList())
        .stripTrailing();
  }

  private static String userOf(JsonNode row) {
    return Failures.printable(Accounts.shownName(row));
  }

  private static String table(
      JsonNode rows, int limit, List<String> heads, Function<JsonNode, List<String>> cells) {
    TextTable table = new TextTable();
    table.add(heads);
    for (int i = 0; i < Math.min(limit, rows.size()); i++) {
      table.add(cells.apply(rows.get(i)));
    }
    return rows.isEmpty() ? "" : table.toString();
  }

  /** A field's text, without control characters. */
  static String text(JsonNode row, String field) {
    return row.hasNonNull(field) ? Failures.printable(row.path(field).asText()) : Figures.NONE;
  }
}
