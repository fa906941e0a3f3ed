package dev.larder.internal.worker;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerEvent;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionEnd;

/**
 * Tells for how long a query's own Spark jobs ran. The rest of its time is the driver's, wherever
 * it falls: Delta lists a table's files again each time that an adaptive plan changes, so the time
 * until the first plan would miss much of it. Delta's jobs for that belong to other SQL executions.
 */
final class JobClock extends SparkListener implements AutoCloseable {
  private static final String EXECUTION_ID = "spark.sql.execution.id";

  private final SparkContext context;

  /** In the order in which the jobs started. */
  @GuardedBy("this")
  private final Map<Integer, SparkListenerJobStart> starts = new LinkedHashMap<>();

  @GuardedBy("this")
  private final Map<Integer, Long> endMillis = new HashMap<>();

  @GuardedBy("this")
  private final IdentityHashMap<QueryExecution, SparkListenerSQLExecutionEnd> ended =
      new IdentityHashMap<>();

  private JobClock(SparkContext context) {
    this.context = context;
  }

  static JobClock start(SparkContext context) {
    JobClock clock = new JobClock(context);
    context.addSparkListener(clock);
    return clock;
  }

  /** The time in which at least one job of a finished query ran. It forgets all jobs so far. */
  long takeBusyMillis(QueryExecution query) {
    try {
      context.listenerBus().waitUntilEmpty();
    } catch (TimeoutException e) {
      throw new IllegalStateException("Spark did not deliver the events of the query's jobs", e);
    }
    synchronized (this) {
      SparkListenerSQLExecutionEnd end = ended.get(query);
      if (end == null) {
        throw new IllegalStateException(
            "Spark dropped the query's events. Raise spark.scheduler.listenerbus.eventqueue.capacity.");
      }
      long busy = busyMillis(end);
      starts.clear();
      endMillis.clear();
      ended.clear();
      return busy;
    }
  }

  @GuardedBy("this")
  private long busyMillis(SparkListenerSQLExecutionEnd query) {
    String id = Long.toString(query.executionId());
    long busy = 0;
    long countedUntil = 0;
    for (SparkListenerJobStart job : starts.values()) {
      if (job.properties() != null && id.equals(job.properties().getProperty(EXECUTION_ID))) {
        // A job whose result is no longer needed may outlive the query.
        long end = Math.min(query.time(), endMillis.getOrDefault(job.jobId(), Long.MAX_VALUE));
        busy += Math.max(0, end - Math.max(job.time(), countedUntil));
        countedUntil = Math.max(countedUntil, end);
      }
    }
    return busy;
  }

  @Override
  public synchronized void onJobStart(SparkListenerJobStart job) {
    starts.put(job.jobId(), job);
  }

  @Override
  public synchronized void onJobEnd(SparkListenerJobEnd job) {
    endMillis.put(job.jobId(), job.time());
  }

  @Override
  public synchronized void onOtherEvent(SparkListenerEvent event) {
    if (event instanceof SparkListenerSQLExecutionEnd end) {
      ended.put(end.qe(), end);
    }
  }

  @Override
  public void close() {
    context.removeSparkListener(this);
  }
}
