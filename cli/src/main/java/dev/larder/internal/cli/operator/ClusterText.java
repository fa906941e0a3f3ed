package dev.larder.internal.cli.operator;

import static dev.larder.internal.cli.operator.StatusText.text;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.cli.terminal.TextTable;
import dev.larder.internal.status.Figures;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What {@code status --cluster} and {@code evict --cluster} print for people. */
final class ClusterText {
  private ClusterText() {}

  static String ofStatus(JsonNode report) {
    List<String> parts = new ArrayList<>();
    parts.add(
        "The caches on %s hold %s in %s entries.%nSince they started: %s%n"
            .formatted(
                coverage(report),
                Figures.size(report, "usedBytes"),
                Figures.count(report, "entries"),
                StatusText.events(report)));
    TextTable nodes = new TextTable();
    nodes.add("node", "used", "size", "entries", "hit rate", "state");
    StringBuilder pools = new StringBuilder();
    for (JsonNode node : report.path("nodes")) {
      boolean hasAnswered = node.has("entries");
      String health = node.path("healthy").asBoolean() ? "serving" : "not all pools serve";
      nodes.add(
          text(node, "node"),
          Figures.size(node, "usedBytes"),
          Figures.size(node, "capacityBytes"),
          hasAnswered ? Figures.count(node, "entries") : Figures.NONE,
          Figures.hitRate(node),
          hasAnswered ? health : text(node, "outcome").replace('_', ' '));
      StatusText.poolsSetAside(node)
          .forEach(line -> pools.append(text(node, "node") + ": " + line));
    }
    parts.add(report.path("nodes").isEmpty() ? "" : nodes.toString());
    parts.add(pools.toString());
    parts.addAll(StatusText.usersAndTables(report));
    if (report.path("nodesAnswered").asLong() > 0 && !report.path("administrator").asBoolean()) {
      parts.add("Other users' tables are shown only to those in yarn.admin.acl.%n".formatted());
    }
    parts.add(problems(report));
    return StatusText.paragraphs(parts);
  }

  /**
   * Describes an eviction.
   *
   * @param wasForAllUsers whether the command named no user, and so may have meant more than it did
   */
  static String ofEviction(JsonNode result, boolean wasForAllUsers) {
    List<String> parts = new ArrayList<>();
    parts.add(
        "Evicted %s entries, %s, on %s.%n"
            .formatted(
                Figures.count(result, "entries"), Figures.size(result, "bytes"), coverage(result)));
    Map<String, List<String>> remarks = new LinkedHashMap<>();
    for (JsonNode node : result.path("nodes")) {
      if (node.has("entries") && wasForAllUsers && !node.path("administrator").asBoolean()) {
        add(
            remarks,
            "Only the entries of %s were evicted. To reach all users', run this as the NodeManager's user, or as one whom yarn.admin.acl names"
                .formatted(text(node, "user")),
            node);
      }
      if (node.has("entries") && !node.path("complete").asBoolean()) {
        add(remarks, EvictCommand.INCOMPLETE, node);
      }
    }
    parts.add(grouped(remarks));
    parts.add(problems(result));
    return StatusText.paragraphs(parts);
  }

  private static String coverage(JsonNode report) {
    long answered = report.path("nodesAnswered").asLong();
    return "%d of %d nodes".formatted(answered, answered + report.path("nodesMissing").asLong());
  }

  private static String problems(JsonNode report) {
    if (report.path("nodes").isEmpty()) {
      return text(report, "resourceManager") + " lists no nodes. Start the NodeManagers.";
    }
    Map<String, List<String>> problems = new LinkedHashMap<>();
    for (JsonNode node : report.path("nodes")) {
      if (node.has("problem")) {
        add(problems, text(node, "problem"), node);
      }
    }
    return grouped(problems);
  }

  private static void add(Map<String, List<String>> remarks, String remark, JsonNode node) {
    remarks.computeIfAbsent(remark, unused -> new ArrayList<>()).add(text(node, "node"));
  }

  /** Says each remark once, under a list of its nodes that {@code --node} takes as it is. */
  private static String grouped(Map<String, List<String>> remarks) {
    StringBuilder lines = new StringBuilder();
    remarks.forEach(
        (remark, nodes) ->
            lines.append(
                "%s%n  %s.%n".formatted(String.join(",", nodes), remark.replaceFirst("\\.$", ""))));
    return lines.toString();
  }
}
