package dev.larder.internal.cli.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.larder.internal.cli.operator.cluster.NodeOutcome.Kind;
import dev.larder.internal.cli.operator.cluster.WebClient.WebReply;
import dev.larder.internal.cli.terminal.UsageError;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** The NodeManagers that the active ResourceManager lists, and the way to ask them all. */
public final class YarnCluster implements AutoCloseable {
  private static final int NODES_AT_A_TIME = 32;
  private static final int MAX_REDIRECTS = 2;
  private static final Set<String> STOPPED = Set.of("LOST", "SHUTDOWN", "REBOOTED");

  private final WebClient web;
  private final URI resourceManager;
  private final List<ListedNode> nodes = new ArrayList<>();
  private final Set<String> hostsThatRun;

  private record ListedNode(String id, String host, String state, String webAddress) {
    boolean runs() {
      return !STOPPED.contains(state) && !state.equals("DECOMMISSIONED");
    }

    boolean isCalled(String name) {
      return id.equalsIgnoreCase(name) || host.equalsIgnoreCase(name);
    }
  }

  /** Sends a request to one node's route, within what is left of that node's time. */
  interface Route {
    NodeOutcome send(String path, @Nullable JsonNode body) throws IOException;
  }

  /** What a command asks of each node. It is called on many threads at once. */
  interface Question {
    NodeOutcome ask(Route node) throws IOException;
  }

  private YarnCluster(WebClient web, URI resourceManager, JsonNode listed) {
    this.web = web;
    this.resourceManager = resourceManager;
    for (JsonNode node : listed) {
      nodes.add(
          new ListedNode(
              node.path("id").asText(),
              node.path("nodeHostName").asText(),
              node.path("state").asText(),
              node.path("nodeHTTPAddress").asText()));
    }
    nodes.sort(Comparator.comparing(ListedNode::id));
    hostsThatRun =
        nodes.stream().filter(ListedNode::runs).map(ListedNode::host).collect(Collectors.toSet());
  }

  /**
   * Gets the nodes from the first of some ResourceManagers that is active, or from the one to which
   * a standby points.
   *
   * @param timeout the time that each server has to answer
   */
  public static YarnCluster listedBy(
      List<URI> resourceManagers, Configuration conf, String user, Duration timeout)
      throws IOException {
    boolean needsTls = resourceManagers.stream().anyMatch(url -> url.getScheme().equals("https"));
    WebClient web = new WebClient(conf, needsTls, user, timeout);
    List<URI> candidates = new ArrayList<>(resourceManagers);
    StringBuilder failures = new StringBuilder("no ResourceManager listed the nodes.");
    for (int i = 0; i < Math.min(candidates.size(), resourceManagers.size() + MAX_REDIRECTS); i++) {
      URI candidate = candidates.get(i);
      String failure;
      try {
        WebReply reply = web.send(candidate, "/ws/v1/cluster/nodes", null, web.newDeadline());
        if (reply.status() == HttpURLConnection.HTTP_OK && reply.body().has("nodes")) {
          return new YarnCluster(web, candidate, reply.body().path("nodes").path("node"));
        }
        ResourceManagers.parse(reply.redirect(), -1)
            .filter(ResourceManagers::namesAHost)
            .filter(active -> active.getScheme().equals(candidate.getScheme()))
            .filter(active -> !candidates.contains(active))
            .ifPresent(candidates::add);
        failure =
            reply.isRefusal()
                ? reply.refusal()
                : "It is a standby, or not a ResourceManager's web port (HTTP %d). Give the active one with --resource-manager"
                    .formatted(reply.status());
      } catch (IOException e) {
        failure = e.getMessage();
      }
      failures.append("%n  %s: %s.".formatted(candidate, failure));
    }
    web.close();
    throw new IOException(failures.toString());
  }

  /** Leaves only the nodes that have one of these hosts or ids. */
  public void keepOnly(List<String> names) {
    for (String name : names) {
      if (nodes.stream().noneMatch(node -> node.isCalled(name))) {
        throw new UsageError(
            "--node is '%s', which %s does not list. Give a host or an id that 'larder status --cluster' shows."
                .formatted(name, resourceManager));
      }
    }
    nodes.removeIf(node -> names.stream().noneMatch(node::isCalled));
  }

  /**
   * Asks every node that runs, a few at a time. The outcomes are in the order of the nodes' ids.
   */
  ClusterOutcome askAll(Question question) throws InterruptedException {
    List<Callable<NodeOutcome>> work = new ArrayList<>();
    nodes.forEach(node -> work.add(() -> ask(node, question)));
    ExecutorService threads = Executors.newFixedThreadPool(NODES_AT_A_TIME);
    try {
      List<NodeOutcome> outcomes = new ArrayList<>();
      for (Future<NodeOutcome> outcome : threads.invokeAll(work)) {
        outcomes.add(outcome.get());
      }
      return new ClusterOutcome(resourceManager, outcomes);
    } catch (ExecutionException e) {
      throw new IllegalStateException("A node's answer could not be handled", e);
    } finally {
      threads.shutdownNow();
    }
  }

  private NodeOutcome ask(ListedNode node, Question question) {
    if (!node.runs()) {
      return notRunning(node);
    }
    URI server =
        ResourceManagers.parse(resourceManager.getScheme() + "://" + node.webAddress(), 0)
            .filter(ResourceManagers::namesAHost)
            .orElse(null);
    if (server == null) {
      return NodeOutcome.without(
          node.id(),
          Kind.FAILED,
          "Its web address is listed as '%s'. Correct yarn.nodemanager.hostname there"
              .formatted(node.webAddress()));
    }
    long deadline = web.newDeadline();
    try {
      return question.ask(
          (path, body) -> NodeOutcome.of(node.id(), web.send(server, path, body, deadline)));
    } catch (IOException e) {
      return NodeOutcome.without(node.id(), Kind.DOWN, String.valueOf(e.getMessage()));
    }
  }

  private NodeOutcome notRunning(ListedNode node) {
    if (!STOPPED.contains(node.state())) {
      return NodeOutcome.without(node.id(), Kind.RETIRED, "It is decommissioned");
    } else if (hostsThatRun.contains(node.host())) {
      // By default a NodeManager's port, and so its id, changes with each start.
      return NodeOutcome.without(
          node.id(), Kind.RETIRED, "It has stopped, and its host runs another NodeManager");
    }
    return NodeOutcome.without(
        node.id(),
        Kind.DOWN,
        "YARN lists it as "
            + node.state()
            + ". It keeps its entries, so repeat this when it is back");
  }

  @Override
  public void close() {
    web.close();
  }
}
