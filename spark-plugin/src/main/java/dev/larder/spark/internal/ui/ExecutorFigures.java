package dev.larder.spark.internal.ui;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The latest figures of each executor, and which of them the event log has not been given. */
public final class ExecutorFigures {
  /** Beyond this many executors, the one that has been silent longest is forgotten. */
  static final int MAX_EXECUTORS = 1000;

  @GuardedBy("this")
  private final Map<String, ExecutorEvent> latest = new LinkedHashMap<>();

  /** In the order in which they began to wait. */
  @GuardedBy("this")
  private final Set<String> unlogged = new LinkedHashSet<>();

  public synchronized void put(ExecutorEvent figures) {
    latest.remove(figures.executor());
    latest.put(figures.executor(), figures);
    unlogged.add(figures.executor());
    if (latest.size() > MAX_EXECUTORS) {
      String oldest = latest.keySet().iterator().next();
      latest.remove(oldest);
      unlogged.remove(oldest);
    }
  }

  /** Takes the figures of the executor that has waited longest for the log, or null if none has. */
  synchronized @Nullable ExecutorEvent takeUnlogged() {
    if (unlogged.isEmpty()) {
      return null;
    }
    String next = unlogged.iterator().next();
    unlogged.remove(next);
    return latest.get(next);
  }

  /** Every executor's figures, in the order of their ids as numbers. */
  synchronized List<ExecutorEvent> all() {
    return latest.values().stream()
        .sorted(
            Comparator.<ExecutorEvent>comparingInt(figures -> figures.executor().length())
                .thenComparing(ExecutorEvent::executor))
        .toList();
  }
}
