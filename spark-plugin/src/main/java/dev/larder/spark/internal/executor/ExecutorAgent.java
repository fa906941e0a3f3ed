package dev.larder.spark.internal.executor;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.larder.internal.client.CacheControl;
import dev.larder.internal.concurrent.PeriodicTask;
import dev.larder.internal.entry.SourcePath;
import dev.larder.spark.internal.metrics.CountingCache;
import dev.larder.spark.internal.rpc.DriverLink;
import dev.larder.spark.internal.rpc.Endpoints;
import dev.larder.spark.internal.rpc.Message;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.SparkEnv;
import org.apache.spark.rpc.RpcEndpointRef;
import org.apache.spark.storage.BlockManagerId;
import org.apache.spark.util.Utils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the driver an executor's counters, and acts on the node's cache when the driver asks. */
final class ExecutorAgent implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ExecutorAgent.class);

  /** An idle executor still reports this often, because others change the node's cache. */
  private static final int IDLE_SECONDS = 10;

  /** How long a stopping executor waits for the driver to take its last report. */
  private static final Duration LAST_REPORT_WAIT = Duration.ofMillis(500);

  private final SparkEnv env;
  private final CountingCache cache;
  private final DriverLink driver;
  private final Runnable onRegistered;
  private final PeriodicTask task =
      new PeriodicTask(
          "larder-figures",
          Duration.ofSeconds(1),
          this::run,
          this::reportLast,
          PeriodicTask.Work.NONE);
  private final CountDownLatch registration = new CountDownLatch(1);
  private final AtomicInteger secondsToReport = new AtomicInteger();
  private Map<String, Long> lastSent = Map.of();
  private int secondsToWait;
  private volatile boolean closed;

  ExecutorAgent(SparkEnv env, CountingCache cache, DriverLink driver, Runnable onRegistered) {
    this.env = env;
    this.cache = cache;
    this.driver = driver;
    this.onRegistered = onRegistered;
  }

  /** Registers with the driver on a thread of its own, as no scan needs that or waits for it. */
  void start() {
    task.start();
  }

  /** Waits until the driver has answered the registration, or has failed to. */
  boolean awaitRegistration(Duration timeout) throws InterruptedException {
    return registration.await(timeout.toMillis(), TimeUnit.MILLISECONDS);
  }

  private void run() {
    if (registration.getCount() == 0) {
      report();
      return;
    }
    try {
      RpcEndpointRef self = Endpoints.listen(env, Endpoints.EXECUTOR, this::answer);
      driver.ask(new Message.Hello(env.executorId(), host(), cache.identity(), self));
      onRegistered.run();
    } catch (Exception | LinkageError e) {
      if (!closed) {
        LOG.warn("Larder's tab and statements will not see this executor", e);
      }
      task.stop();
    } finally {
      registration.countDown();
    }
  }

  private String host() {
    BlockManagerId id = env.blockManager().blockManagerId();
    return id == null ? Utils.localHostName() : id.host();
  }

  private void report() {
    Map<String, Long> figures = counts();
    boolean isDue =
        secondsToReport.decrementAndGet() <= 0
            || !lastSent.entrySet().containsAll(figures.entrySet());
    secondsToWait = Math.max(0, secondsToWait - 1);
    if (isDue && secondsToWait == 0) {
      secondsToReport.set(IDLE_SECONDS);
      send(figures, false);
    }
  }

  private void reportLast() {
    send(counts(), true);
    task.stop();
  }

  private Map<String, Long> counts() {
    Map<String, Long> figures = new HashMap<>(lastSent);
    CountingCache.COUNTS.forEach(name -> figures.put(name, cache.count(name)));
    return figures;
  }

  /** Waits for the reply, so that reports never pile up on a driver that is slow. */
  private void send(Map<String, Long> figures, boolean isLast) {
    try {
      addNodeFigures(figures);
      if (isLast || !figures.equals(lastSent)) {
        secondsToWait =
            (Integer) driver.ask(new Message.Counters(env.executorId(), host(), figures, isLast));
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
    // The report lists the calling user first, if that user has entries.
    JsonNode first = node.path("users").path(0);
    JsonNode own = first.path("you").asBoolean() ? first : node.path("nobody");
    for (String name : List.of("bytes", "entries", "indexBytes", "indexEntries")) {
      figures.put(name, own.path(name).asLong());
    }
    figures.put("dataBytes", own.path("bytes").asLong() - own.path("indexBytes").asLong());
    figures.put("dataEntries", own.path("entries").asLong() - own.path("indexEntries").asLong());
    figures.put("evictions", node.path("evictions").asLong());
  }

  /** Carries out a request of the driver. The reply has an element for each of its paths. */
  private Object answer(Message request) {
    ArrayNode reply = JsonNodeFactory.instance.arrayNode();
    try {
      if (request instanceof Message.ShowTables show) {
        for (String path : show.paths()) {
          reply.add(cache.control().status(SourcePath.parse(path), true).path("tables"));
        }
      } else {
        for (String path : ((Message.EvictPaths) request).paths()) {
          CacheControl.Evicted evicted = cache.control().evictOwn(SourcePath.parse(path));
          reply
              .addObject()
              .put("entries", evicted.entries)
              .put("bytes", evicted.bytes)
              .put("complete", evicted.complete);
          secondsToReport.set(0);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return reply.toString();
  }

  /** Stops, after a last report if there is an event log to keep it. */
  @Override
  public void close() {
    closed = true;
    if (env.conf().getBoolean("spark.eventLog.enabled", false)) {
      task.wake();
      task.awaitEnd(System.nanoTime() + LAST_REPORT_WAIT.toNanos());
    }
    task.stop();
  }
}
