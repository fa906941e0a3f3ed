package dev.larder.internal.worker;

import dev.larder.internal.job.Answer;
import dev.larder.internal.job.Execution;
import dev.larder.internal.job.FolderSize;
import dev.larder.internal.job.IndexBuild;
import dev.larder.internal.job.Job;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.job.Progress;
import dev.larder.internal.job.Round;
import dev.larder.internal.job.UserError;
import dev.larder.internal.suite.Query;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.util.VersionInfo;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.parser.ParseException;

/** Runs a job's rounds. Only planning, running and collecting a query is timed. */
final class JobRunner {
  private static final String NAMESPACE = "spark.larder.cache.namespace";
  private static final int ERROR_LENGTH = 600;

  private final SparkSession spark;
  private final Job job;
  private final MemoryMonitor memory;
  private final List<Execution> executions = new ArrayList<>();
  private final Map<String, List<Answer>> answers = new LinkedHashMap<>();
  private final Map<String, String> failures = new LinkedHashMap<>();
  private final Set<String> columnsRead = new HashSet<>();

  JobRunner(SparkSession spark, Job job, MemoryMonitor memory) {
    this.spark = spark;
    this.job = job;
    this.memory = memory;
  }

  JobReport run(boolean takesTurns) throws IOException {
    job.queries().forEach(this::requireReadOnly);
    TableViews views = TableViews.register(spark, job.tables());
    long startMillis = ManagementFactory.getRuntimeMXBean().getUptime();
    List<IndexBuild> builds = new ArrayList<>();
    for (String column : job.indexedColumns()) {
      Progress.report("indexing " + column);
      builds.add(IndexTimer.build(spark, job, column));
    }
    ProcessCounters counters = new ProcessCounters(spark, views.schemes());
    try (JobClock clock = JobClock.start(spark.sparkContext())) {
      for (int i = 0; i < job.rounds().size(); i++) {
        Round round = job.rounds().get(i);
        Progress.report(
            "round " + (i + 1) + "/" + job.rounds().size() + " (" + round.phase() + ")");
        views.renew(round);
        runRound(round, counters, clock, takesTurns);
      }
    }
    long totalSourceBytes = counters.readAfterFills().sourceBytes();
    return new JobReport(
        spark.version(),
        VersionInfo.getVersion(),
        executions,
        answers,
        failures,
        memory.finish(),
        totalSourceBytes,
        ParquetSizes.of(
            columnsRead, job.parquetCopies(), spark.sparkContext().hadoopConfiguration()),
        builds,
        (double) startMillis);
  }

  /** Refuses a statement that is not a query, since Spark would run it as soon as it is given. */
  private void requireReadOnly(Query query) {
    try {
      spark.sessionState().sqlParser().parseQuery(query.sql().replaceFirst("[;\\s]+$", ""));
    } catch (ParseException e) {
      throw new UserError(
          "'"
              + query.name()
              + "' is not a valid query. Give one SELECT statement; statements"
              + " that write are not run. Spark says: "
              + String.valueOf(e.getMessage()).strip());
    }
  }

  private void runRound(Round round, ProcessCounters counters, JobClock clock, boolean takesTurns)
      throws IOException {
    for (int i = 0; i < job.queries().size(); i++) {
      Query query = job.queries().get(i);
      if (takesTurns) {
        Progress.awaitTurn();
      }
      if (failures.containsKey(query.name())) {
        continue;
      }
      spark.conf().set(NAMESPACE, round.isolation() == null ? "shared" : round.isolation() + i);
      try {
        executions.add(execute(query, round, counters, clock));
      } catch (Exception e) {
        // Scala throws checked exceptions undeclared. The other queries are still worth running.
        e.printStackTrace(System.err);
        String message = String.valueOf(e.getMessage()).strip().lines().findFirst().orElse("");
        failures.put(query.name(), message.substring(0, Math.min(ERROR_LENGTH, message.length())));
        Progress.report(query.name() + " failed");
      }
    }
  }

  private Execution execute(Query query, Round round, ProcessCounters counters, JobClock clock)
      throws IOException {
    ProcessCounters.Reading before = counters.readAfterFills();
    long cacheBefore = cacheBytes();

    long start = System.nanoTime();
    Dataset<Row> frame = spark.sql(query.sql());
    List<Row> rows = frame.collectAsList();
    long nanos = System.nanoTime() - start;

    ProcessCounters.Reading after = counters.readAfterFills();
    Answer answer = Answers.of(frame, rows);
    List<Answer> known = answers.computeIfAbsent(query.name(), name -> new ArrayList<>());
    if (!known.contains(answer)) {
      known.add(answer);
    }
    Scans scans = new Scans(frame.queryExecution().executedPlan());
    columnsRead.addAll(scans.columns());
    return new Execution(
        query.name(),
        round,
        nanos / 1e6,
        Math.max(0, nanos / 1e6 - clock.takeBusyMillis(frame.queryExecution())),
        after.fillNanos() / 1e6,
        (after.cpuNanos() - before.cpuNanos()) / 1e6,
        after.sourceBytes() - before.sourceBytes(),
        after.sourceRequests() - before.sourceRequests(),
        cacheBytes() - cacheBefore,
        scans.metrics());
  }

  private long cacheBytes() throws IOException {
    return job.cacheFolder() == null ? 0 : FolderSize.of(Path.of(job.cacheFolder()));
  }
}
