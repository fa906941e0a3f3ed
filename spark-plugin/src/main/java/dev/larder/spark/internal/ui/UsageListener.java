package dev.larder.spark.internal.ui;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.larder.spark.internal.shim.Scala;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.scheduler.AccumulableInfo;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerEvent;
import org.apache.spark.scheduler.SparkListenerStageCompleted;

/** Adds up an application's use of Larder, from live events or from an event log. */
public final class UsageListener extends SparkListener {
  private static final int MAX_ROWS = 1000;
  private static final int MAX_REASONS = 8;
  private static final String OTHERS = "(others)";

  private final Map<String, Table> tables = new TreeMap<>();
  private final ExecutorFigures executors;
  private final boolean isReplay;
  private final Cache<Long, Metric> metrics = CacheBuilder.newBuilder().maximumSize(65_536).build();

  private static final class Table {
    final Map<String, Long> figures = new TreeMap<>();
    final Map<String, Long> reasons = new TreeMap<>();
  }

  private static final class Metric {
    final Table table;
    final String key;
    long counted;

    Metric(Table table, String key) {
      this.table = table;
      this.key = key;
    }
  }

  /** Creates a listener for an event log, which has the executors' figures as events. */
  public UsageListener() {
    executors = new ExecutorFigures();
    isReplay = true;
  }

  /** Creates a listener for a running application, whose figures are newer than its events. */
  public UsageListener(ExecutorFigures live) {
    executors = live;
    isReplay = false;
  }

  @Override
  public synchronized void onOtherEvent(SparkListenerEvent event) {
    if (event instanceof ScanEvent scan && scan.version() == ScanEvent.VERSION) {
      add(scan);
    } else if (isReplay
        && event instanceof ExecutorEvent counters
        && counters.version() == ExecutorEvent.VERSION) {
      executors.put(counters);
    }
  }

  private void add(ScanEvent scan) {
    boolean hasRow = tables.containsKey(scan.table()) || tables.size() < MAX_ROWS;
    Table table = tables.computeIfAbsent(hasRow ? scan.table() : OTHERS, unused -> new Table());
    table.figures.merge("scans", 1L, Long::sum);
    String why = scan.whyNotCached();
    if (!why.isEmpty()) {
      boolean hasLine = table.reasons.containsKey(why) || table.reasons.size() < MAX_REASONS;
      table.reasons.merge(hasLine ? why : OTHERS, 1L, Long::sum);
    }
    scan.accumulators().forEach((key, id) -> metrics.put(id, new Metric(table, key)));
  }

  /** A stage reports an accumulator's total so far, so only the growth since the last is added. */
  @Override
  public synchronized void onStageCompleted(SparkListenerStageCompleted stage) {
    for (AccumulableInfo info : Scala.toJava(stage.stageInfo().accumulables().values())) {
      Metric metric = metrics.getIfPresent(info.id());
      if (metric != null && info.value().isDefined()) {
        long value = Math.max(metric.counted, Long.parseLong(info.value().get().toString()));
        metric.table.figures.merge(metric.key, value - metric.counted, Long::sum);
        metric.counted = value;
      }
    }
  }

  synchronized boolean isEmpty() {
    return tables.isEmpty() && executors.all().isEmpty();
  }

  /** The figures that the tab shows. */
  public synchronized ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ArrayNode tableRows = json.putArray("tables");
    tables.forEach(
        (name, table) -> {
          ObjectNode row = tableRows.addObject().put("table", name);
          table.figures.forEach(row::put);
          ArrayNode reasons = row.putArray("notCached");
          table.reasons.forEach(
              (why, scans) -> reasons.addObject().put("why", why).put("scans", scans));
        });
    ArrayNode executorRows = json.putArray("executors");
    for (ExecutorEvent counters : executors.all()) {
      ObjectNode row = executorRows.addObject().put("executor", counters.executor());
      counters.figures().forEach(row.put("host", counters.host())::put);
    }
    return json;
  }

  /** A metric's sum over all tables. */
  public synchronized long total(String key) {
    return tables.values().stream().mapToLong(table -> table.figures.getOrDefault(key, 0L)).sum();
  }
}
