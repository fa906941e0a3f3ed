package dev.larder.internal.cli.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.larder.internal.cli.operator.cluster.YarnCluster.Route;
import dev.larder.internal.client.EvictionRequest;
import dev.larder.internal.entry.SourcePath;
import dev.larder.internal.status.Accounts;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Makes the JSON of {@code status --cluster} and {@code evict --cluster} from the nodes' answers.
 */
public final class ClusterReports {
  private static final List<String> TOTALS =
      List.of(
          "capacityBytes",
          "usedBytes",
          "entries",
          "hits",
          "misses",
          "hitBytes",
          "evictions",
          "demotions",
          "tablesLeftOut",
          "entriesNotExamined");

  /** With each report a node examines more of its entries, for a quarter of a second. */
  private static final int MAX_ROUNDS = 20;

  private ClusterReports() {}

  /** Sums the nodes' reports, with the tables that overlap any of some paths. */
  public static ObjectNode status(YarnCluster cluster, List<SourcePath> paths)
      throws InterruptedException {
    RowSums users = new RowSums();
    RowSums tables = new RowSums();
    ClusterOutcome outcome =
        cluster.askAll(
            node -> {
              NodeOutcome fetched = fetchReport(node);
              if (fetched.answer() instanceof ObjectNode report) {
                report.path("users").forEach(users::add);
                for (JsonNode table : report.path("tables")) {
                  if (overlapsAny(table.path("path").asText(), paths)) {
                    tables.add(table);
                  }
                }
                // Thousands of nodes' lists would not fit in memory.
                report.remove(List.of("version", "users", "tables", "history", "containers"));
              }
              return fetched;
            });
    ObjectNode json = outcome.toJson(TOTALS);
    json.put("healthy", outcome.hasNoGap() && outcome.allSay("healthy"));
    json.putArray("users").addAll(users.largestFirst());
    json.putArray("tables").addAll(tables.largestFirst());
    return json;
  }

  /** Evicts on every node. It is {@code complete} only if each searched all of its pools. */
  public static ObjectNode evict(YarnCluster cluster, EvictionRequest request)
      throws InterruptedException {
    JsonNode body = request.toJson();
    ClusterOutcome outcome = cluster.askAll(node -> node.send("/larder/evict", body));
    return outcome
        .toJson(List.of("entries", "bytes"))
        .put("complete", outcome.hasNoGap() && outcome.allSay("complete"));
  }

  private static NodeOutcome fetchReport(Route node) throws IOException {
    NodeOutcome best = node.send("/larder/json", null);
    try {
      for (int i = 1;
          i < MAX_ROUNDS && best.answer().path("entriesNotExamined").asLong() > 0;
          i++) {
        NodeOutcome next = node.send("/larder/json", null);
        if (!next.hasAnswered()) {
          break;
        }
        best = next;
      }
      return best;
    } catch (IOException outOfTime) {
      return best;
    }
  }

  private static boolean overlapsAny(String table, List<SourcePath> paths) {
    try {
      return paths.contains(SourcePath.ANY)
          || paths.stream().anyMatch(path -> path.overlaps(SourcePath.parse(table)));
    } catch (IllegalArgumentException rowOfUnknownTables) {
      return false;
    }
  }

  /** Adds up the nodes' rows of one user, or of one user and table. */
  private static final class RowSums {
    private final Map<List<String>, ObjectNode> sums = new HashMap<>();

    synchronized void add(JsonNode row) {
      // One user id may be different people on different nodes, so the name is part of the key.
      String name = Accounts.shownName(row);
      ObjectNode sum =
          sums.computeIfAbsent(
              List.of(row.path("path").asText(), row.path("user").asText(), name),
              key -> JsonNodeFactory.instance.objectNode());
      if (row.has("path")) {
        sum.set("path", row.get("path"));
        sum.put("lastUsed", Math.max(sum.path("lastUsed").asLong(), row.path("lastUsed").asLong()));
      }
      sum.put("user", row.path("user").asText()).put("userName", name);
      for (String field : List.of("bytes", "entries", "indexBytes")) {
        sum.put(field, sum.path(field).asLong() + row.path(field).asLong());
      }
      sum.put("nodes", sum.path("nodes").asLong() + 1);
    }

    synchronized List<ObjectNode> largestFirst() {
      return sums.values().stream()
          .sorted(
              Comparator.<ObjectNode>comparingLong(row -> -row.path("bytes").asLong())
                  .thenComparing(row -> row.path("path").asText() + row.path("user").asText()))
          .toList();
    }
  }
}
