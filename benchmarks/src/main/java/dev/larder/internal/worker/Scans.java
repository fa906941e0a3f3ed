package dev.larder.internal.worker;

import dev.larder.internal.job.ScanFigures;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.execution.FileSourceScanExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.adaptive.AdaptiveSparkPlanExec;
import org.apache.spark.sql.execution.adaptive.QueryStageExec;
import org.apache.spark.sql.execution.exchange.ReusedExchangeExec;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import scala.Option;

/** The scans of a plan that has run, through adaptive stages and subqueries, each counted once. */
public final class Scans {
  /** A metric that every scan of Larder's has, whatever its class. */
  private static final String HITS = "larderHits";

  private final IdentityHashMap<SparkPlan, Boolean> visited = new IdentityHashMap<>();
  private final List<SparkPlan> scans = new ArrayList<>();

  public Scans(SparkPlan root) {
    visit(root);
  }

  public ScanFigures metrics() {
    return new ScanFigures(
        scans.stream()
            .map(scan -> scan.nodeName().replaceFirst(" .*", ""))
            .distinct()
            .sorted()
            .toList(),
        // Spark rounds each batch down to a millisecond, which would hide most of a warm scan.
        Math.max(sum("scanTime"), sum("larderScanTime") / 1_000_000),
        sum(HITS),
        sum("larderMisses"),
        sum("larderCacheBytes"),
        sum("larderSourceBytes"),
        sum("larderRowsSkipped"),
        sum("larderFallbacks"));
  }

  /** The columns that were read. A struct gives the dotted path of each field that was read. */
  Set<String> columns() {
    Set<String> columns = new HashSet<>();
    for (SparkPlan scan : scans) {
      if (scan instanceof FileSourceScanExec files) {
        addLeaves("", files.requiredSchema(), columns);
      } else if (isLarders(scan)) {
        addLeaves("", scan.schema(), columns);
      }
    }
    return columns;
  }

  private static void addLeaves(String prefix, StructType struct, Set<String> columns) {
    for (StructField field : struct.fields()) {
      if (field.dataType() instanceof StructType nested) {
        addLeaves(prefix + field.name() + ".", nested, columns);
      } else {
        columns.add(prefix + field.name());
      }
    }
  }

  private void visit(SparkPlan plan) {
    if (visited.put(plan, true) != null) {
      return;
    }
    if (plan instanceof AdaptiveSparkPlanExec adaptive) {
      visit(adaptive.executedPlan());
    } else if (plan instanceof QueryStageExec stage) {
      visit(stage.plan());
    } else if (plan instanceof ReusedExchangeExec reused) {
      visit(reused.child());
    } else if (isLarders(plan) || plan.nodeName().contains("Scan")) {
      scans.add(plan);
    }
    List<SparkPlan> children = ScalaLists.call(plan, "children", SparkPlan.class);
    children.forEach(this::visit);
    if (isLarders(plan)) {
      // Spark's scan below Larder's is the same scan, though its subqueries hold others.
      scans.removeIf(
          scan -> !isLarders(scan) && children.stream().anyMatch(child -> child == scan));
    }
    ScalaLists.call(plan, "subqueries", SparkPlan.class).forEach(this::visit);
  }

  private static boolean isLarders(SparkPlan plan) {
    return plan.metrics().contains(HITS);
  }

  private long sum(String key) {
    long sum = 0;
    for (SparkPlan scan : scans) {
      Option<SQLMetric> metric = scan.metrics().get(key);
      if (metric.isDefined()) {
        sum += Math.max(0, metric.get().value());
      }
    }
    return sum;
  }
}
