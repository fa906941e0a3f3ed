package dev.larder.internal.report;

import dev.larder.internal.compare.Agreement;
import dev.larder.internal.compare.Comparison;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.launch.Build;
import dev.larder.internal.setup.Mode;
import dev.larder.internal.setup.Setup;
import dev.larder.internal.suite.DataFormat;
import dev.larder.internal.suite.Query;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The content of {@code result.json}.
 *
 * @param tableFormat null unless Larder ran both on a table format and on plain Parquet
 * @param problems every failed query and every difference from stock Spark's rows
 */
public record Result(
    String description,
    String finished,
    Map<String, String> versions,
    Hardware hardware,
    String method,
    Setup setup,
    List<String> queries,
    Map<Mode, ModeResult> modes,
    @Nullable FormatCost tableFormat,
    List<String> problems) {

  private static final String METHOD =
      "Each mode runs in its own JVM, in local mode. Every round runs the queries in turn. A time"
          + " covers planning, running and collecting, and is the median of the timed rounds."
          + " Larder's background fills finish between queries. In a first or cold round every query"
          + " has an empty cache, and its time against stock includes the fills. A first round is"
          + " compared with stock's first, a cold round with stock's timed rounds. A new application"
          + " is a fresh JVM that runs each query once, on the cache that the rounds left. Means are"
          + " geometric and leave out the lookups.";

  public static Result of(
      Setup setup,
      List<Query> queries,
      Map<Mode, JobReport> reports,
      Map<Mode, List<JobReport>> newApplications)
      throws IOException {
    List<String> names = queries.stream().map(Query::name).toList();
    Map<Mode, ModeResult> modes = new EnumMap<>(Mode.class);
    reports.forEach(
        (mode, report) ->
            modes.put(
                mode,
                ModeResult.of(
                    mode,
                    setup.workload(),
                    names,
                    report,
                    reports,
                    NewApplications.of(mode, setup.workload(), names, newApplications))));
    JobReport any = reports.values().iterator().next();
    Map<String, String> versions = new LinkedHashMap<>();
    versions.put("larder", Build.version());
    versions.put("spark", any.sparkVersion());
    versions.put("hadoop", any.hadoopVersion());
    versions.put("java", Runtime.version().toString());
    if (reports.containsKey(Mode.COMET)) {
      versions.put("comet", Build.cometVersion());
    }
    DataFormat format = setup.workload().data().format();
    if (format.isTableFormat()) {
      versions.put(format.toString(), Build.artifactOf(format, setup.workload().spark()).version());
    }
    List<String> problems = new ArrayList<>();
    JobReport stock = reports.get(Mode.STOCK);
    reports.forEach(
        (mode, report) -> {
          JobReport expected = setup.workload().hasStockRows(mode) ? stock : null;
          problems.addAll(
              problems(mode.toString(), names, report, mode == Mode.STOCK ? null : expected));
          for (JobReport later : newApplications.getOrDefault(mode, List.of())) {
            problems.addAll(problems("a new application of " + mode, names, later, expected));
          }
        });
    return new Result(
        setup.workload().describe(),
        Instant.now().toString(),
        versions,
        Hardware.ofThisMachine(),
        METHOD,
        setup,
        names,
        modes,
        FormatCost.of(modes),
        problems);
  }

  private static List<String> problems(
      String who, List<String> queries, JobReport report, @Nullable JobReport expected) {
    List<String> problems = new ArrayList<>();
    for (String query : queries) {
      String error = report.failures().get(query);
      if (error != null) {
        problems.add(who + " failed " + query + ": " + error);
      } else if (expected != null) {
        Comparison rows = Comparison.of(query, expected, report);
        if (rows.verdict() == Agreement.DIFFERENT) {
          problems.add(who + " differs from stock in " + query + ": " + rows.detail());
        }
      }
    }
    return problems;
  }
}
