package dev.larder.spark.testing;

import static org.junit.Assert.assertEquals;

import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A query's sorted rows, or else its error. Unlike {@link Run}, it leaves the fills pending.
 *
 * @param error Spark's name for the innermost error, or its class; null if there was none
 * @param run null if there was an error
 */
public record Answer(List<String> rows, String error, Run run) {
  public static Answer of(Supplier<Dataset<Row>> query) {
    try {
      Dataset<Row> result = query.get();
      List<String> rows = result.collectAsList().stream().map(Run::text).sorted().toList();
      return new Answer(rows, null, new Run(rows, result.queryExecution().executedPlan(), 0));
    } catch (Exception e) {
      return new Answer(List.of(), nameOf(e), null);
    }
  }

  public boolean failed() {
    return error != null;
  }

  public long metric(String key) {
    return run == null ? 0 : run.metric(key);
  }

  public void assertIs(String label, Answer expected) {
    assertEquals(label + ": the error", expected.error, error);
    Twins.assertSameRows(label, expected.rows, rows);
  }

  private static String nameOf(Throwable thrown) {
    Throwable root = thrown;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    return root instanceof SparkThrowable known && known.getErrorClass() != null
        ? known.getErrorClass()
        : root.getClass().getName();
  }
}
