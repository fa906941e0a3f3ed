package dev.larder.spark.internal.driver;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.larder.spark.internal.rpc.Message;
import dev.larder.spark.internal.ui.ExecutorEvent;
import dev.larder.spark.internal.ui.ExecutorFigures;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;

/** Takes the executors' reports of their figures, paces them, and waits for the last ones. */
final class ExecutorReports extends SparkListener {
  /** Spark's shared RPC threads decode each report, so all executors together send no more. */
  private static final int REPORTS_PER_SECOND = 200;

  /** A stopping executor reports at once, so only one that has died takes this long. */
  private static final Duration LAST_WAIT = Duration.ofSeconds(1);

  private final ExecutorFigures figures;

  /** The executors that have yet to send their last report. */
  @GuardedBy("this")
  private final Set<String> reporting = new HashSet<>();

  ExecutorReports(ExecutorFigures figures) {
    this.figures = figures;
  }

  synchronized void expect(String executor) {
    reporting.add(executor);
  }

  /** Takes a report, and returns how many seconds its executor is to wait before the next. */
  synchronized int take(Message.Counters report) {
    figures.put(
        new ExecutorEvent(
            ExecutorEvent.VERSION, report.executor(), report.host(), report.values()));
    if (report.isLast()) {
      forget(report.executor());
    }
    return Math.max(1, (reporting.size() + REPORTS_PER_SECOND - 1) / REPORTS_PER_SECOND);
  }

  @Override
  public void onExecutorRemoved(SparkListenerExecutorRemoved event) {
    forget(event.executorId());
  }

  private synchronized void forget(String executor) {
    reporting.remove(executor);
    if (reporting.isEmpty()) {
      notifyAll();
    }
  }

  /** Waits for the last report of each executor, once Spark has told them to stop. */
  synchronized void awaitLast() {
    long deadline = System.nanoTime() + LAST_WAIT.toNanos();
    try {
      while (!reporting.isEmpty() && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
