package dev.larder.spark.internal.ui;

import dev.larder.internal.concurrent.PeriodicTask;
import java.time.Duration;
import org.apache.spark.SparkContext;
import org.apache.spark.deploy.history.EventLogFileWriter;
import org.apache.spark.util.JsonProtocol;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Puts the executors' figures in Spark's event log at a rate that does not depend on their number.
 * While the application runs they take turns, so that the log of one that crashes still has some.
 * When it ends, each is written once more.
 */
public final class FigureLog {
  /** The time between two events. */
  public static final Duration PERIOD = Duration.ofSeconds(5);

  private static final Logger LOG = LoggerFactory.getLogger(FigureLog.class);

  private final SparkContext context;
  private final ExecutorFigures figures;
  private final PeriodicTask turns = new PeriodicTask("larder-event-log", PERIOD, this::postNext);

  public FigureLog(SparkContext context, ExecutorFigures figures) {
    this.context = context;
    this.figures = figures;
  }

  public void start() {
    turns.start();
  }

  private void postNext() {
    ExecutorEvent next = figures.takeUnlogged();
    if (next != null) {
      context.listenerBus().post(next);
    }
  }

  /**
   * Writes the final figures. Spark stops its listener bus before its plugins and closes the log
   * after them, so they go straight to the log's writer. That writer is not thread-safe: call this
   * after the bus has stopped, or from the event log's own queue.
   */
  public void finish() {
    turns.stop();
    try {
      if (context.eventLogger() != null && context.eventLogger().isDefined()) {
        EventLogFileWriter log = context.eventLogger().get().logWriter();
        for (ExecutorEvent last : figures.all()) {
          log.writeEvent(JsonProtocol.sparkEventToJsonString(last), false);
        }
      }
    } catch (Exception | LinkageError e) {
      LOG.warn("Larder cannot write its executors' last figures to the event log", e);
    }
  }
}
