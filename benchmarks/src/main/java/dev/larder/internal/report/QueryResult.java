package dev.larder.internal.report;

import dev.larder.internal.compare.Comparison;
import dev.larder.internal.job.Execution;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.job.Phase;
import dev.larder.internal.job.ScanFigures;
import dev.larder.internal.setup.Mode;
import dev.larder.internal.setup.Workload;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One query in one mode. Medians are over the timed rounds. A figure that was not measured is null.
 *
 * @param speedUp stock's median over this mode's
 * @param speedUpOverComet Comet's median over this mode's
 * @param slowerBeyondNoise the median is over 10% above stock's, and no round was as fast as
 *     stock's slowest
 * @param driverMillis the time in which no Spark job of the query's own ran
 * @param first the run in the fresh JVM, against stock's run in its fresh JVM
 * @param cold the runs against an empty cache in the warm JVM, against stock's timed rounds
 */
public record QueryResult(
    Timings millis,
    @Nullable Double speedUp,
    @Nullable Double speedUpOverComet,
    boolean slowerBeyondNoise,
    @Nullable Double driverMillis,
    double cpuMillis,
    @Nullable Double scanMillis,
    @Nullable Long sourceBytes,
    long sourceRequests,
    ScanFigures lastScans,
    @Nullable Cold first,
    @Nullable Cold cold,
    @Nullable Comparison rows) {

  /** A query counts as slower once it takes this many times as long as on stock Spark. */
  static final double SLOWER = 1.1;

  /**
   * Runs that found nothing cached.
   *
   * @param millis the time until the rows were collected
   * @param withFillMillis the time until the last fill had ended too
   * @param timeVersusStock the time with the fills over stock's, so that 1.1 is 10% slower
   * @param sourceRequests null in the result of an earlier release
   * @param cachedBytes how much the cache grew
   */
  public record Cold(
      double millis,
      double withFillMillis,
      @Nullable Double timeVersusStock,
      double fillMillis,
      @Nullable Long sourceBytes,
      @Nullable Long sourceRequests,
      long cachedBytes) {}

  /** Summarises a query's runs, or returns null if the query failed. */
  static @Nullable QueryResult of(
      String query, Mode mode, JobReport report, Map<Mode, JobReport> all, Workload workload) {
    boolean countsBytes = workload.countsBytes(mode);
    JobReport stock = all.get(Mode.STOCK);
    List<Execution> timed = report.executionsOf(query, Phase.TIMED);
    Timings millis = Timings.of(timed, Execution::millis);
    if (millis == null || report.failures().containsKey(query)) {
      return null;
    }
    Timings baseline = timesOf(stock, query, Phase.TIMED);
    return new QueryResult(
        millis,
        millis.speedUpOver(baseline),
        millis.speedUpOver(timesOf(all.get(Mode.COMET), query, Phase.TIMED)),
        baseline != null
            && millis.median() > SLOWER * baseline.median()
            && millis.min() > baseline.max(),
        driverMillis(timed),
        Timings.medianOf(timed, Execution::cpuMillis),
        // Comet's native scans do not keep Spark's metric.
        mode == Mode.COMET
            ? null
            : Timings.medianOf(timed, run -> (double) run.scans().scanMillis()),
        countsBytes ? medianCount(timed, Execution::sourceBytes) : null,
        medianCount(timed, Execution::sourceRequests),
        timed.get(timed.size() - 1).scans(),
        cold(
            report.executionsOf(query, Phase.FIRST),
            timesOf(stock, query, Phase.FIRST),
            countsBytes),
        cold(report.executionsOf(query, Phase.COLD), baseline, countsBytes),
        stock == null || mode == Mode.STOCK || !workload.hasStockRows(mode)
            ? null
            : Comparison.of(query, stock, report));
  }

  private static @Nullable Double driverMillis(List<Execution> runs) {
    return runs.stream().anyMatch(run -> run.driverMillis() == null)
        ? null
        : Timings.medianOf(runs, run -> Objects.requireNonNull(run.driverMillis()));
  }

  private static @Nullable Cold cold(
      List<Execution> runs, @Nullable Timings baseline, boolean countsBytes) {
    if (runs.isEmpty()) {
      return null;
    }
    double withFill = Timings.medianOf(runs, Execution::withFillMillis);
    return new Cold(
        Timings.medianOf(runs, Execution::millis),
        withFill,
        baseline == null ? null : withFill / baseline.median(),
        Timings.medianOf(runs, Execution::fillMillis),
        countsBytes ? medianCount(runs, Execution::sourceBytes) : null,
        medianCount(runs, Execution::sourceRequests),
        medianCount(runs, Execution::cacheGrowthBytes));
  }

  private static @Nullable Timings timesOf(@Nullable JobReport report, String query, Phase phase) {
    return report == null ? null : Timings.of(report.executionsOf(query, phase), Execution::millis);
  }

  private static long medianCount(List<Execution> runs, ToLongFunction<Execution> count) {
    return Math.round(Timings.medianOf(runs, run -> (double) count.applyAsLong(run)));
  }
}
