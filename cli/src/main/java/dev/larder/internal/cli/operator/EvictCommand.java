package dev.larder.internal.cli.operator;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.larder.internal.cli.operator.cluster.ClusterReports;
import dev.larder.internal.cli.operator.cluster.YarnCluster;
import dev.larder.internal.cli.operator.local.LocalCache;
import dev.larder.internal.cli.terminal.Failures;
import dev.larder.internal.cli.terminal.Subcommand;
import dev.larder.internal.cli.terminal.UsageError;
import dev.larder.internal.client.CacheControl.Evicted;
import dev.larder.internal.client.EvictionRequest;
import dev.larder.internal.settings.ByteSize;
import dev.larder.internal.status.Figures;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code larder evict}: removes entries from this node's or a cluster's caches. */
@Command(
    name = "evict",
    description = {
      "Remove entries from this node's caches, or a cluster's. Running queries are not hurt.",
      "Root and the service's own user reach every user's entries, and with --cluster the"
          + " NodeManager's user and those whom yarn.admin.acl names. Others reach only their own."
    })
public final class EvictCommand extends Subcommand {
  static final String INCOMPLETE =
      "A pool is set aside or still being listed, and may hold more. Try again.";

  @Option(
      names = "--path",
      paramLabel = "PATH",
      description =
          "Those of the files under this path or URI, which need not exist any more. May be repeated.")
  List<String> paths = new ArrayList<>();

  @Parameters(paramLabel = "PATH", description = "The same as --path.")
  List<String> barePaths = new ArrayList<>();

  @Option(
      names = "--user",
      paramLabel = "USER",
      description = "Those of this user. May be combined with --path.")
  @Nullable String user;

  @Option(names = "--all", description = "All of them.")
  boolean all;

  @Mixin CacheOptions options = new CacheOptions();
  @Mixin ClusterOptions cluster = new ClusterOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<String> typed = new ArrayList<>(paths);
    typed.addAll(barePaths);
    if (all == (!typed.isEmpty() || user != null)) {
      throw new UsageError("Give --path, --user or both, or else --all.");
    } else if (user != null && user.isBlank()) {
      throw new UsageError("--user is empty. Give a name that 'larder status' shows.");
    }
    EvictionRequest request;
    try {
      request = new EvictionRequest(options.spellingsOf(typed), user);
    } catch (IllegalArgumentException e) {
      throw new UsageError(e.getMessage() + ".");
    }
    boolean onCluster = cluster.isWanted(options);
    JsonNode result = onCluster ? evictOnCluster(request) : evictOnNode(request);
    if (!result.path("complete").asBoolean()) {
      return ExitCode.SOFTWARE;
    } else if (result.path("entries").asLong() == 0 && !all) {
      explainNoMatch(typed, onCluster);
    }
    return ExitCode.OK;
  }

  private JsonNode evictOnCluster(EvictionRequest request)
      throws IOException, InterruptedException {
    try (YarnCluster nodes = cluster.connect(options.site())) {
      JsonNode result = ClusterReports.evict(nodes, request);
      out().println(options.json ? result : ClusterText.ofEviction(result, user == null));
      return result;
    }
  }

  private JsonNode evictOnNode(EvictionRequest request) throws IOException {
    Evicted total = new Evicted();
    ArrayNode caches = JsonNodeFactory.instance.arrayNode();
    List<LocalCache> found = options.find(this::warn);
    for (LocalCache cache : found) {
      String folder = cache.folder().toString();
      try {
        Evicted evicted = cache.use(request::run);
        total.add(evicted);
        caches.add(evicted.toJson().put("folder", folder));
        if (!options.json) {
          out()
              .printf(
                  "Evicted %s entries, %s%s.%s%n",
                  Figures.count(evicted.entries),
                  ByteSize.format(evicted.bytes),
                  found.size() == 1 ? "" : ", from " + Failures.printable(folder),
                  evicted.complete ? "" : " " + INCOMPLETE);
        }
      } catch (IOException e) {
        total.complete = false;
        caches.addObject().put("folder", folder).put("failure", Failures.explain(e));
        warn("the eviction from " + folder + " failed: " + Failures.explain(e) + ".");
      }
    }
    JsonNode result = total.toJson().set("caches", caches);
    if (options.json) {
      out().println(result);
    }
    return result;
  }

  /**
   * A wildcard is known for a mistake only now, since a folder's name may have such a character.
   */
  private void explainNoMatch(List<String> typed, boolean onCluster) {
    for (String path : typed) {
      if (PathSpellings.hasWildcard(path)) {
        throw new UsageError(
            "'%s' matched nothing, as wildcards are not expanded. Give the folder above, or each path."
                .formatted(path));
      }
    }
    if (!options.json) {
      warn(
          "nothing that you may evict was cached for that. 'larder status%s' lists the users, and the tables by their paths."
              .formatted(onCluster ? " --cluster" : ""));
    }
  }
}
