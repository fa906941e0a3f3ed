package dev.larder.spark.internal.driver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.collect.Lists;
import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.executor.LarderExecutor;
import dev.larder.spark.internal.rpc.Endpoints;
import dev.larder.spark.internal.rpc.Message;
import dev.larder.spark.internal.shim.AnalysisErrors;
import dev.larder.spark.internal.shim.ExecutorJobs;
import dev.larder.spark.internal.shim.Scala;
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
import java.util.function.Function;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.util.ThreadUtils;

/**
 * Sends a request to each cache that the application uses, through one of that cache's executors.
 */
public final class NodeRequests extends SparkListener {
  /**
   * Each path costs a pass over a node's entries, and a message must be answered in Spark's time.
   */
  private static final int PATHS_PER_MESSAGE = 32;

  private final SparkContext context;
  private final Map<String, Message.Hello> executors = new ConcurrentHashMap<>();

  /** One node's reply, with an element for each path of the request. */
  public record Answer(String host, JsonNode parts) {}

  NodeRequests(SparkContext context) {
    this.context = context;
  }

  void register(Message.Hello executor) {
    executors.put(executor.executor(), executor);
  }

  @Override
  public void onExecutorRemoved(SparkListenerExecutorRemoved event) {
    executors.remove(event.executorId());
  }

  /** Lists the user's tables that overlap each path. */
  public List<Answer> show(List<SourcePath> paths) throws AnalysisException {
    return ask(paths, Message.ShowTables::new);
  }

  /** Evicts the user's entries under each path. */
  public List<Answer> evict(List<SourcePath> paths) throws AnalysisException {
    return ask(paths, Message.EvictPaths::new);
  }

  private List<Answer> ask(List<SourcePath> paths, Function<List<String>, Message> message)
      throws AnalysisException {
    List<Message> request = new ArrayList<>();
    for (List<SourcePath> some : Lists.partition(paths, PATHS_PER_MESSAGE)) {
      request.add(message.apply(some.stream().map(SourcePath::toString).toList()));
    }
    registerExecutors();

    Map<String, List<Message.Hello>> byNode = new TreeMap<>();
    for (Message.Hello executor : executors.values()) {
      if (!executor.cache().isEmpty()) {
        byNode
            .computeIfAbsent(executor.host() + " " + executor.cache(), unused -> new ArrayList<>())
            .add(executor);
      }
    }
    if (byNode.isEmpty()) {
      throw AnalysisErrors.of(
          "No executor of this application has a cache. Search an executor's log for Larder, which"
              + " gives the cause and the setting to change.");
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
        throw AnalysisErrors.of(
            "Larder reached %s of %s nodes. %s. Run the statement again, or bin/larder status there.",
            answers.size(), byNode.size(), failures.get(0));
      }
      return answers;
    } finally {
      threads.shutdownNow();
    }
  }

  private static Optional<Answer> askAny(
      List<Message.Hello> node, List<Message> request, List<String> failures) {
    String failure = "";
    for (Message.Hello executor : node) {
      try {
        ArrayNode parts = JsonNodeFactory.instance.arrayNode();
        for (Message message : request) {
          String reply = (String) Endpoints.ask(executor.endpoint(), message);
          new ObjectMapper().readTree(reply).forEach(parts::add);
        }
        return Optional.of(new Answer(executor.host(), parts));
      } catch (Exception e) {
        failure =
            "On "
                + executor.host()
                + ": "
                + Objects.requireNonNullElse(e.getCause(), e).getMessage();
      }
    }
    failures.add(failure);
    return Optional.empty();
  }

  /**
   * Runs a job so that all executors register. In local mode or without the plugin, one does so
   * only at its first scan.
   */
  private void registerExecutors() {
    // Local mode has one executor, and logs a warning when it is asked for its executors.
    List<String> running = context.isLocal() ? List.of() : Scala.toJava(context.getExecutorIds());
    if (executors.isEmpty() || !executors.keySet().containsAll(running)) {
      int tasks = 2 * context.defaultParallelism();
      ExecutorJobs.map(
          context,
          Collections.nCopies(tasks, 0),
          tasks,
          unused -> LarderExecutor.get().awaitRegistration());
    }
  }
}
