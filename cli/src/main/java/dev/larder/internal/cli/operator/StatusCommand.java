package dev.larder.internal.cli.operator;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.larder.internal.cli.operator.cluster.ClusterReports;
import dev.larder.internal.cli.operator.cluster.YarnCluster;
import dev.larder.internal.cli.operator.local.LocalCache;
import dev.larder.internal.cli.terminal.Failures;
import dev.larder.internal.cli.terminal.Subcommand;
import dev.larder.internal.client.CacheControl;
import dev.larder.internal.entry.SourcePath;
import dev.larder.internal.status.Accounts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code larder status}: prints the reports of this node's or a cluster's caches. */
@Command(
    name = "status",
    description = {
      "Show this node's caches, or a cluster's: pools, hit rate, users and tables.",
      "Root sees every user's. Exits with 1 if a pool is set aside, or a cache or a node does not answer."
    })
public final class StatusCommand extends Subcommand {
  @Mixin CacheOptions options = new CacheOptions();

  @Option(
      names = "--path",
      paramLabel = "PATH",
      description = "List only the tables under this path or URI. May be repeated.")
  List<String> paths = new ArrayList<>();

  @Parameters(paramLabel = "PATH", description = "The same as --path.")
  List<String> barePaths = new ArrayList<>();

  @Mixin ClusterOptions cluster = new ClusterOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<String> typed = new ArrayList<>(paths);
    typed.addAll(barePaths);
    List<SourcePath> under = options.spellingsOf(typed);
    boolean isSound = cluster.isWanted(options) ? showCluster(under) : showNode(under);
    return isSound ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private boolean showCluster(List<SourcePath> under) throws IOException, InterruptedException {
    try (YarnCluster nodes = cluster.connect(options.site())) {
      JsonNode report = ClusterReports.status(nodes, under);
      out().println(options.json ? report.toPrettyString() : ClusterText.ofStatus(report));
      return report.path("nodesAnswered").asLong() > 0
          && report.path("nodesMissing").asLong() == 0
          && !hasPoolSetAside(report);
    }
  }

  private boolean showNode(List<SourcePath> under) throws IOException {
    List<ObjectNode> reports = new ArrayList<>();
    ArrayNode failures = JsonNodeFactory.instance.arrayNode();
    for (LocalCache cache : options.find(this::warn)) {
      String folder = cache.folder().toString();
      try {
        reports.add(cache.use(control -> report(control, under)).put("folder", folder));
      } catch (IOException e) {
        failures.addObject().put("folder", folder).put("failure", Failures.explain(e));
        warn("the cache in " + folder + " gave no report: " + Failures.explain(e) + ".");
      }
    }
    if (reports.isEmpty()) {
      return false;
    } else if (options.json) {
      ObjectNode first = reports.get(0).deepCopy();
      first.putArray("otherCaches").addAll(reports.subList(1, reports.size())).addAll(failures);
      out().println(first.toPrettyString());
    } else {
      out()
          .println(
              StatusText.paragraphs(
                  reports.stream()
                      .map(one -> StatusText.of(one) + System.lineSeparator())
                      .toList()));
    }
    return failures.isEmpty() && reports.stream().noneMatch(StatusCommand::hasPoolSetAside);
  }

  /** A cache's report, with the tables under any of some paths. */
  private static ObjectNode report(CacheControl control, List<SourcePath> under)
      throws IOException {
    ObjectNode report = JsonNodeFactory.instance.objectNode();
    Map<List<JsonNode>, JsonNode> tables = new HashMap<>();
    long leftOut = 0;
    for (SourcePath path : under) {
      if (control.status(path, false) instanceof ObjectNode part) {
        report.setAll(part);
        part.path("tables")
            .forEach(row -> tables.put(List.of(row.path("path"), row.path("user")), row));
        leftOut = Math.max(leftOut, part.path("tablesLeftOut").asLong());
      }
    }
    report
        .put("tablesLeftOut", leftOut)
        .putArray("tables")
        .addAll(
            tables.values().stream()
                .sorted(
                    Comparator.<JsonNode>comparingLong(row -> -row.path("bytes").asLong())
                        .thenComparing(row -> row.path("path").asText()))
                .toList());
    Accounts.addNames(report);
    return report;
  }

  private static boolean hasPoolSetAside(JsonNode report) {
    return report.findValuesAsText("state").contains("set_aside");
  }
}
