package dev.larder.internal.worker;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import dev.larder.internal.job.Answer;
import dev.larder.internal.job.Execution;
import dev.larder.internal.job.Job;
import dev.larder.internal.job.JobReport;
import dev.larder.internal.job.Phase;
import dev.larder.internal.job.Round;
import dev.larder.internal.job.ScanFigures;
import dev.larder.internal.job.UserError;
import dev.larder.internal.suite.Query;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.apache.spark.metrics.source.CodegenMetrics;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.metric.SQLMetric;
import org.apache.spark.sql.execution.metric.SQLMetrics;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Runs the worker on stock Spark, over files whose names are awkward. */
public class JobRunnerTest {
  @ClassRule public static final TemporaryFolder FOLDER = new TemporaryFolder();

  private static SparkSession spark;

  @BeforeClass
  public static void startSpark() {
    spark =
        SparkSession.builder()
            .master("local[1]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.sql.shuffle.partitions", "1")
            .getOrCreate();
    for (String format : List.of("parquet", "orc")) {
      spark.range(10).write().format(format).save(location(format));
    }
  }

  @AfterClass
  public static void stopSpark() {
    spark.stop();
  }

  @Test
  public void tellsTheFormatFromTheFiles() throws IOException {
    for (String format : List.of("parquet", "orc")) {
      JobReport report = run(location(format), "SELECT sum(id) FROM data;");
      assertEquals(List.of(List.of("45")), report.answersOf("q").get(0).rows());
      assertTrue(report.executions().get(0).sourceBytes() > 0);
      assertEquals(List.of("Scan"), report.executions().get(0).scans().operators());
    }
  }

  @Test
  public void refusesOtherFiles() throws IOException {
    Path text = Files.writeString(FOLDER.newFile("a.parquet").toPath(), "id\n1\n");
    UserError error = assertThrows(UserError.class, () -> run(text.toString(), "SELECT 1"));
    assertTrue(error.getMessage(), error.getMessage().contains("neither Parquet nor ORC"));
  }

  @Test
  public void runsNoStatementThatWrites() throws IOException {
    for (String sql :
        List.of(
            "INSERT INTO data VALUES (1)",
            "WITH t AS (SELECT 1) INSERT INTO data SELECT * FROM t",
            "DROP VIEW data")) {
      assertThrows(sql, UserError.class, () -> run(location("orc"), sql));
    }
    assertEquals(10, answer("SELECT * FROM data").rows().size());
  }

  @Test
  public void readsTheOrderFromThePlan() throws IOException {
    Answer cut = answer("SELECT id / 2 AS half, id % 3 AS k FROM data ORDER BY k DESC LIMIT 5");
    assertEquals(new Answer(cut.rows(), List.of(0), List.of(1), true), cut);
    assertFalse(answer("SELECT id FROM data ORDER BY id LIMIT 50").cutAmongTies());
    Answer hiddenKey = answer("SELECT id % 3 AS k FROM data ORDER BY k, id LIMIT 5");
    assertEquals(new Answer(hiddenKey.rows(), List.of(), List.of(0), false), hiddenKey);
  }

  @Test
  public void printsNestedAndBinaryValuesByContent() throws IOException {
    assertEquals(
        List.of(List.of("0aff", "[4:null, null]", "[11:[1:a, 2:0b]]")),
        answer("SELECT X'0AFF', array('null', NULL), map('a', X'0B')").rows());
  }

  @Test
  public void recordsAFailedQuery() throws IOException {
    String failure = run(location("orc"), "SELECT absent FROM data").failures().get("q");
    assertTrue(failure, failure.contains("absent"));
  }

  @Test
  public void aTableWithAKeyMakesSparkCompileInEveryRoundForTheSameRows() throws IOException {
    classesCompiled("id", 0);
    assertTrue(classesCompiled("id", 1) > 0);
    classesCompiled(null, 2);
    assertEquals(0, classesCompiled(null, 3));
  }

  @Test
  public void theDriversTimeLeavesOutTheQuerysJobs() throws IOException {
    String slowTask = "SELECT reflect('java.lang.Thread', 'sleep', id + 200) FROM range(1)";
    Execution run = run(location("orc"), slowTask).executions().get(0);
    assertTrue(run.toString(), run.driverMillis() > 0 && run.driverMillis() < run.millis() - 190);
  }

  @Test
  public void theJobsOfAnotherExecutionAreNotTheQuerys() {
    try (JobClock clock = JobClock.start(spark.sparkContext())) {
      spark.range(10).collectAsList();
      Dataset<Row> withoutJobs = spark.sql("VALUES (1)");
      withoutJobs.collectAsList();
      assertEquals(0, clock.takeBusyMillis(withoutJobs.queryExecution()));
    }
  }

  @Test
  public void aScanOfLardersIsKnownByItsMetricsAndStandsForSparksBelowIt() {
    SparkPlan stock =
        spark
            .read()
            .option("__globPaths__", "false")
            .parquet(location("parquet"))
            .queryExecution()
            .sparkPlan();
    SQLMetric hits = SQLMetrics.createMetric(spark.sparkContext(), "hits");
    hits.add(3);
    Scans scans = new Scans(new FakeLarderScan(stock, hits));
    assertEquals(new ScanFigures(List.of("Cached"), 0, 3, 0, 0, 0, 0, 0), scans.metrics());
    assertEquals(Set.of("id"), scans.columns());
  }

  private static long classesCompiled(String key, int round) throws IOException {
    long before = CodegenMetrics.METRIC_COMPILATION_TIME().getCount();
    Job job =
        new Job(
            List.of(new Job.Table("data", location("parquet"), null, null, key)),
            List.of(new Query("q", "SELECT count(*) FROM data")),
            List.of(new Round(Phase.TIMED, null, round)));
    JobReport report = new JobRunner(spark, job, MemoryMonitor.start()).run(false);
    assertEquals(List.of(List.of("10")), report.answersOf("q").get(0).rows());
    return CodegenMetrics.METRIC_COMPILATION_TIME().getCount() - before;
  }

  private static Answer answer(String sql) throws IOException {
    return run(location("orc"), sql).answersOf("q").get(0);
  }

  private static JobReport run(String location, String sql) throws IOException {
    Job job =
        new Job(
            List.of(new Job.Table("data", location, null, null)),
            List.of(new Query("q", sql)),
            List.of(new Round(Phase.TIMED, null)));
    return new JobRunner(spark, job, MemoryMonitor.start()).run(false);
  }

  private static String location(String format) {
    return FOLDER.getRoot() + "/my [files] " + format.length();
  }
}
