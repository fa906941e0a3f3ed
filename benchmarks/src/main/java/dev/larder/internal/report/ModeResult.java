package dev.larder.internal.report;

import dev.larder.internal.job.IndexBuild;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.job.MemoryUse;
import dev.larder.internal.setup.Mode;
import dev.larder.internal.setup.Workload;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One mode's figures.
 *
 * @param slowerThanStock the queries whose median is over 10% above stock's
 * @param scanMillis the sum of the queries' scan times
 * @param extraBytesPerTask peak heap after GC plus peak off-heap, less stock's, for each core
 */
public record ModeResult(
    Means geometricMean,
    List<String> slowerThanStock,
    @Nullable NewApplications newApplications,
    @Nullable Double scanMillis,
    MemoryUse memory,
    @Nullable Long extraBytesPerTask,
    @Nullable CacheUse cache,
    List<IndexBuild> indexBuilds,
    Map<String, QueryResult> queries,
    Map<String, String> failures) {

  static ModeResult of(
      Mode mode,
      Workload workload,
      List<String> names,
      JobReport report,
      Map<Mode, JobReport> all,
      @Nullable NewApplications newApplications) {
    JobReport stock = all.get(Mode.STOCK);
    Map<String, QueryResult> queries = new LinkedHashMap<>();
    for (String name : names) {
      QueryResult result = QueryResult.of(name, mode, report, all, workload);
      if (result != null) {
        queries.put(name, result);
      }
    }
    Map<String, String> failures = new LinkedHashMap<>(report.failures());
    failures.keySet().retainAll(names);
    return new ModeResult(
        Means.of(queries),
        names.stream().filter(name -> isSlower(queries.get(name))).toList(),
        newApplications,
        queries.values().stream()
            .map(QueryResult::scanMillis)
            .filter(Objects::nonNull)
            .reduce(Double::sum)
            .orElse(null),
        report.memory(),
        stock == null ? null : (peak(report.memory()) - peak(stock.memory())) / workload.cores(),
        mode.hasLarder() ? CacheUse.of(report) : null,
        report.indexBuilds(),
        queries,
        failures);
  }

  private static boolean isSlower(@Nullable QueryResult query) {
    return query != null && query.speedUp() != null && 1 / query.speedUp() > QueryResult.SLOWER;
  }

  private static long peak(MemoryUse memory) {
    return memory.peakHeapAfterGc() + memory.peakResidentOffHeap();
  }
}
