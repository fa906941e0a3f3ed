package dev.larder.spark.internal.host;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.larder.internal.client.CacheControl;
import dev.larder.internal.entry.SourcePath;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.SparkEnv;
import org.apache.spark.rpc.RpcEndpointRef;
import org.apache.spark.storage.BlockManagerId;
import org.apache.spark.util.ThreadUtils;
import org.apache.spark.util.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the driver an executor's figures, and acts on the node's cache when the driver asks. */
final class ExecutorAgent implements AutoCloseable {
  static final String SHOW = "show";
  static final String EVICT = "evict";

  private static final Logger LOG = LoggerFactory.getLogger(ExecutorAgent.class);

  /** An idle executor still looks now and then, as others change the node's cache. */
  private static final int IDLE_SECONDS = 10;

  private final SparkEnv env;
  private final CountingCache cache;
  private final DriverLink driver;
  private final ScheduledExecutorService timer =
      ThreadUtils.newDaemonSingleThreadScheduledExecutor("larder-figures");
  private Map<String, Long> lastSent = Map.of();
  private final AtomicInteger secondsToLook = new AtomicInteger();

  ExecutorAgent(SparkEnv env, CountingCache cache, DriverLink driver) {
    this.env = env;
    this.cache = cache;
    this.driver = driver;
  }

  /**
   * Makes itself known to the driver, on its own thread: no scan waits for that, or needs it.
   *
   * @return done when the driver has answered, or has failed to
   */
  Future<?> start(Runnable onceKnown) {
    return timer.submit(() -> greet(onceKnown));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The reports end with their timer.
  private void greet(Runnable onceKnown) {
    try {
      RpcEndpointRef self = DriverLink.listen(env, "larder-executor", this::answer);
      driver.ask(Nodes.greeting(env.executorId(), host(), cache.identity(), self));
      onceKnown.run();
      timer.scheduleWithFixedDelay(this::report, 1, 1, TimeUnit.SECONDS);
    } catch (Exception | LinkageError e) {
      if (!timer.isShutdown()) {
        LOG.warn("Larder's tab and statements will not see this executor", e);
      }
    }
  }

  private String host() {
    BlockManagerId id = env.blockManager().blockManagerId();
    return id == null ? Utils.localHostName() : id.host();
  }

  private void report() {
    HashMap<String, Long> figures = new HashMap<>();
    CountingCache.COUNTS.forEach(name -> figures.put(name, cache.count(name)));
    if (lastSent.entrySet().containsAll(figures.entrySet())
        && secondsToLook.decrementAndGet() > 0) {
      return;
    }
    secondsToLook.set(IDLE_SECONDS);
    try {
      addNodeFigures(figures);
      if (!figures.equals(lastSent)) {
        driver.tell(Nodes.figures(env.executorId(), host(), figures));
        lastSent = figures;
      }
    } catch (Exception | LinkageError e) {
      LOG.debug("The driver cannot be sent Larder's figures", e);
    }
  }

  private void addNodeFigures(Map<String, Long> figures) {
    JsonNode node;
    try {
      node = cache.control().summary();
    } catch (IOException e) {
      LOG.debug("The node's cache gives no figures", e);
      return;
    }
    // The caller comes first, if it has entries.
    JsonNode first = node.path("users").path(0);
    JsonNode own = first.path("you").asBoolean() ? first : node.path("nobody");
    for (String name : List.of("bytes", "entries", "indexBytes", "indexEntries")) {
      figures.put(name, own.path(name).asLong());
    }
    figures.put("dataBytes", own.path("bytes").asLong() - own.path("indexBytes").asLong());
    figures.put("dataEntries", own.path("entries").asLong() - own.path("indexEntries").asLong());
    figures.put("evictions", node.path("evictions").asLong());
  }

  /** A request is an operation and its paths. The reply is JSON, with an element for each path. */
  private Object answer(Object message) {
    String[] request = (String[]) message;
    ArrayNode reply = JsonNodeFactory.instance.arrayNode();
    try {
      for (int i = 1; i < request.length; i++) {
        SourcePath path = SourcePath.parse(request[i]);
        if (request[0].equals(SHOW)) {
          reply.add(cache.control().status(path, true).path("tables"));
        } else {
          CacheControl.Evicted evicted = cache.control().evictOwn(path);
          reply
              .addObject()
              .put("entries", evicted.entries)
              .put("bytes", evicted.bytes)
              .put("complete", evicted.complete);
          secondsToLook.set(0);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return reply.toString();
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
