package dev.larder.spark.testing;

import static org.junit.Assert.assertTrue;

import dev.larder.spark.LarderPlugin;
import dev.larder.spark.internal.plan.LarderComputeExec;
import dev.larder.spark.internal.plan.LarderScan;
import dev.larder.spark.internal.shim.Scala;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.StorageStatistics;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.AdaptiveSparkPlanExec;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;

/**
 * What one execution of a query gave.
 *
 * @param rows as text, in the order in which they came
 * @param sourceBytes by the file systems' own counters, with the fills behind the query
 */
public record Run(List<String> rows, SparkPlan plan, long sourceBytes) {
  /** Collects a query, and waits for the fills behind it. */
  public static Run of(Dataset<Row> query) {
    long before = bytesRead();
    List<String> rows = query.collectAsList().stream().map(Run::text).toList();
    assertTrue("fills finish", LarderPlugin.awaitFills(60_000));
    return new Run(rows, query.queryExecution().executedPlan(), bytesRead() - before);
  }

  public List<String> sortedRows() {
    return rows.stream().sorted().toList();
  }

  /** A metric's sum over the plan's file scans and Larder's other scans. */
  public long metric(String key) {
    return nodes(SparkPlan.class).stream()
        .filter(node -> node instanceof FileSourceScanExec || node instanceof LarderScan)
        .filter(scan -> scan.metrics().contains(key))
        .mapToLong(scan -> Math.max(0, scan.metrics().apply(key).value()))
        .sum();
  }

  /** A metric's sum over the plan's nodes that run kernels. */
  public long computed(String key) {
    return nodes(LarderComputeExec.class).stream()
        .mapToLong(node -> node.metrics().apply(key).value())
        .sum();
  }

  /** The plan's nodes of a class, in its stages and subqueries too. */
  public <T> List<T> nodes(Class<T> type) {
    List<SparkPlan> all = new ArrayList<>(List.of(plan));
    for (int i = 0; i < all.size(); i++) {
      SparkPlan node = all.get(i);
      all.addAll(Scala.toJava(node.children()));
      all.addAll(Scala.toJava(node.subqueries()));
      if (node instanceof AdaptiveSparkPlanExec adaptive) {
        all.add(adaptive.executedPlan());
      } else if (node instanceof QueryStageExec stage) {
        all.add(stage.plan());
      }
    }
    return all.stream().filter(type::isInstance).map(type::cast).toList();
  }

  private static long bytesRead() {
    StorageStatistics local = FileSystem.getGlobalStorageStatistics().get("file");
    return local == null ? 0 : local.getLong("bytesRead");
  }

  static String text(Object value) {
    if (value instanceof Row row) {
      List<String> fields = new ArrayList<>();
      for (int i = 0; i < row.size(); i++) {
        fields.add(text(row.get(i)));
      }
      return "(" + String.join(", ", fields) + ")";
    } else if (value instanceof scala.collection.Map<?, ?> map) {
      Map<String, String> entries = new TreeMap<>();
      Scala.toJavaMap(map).forEach((key, item) -> entries.put(text(key), text(item)));
      return entries.toString();
    } else if (value instanceof scala.collection.Seq<?> items) {
      return Scala.toJava(items).stream().map(Run::text).toList().toString();
    } else if (value instanceof String string) {
      return '"' + string + '"';
    }
    return value instanceof byte[] bytes ? Arrays.toString(bytes) : String.valueOf(value);
  }
}
