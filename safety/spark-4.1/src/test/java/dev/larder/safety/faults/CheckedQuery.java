package dev.larder.safety.faults;

import dev.larder.spark.testing.Run;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;

/**
 * One query of a fault run, and its judge. The rows must be stock Spark's for one version of each
 * table, among the versions that the table had while the query ran. The query may fail only as
 * stock Spark does, on a file that a rewrite has deleted meanwhile.
 *
 * @param partner the other table of a join
 */
record CheckedQuery(
    Sources sources, FaultQuery query, SourceTable table, @Nullable SourceTable partner) {
  /** The versions that a table has had since a query began, of which the first was complete. */
  private record Window(SourceTable table, List<Integer> versions) {
    boolean overlaps() {
      return versions.size() > 1;
    }

    boolean excuses(Throwable failure) {
      return versions.stream().skip(1).anyMatch(version -> version != Sources.AFTER_DELETE)
          && table.isMissingFile(failure);
    }
  }

  static String textOf(Dataset<Row> query) {
    return query.collectAsList().stream().map(Row::toString).sorted().toList().toString();
  }

  /** Runs the query, and returns what to count for it. Throws if its outcome is not allowed. */
  RunCounts run(SparkSession spark, int reader) throws IOException {
    try (FileLock first = sources.enter(table, reader);
        FileLock second = partner == null ? null : sources.enter(partner, reader)) {
      List<SourceTable> tables = partner == null ? List.of(table) : List.of(table, partner);
      List<Integer> starts = tables.stream().map(each -> each.journal().lastFinished()).toList();
      Dataset<Row> frame;
      String rows;
      try {
        for (int i = 0; i < tables.size(); i++) {
          tables.get(i).load(spark).createOrReplaceTempView(i == 0 ? "t" : "u");
        }
        frame = spark.sql(query.sql);
        rows = textOf(frame);
      } catch (Exception failure) {
        return judge(failure, windows(tables, starts));
      }
      RunCounts counts = judge(rows, windows(tables, starts));
      countScans(new Run(List.of(), frame.queryExecution().executedPlan(), 0), counts);
      return counts;
    }
  }

  private static List<Window> windows(List<SourceTable> tables, List<Integer> starts)
      throws IOException {
    List<Window> windows = new ArrayList<>();
    for (int i = 0; i < tables.size(); i++) {
      windows.add(new Window(tables.get(i), tables.get(i).journal().versionsFrom(starts.get(i))));
    }
    return windows;
  }

  private RunCounts judge(Exception failure, List<Window> windows) {
    Window cause =
        windows.stream()
            .filter(window -> window.excuses(failure))
            .findFirst()
            .orElseThrow(() -> new AssertionError(query + " fails on " + windows, failure));
    return new RunCounts()
        .add(RunCounts.QUERIES, 1)
        .add(RunCounts.overlap(cause.table, "missing file"), 1);
  }

  private RunCounts judge(String rows, List<Window> windows) throws IOException {
    List<Integer> partners = partner == null ? List.of(0) : windows.get(1).versions;
    for (int version : windows.get(0).versions) {
      for (int partnersVersion : partners) {
        if (rows.equals(Files.readString(sources.answer(query, version, partnersVersion)))) {
          RunCounts counts = new RunCounts().add(RunCounts.QUERIES, 1);
          countOverlap(windows.get(0), version, counts);
          if (partner != null) {
            countOverlap(windows.get(1), partnersVersion, counts);
          }
          return counts;
        }
      }
    }
    throw new AssertionError(query + " has the rows of no version of " + windows + ": " + rows);
  }

  private static void countOverlap(Window window, int version, RunCounts counts) {
    if (window.overlaps()) {
      String outcome = version == window.versions.get(0) ? "old rows" : "new rows";
      counts.add(RunCounts.overlap(window.table, outcome), 1);
    }
  }

  /** A query counts as served if it has had a hit, and for its format if every scan has. */
  private void countScans(Run run, RunCounts counts) {
    counts.add(RunCounts.HITS, run.metric("larderHits"));
    counts.add(RunCounts.MISSES, run.metric("larderMisses"));
    counts.add(RunCounts.FALLBACKS, run.metric("larderFallbacks"));
    long scans = nodesWith(run, "larderHits");
    if (scans > 0) {
      counts.add(RunCounts.served(query.kind), 1);
      counts.add(RunCounts.served(table.format()), partner == null || scans == 2 ? 1 : 0);
      counts.add(RunCounts.BOTH_SIDES, scans == 2 ? 1 : 0);
      counts.add(RunCounts.IN_KERNELS, Math.min(1, nodesWith(run, "larderComputeRows")));
      counts.add(RunCounts.BY_KEYS, Math.min(1, nodesWith(run, "larderShuffleKeys")));
    }
  }

  private static long nodesWith(Run run, String metric) {
    return run.nodes(SparkPlan.class).stream()
        .filter(node -> node.metrics().contains(metric))
        .map(node -> node.metrics().apply(metric))
        .filter(counter -> counter.value() > 0)
        .map(counter -> counter.id())
        .distinct()
        .count();
  }
}
