package dev.larder.spark.internal.host;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.shim.Jobs;
import dev.larder.spark.internal.shim.Mistakes;
import dev.larder.spark.internal.shim.Scala;
import dev.larder.spark.internal.ui.ExecutorEvent;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.rpc.RpcEndpointRef;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerEvent;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.util.ThreadUtils;

/** The driver's way to the caches that its executors use: one executor speaks for each. */
public final class Nodes extends SparkListener {
  private static final String GREETING = "greeting";
  private static final String FIGURES = "figures";

  private final SparkContext context;
  private final Consumer<SparkListenerEvent> events;
  private final Map<String, Agent> agents = new ConcurrentHashMap<>();

  private record Agent(String host, String cache, RpcEndpointRef endpoint) {}

  /** What one node's cache said, with an element for each path. */
  public record Answer(String host, JsonNode parts) {}

  Nodes(SparkContext context, Consumer<SparkListenerEvent> events) {
    this.context = context;
    this.events = events;
  }

  static Object greeting(String executor, String host, String cache, RpcEndpointRef endpoint) {
    return new ArrayList<Object>(List.of(GREETING, executor, host, cache, endpoint));
  }

  static Object figures(String executor, String host, Map<String, Long> figures) {
    return new ArrayList<Object>(List.of(FIGURES, executor, host, figures));
  }

  static boolean isGreeting(Object message) {
    return message instanceof List<?> parts && GREETING.equals(parts.get(0));
  }

  /** Takes an executor's message, and returns false if it is of another kind. */
  @SuppressWarnings("unchecked") // As made above.
  boolean accept(Object message) {
    if (!(message instanceof List<?> parts && parts.get(0) instanceof String)) {
      return false;
    }
    String executor = (String) parts.get(1);
    String host = (String) parts.get(2);
    if (isGreeting(message)) {
      agents.put(executor, new Agent(host, (String) parts.get(3), (RpcEndpointRef) parts.get(4)));
    } else {
      events.accept(
          new ExecutorEvent(
              ExecutorEvent.VERSION, executor, host, (Map<String, Long>) parts.get(3)));
    }
    return true;
  }

  @Override
  public void onExecutorRemoved(SparkListenerExecutorRemoved event) {
    agents.remove(event.executorId());
  }

  /** The user's tables that overlap each path. */
  public List<Answer> show(List<SourcePath> paths) throws AnalysisException {
    return ask(ExecutorAgent.SHOW, paths);
  }

  /** Evicts the user's entries under each path. */
  public List<Answer> evict(List<SourcePath> paths) throws AnalysisException {
    return ask(ExecutorAgent.EVICT, paths);
  }

  private List<Answer> ask(String operation, List<SourcePath> paths) throws AnalysisException {
    meetExecutors();
    String[] request =
        Stream.concat(Stream.of(operation), paths.stream().map(SourcePath::toString))
            .toArray(String[]::new);
    Map<String, List<Agent>> byNode = new TreeMap<>();
    for (Agent agent : agents.values()) {
      byNode
          .computeIfAbsent(agent.host + " " + agent.cache, unused -> new ArrayList<>())
          .add(agent);
    }
    List<String> failures = Collections.synchronizedList(new ArrayList<>());
    ExecutorService threads = ThreadUtils.newDaemonFixedThreadPool(16, "larder-ask");
    try {
      List<CompletableFuture<Optional<Answer>>> pending =
          byNode.values().stream()
              .map(
                  node ->
                      CompletableFuture.supplyAsync(() -> askAny(node, request, failures), threads))
              .toList();
      List<Answer> answers = pending.stream().flatMap(answer -> answer.join().stream()).toList();
      if (!failures.isEmpty()) {
        throw Mistakes.of(
            "Larder reached %s of %s nodes. %s", answers.size(), byNode.size(), failures.get(0));
      }
      return answers;
    } finally {
      threads.shutdownNow();
    }
  }

  private static Optional<Answer> askAny(
      List<Agent> node, String[] request, List<String> failures) {
    String failure = "";
    for (Agent agent : node) {
      try {
        String reply = (String) DriverLink.ask(agent.endpoint, request);
        return Optional.of(new Answer(agent.host, new ObjectMapper().readTree(reply)));
      } catch (Exception e) {
        failure =
            "On " + agent.host + ": " + Objects.requireNonNullElse(e.getCause(), e).getMessage();
      }
    }
    failures.add(failure);
    return Optional.empty();
  }

  /** Without the plugin, and in local mode, an executor connects at its first task for Larder. */
  private void meetExecutors() {
    if (agents.isEmpty() || !agents.keySet().containsAll(Scala.toJava(context.getExecutorIds()))) {
      int tasks = 2 * context.defaultParallelism();
      Jobs.map(context, Collections.nCopies(tasks, 0), tasks, unused -> LarderExecutor.introduce());
    }
  }
}
